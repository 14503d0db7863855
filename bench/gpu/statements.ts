/** The benchmark's whole lines on a device, in float32, and how each is said to tfjs. */
import * as tf from "@tensorflow/tfjs-core";
import { Dice, namedIn, type Recipe } from "../drawn/draw.js";
import { STATEMENTS } from "../drawn/statements.js";
import { NO_COMPACTION, NOT_IN_PLACE, type Tensors, type Workload } from "./workloads.js";

interface InTfjs extends Pick<Workload, "caveat"> {
  readonly ops: (arrays: Tensors) => tf.Tensor | Promise<tf.Tensor>;
  /** In the place of a line whose arithmetic would be in float64. */
  readonly text?: string;
}

/** `x[:, first:first + count]`, on the last axis. */
function lastAxis(x: tf.Tensor, first: number, count: number = 1): tf.Tensor {
  return tf.slice(x, x.shape.map(() => 0).with(-1, first), x.shape.with(-1, count));
}

function rolled(x: tf.Tensor, shift: number, axis: number): tf.Tensor {
  const size = x.shape[axis];
  const cut = (size - shift) % size;
  return tf.concat(tf.split(x, [cut, size - cut], axis).reverse(), axis);
}

function standardized(x: tf.Tensor, axis: number, epsilon: number): tf.Tensor {
  const { mean, variance } = tf.moments(x, axis, true);
  return tf.div(tf.sub(x, mean), tf.sqrt(epsilon ? tf.add(variance, epsilon) : variance));
}

function stencil({ v, a }: Tensors): tf.Tensor {
  const [height, width] = a.shape;
  const part = (row: number, column: number): tf.Tensor => tf.slice(a, [row, column], [height - 2, width - 2]);
  const [middle, around] = [part(1, 1), tf.addN([part(2, 1), part(0, 1), part(1, 2), part(1, 0)])];
  const inner = tf.add(middle, tf.mul(0.1, tf.sub(around, tf.mul(4, middle))));
  const [left, right] = [0, width - 1].map((column) => tf.slice(v, [1, column], [height - 2, 1]));
  const [top, bottom] = [0, height - 1].map((row) => tf.slice(v, [row, 0], [1, width]));
  return tf.concat([top, tf.concat([left, inner, right], 1), bottom]);
}

async function confident({ p }: Tensors): Promise<tf.Tensor> {
  const mask = tf.tidy(() => tf.greater(tf.max(tf.slice(p, [0, 4]), 1), 98));
  return tf.booleanMaskAsync(p, mask).finally(() => mask.dispose());
}

/** Each takes tfjs's own fused op where it has one, such as `softmax` and `maxPool`. */
const IN_TFJS: Readonly<Record<string, InTfjs>> = {
  "an image to a model's input": {
    ops: ({ img, mean, std }) => {
      const scaled = tf.transpose(tf.div(tf.cast(img, "float32"), 255), [2, 0, 1]);
      return tf.div(tf.sub(scaled, tf.reshape(mean, [3, 1, 1])), tf.add(tf.reshape(std, [3, 1, 1]), 1));
    },
  },
  "a stencil": { ops: stencil, caveat: NOT_IN_PLACE },
  embeddings: { ops: ({ table, ids, place }) => tf.add(tf.gather(table, ids), place) },
  "corners of boxes": {
    ops: ({ x, y }) => tf.concat([tf.sub(lastAxis(x, 0, 2), tf.div(lastAxis(x, 2, 2), 2)), lastAxis(y, 2, 2)], 1),
    caveat: NOT_IN_PLACE,
  },
  "a segmentation to colours": { ops: ({ colours, logits }) => tf.gather(colours, tf.argMax(logits, 0)) },
  "pairwise distances": {
    ops: ({ x }): tf.Tensor => {
      const [across, down] = [0, 1].map((k) =>
        tf.squaredDifference(lastAxis(x, k), tf.reshape(lastAxis(x, k), [1, -1])),
      );
      return tf.sqrt(tf.add(across, down));
    },
  },
  softmax: { ops: ({ x }) => tf.softmax(tf.div(x, 8)) },
  "layer norm": { ops: ({ x, gain }) => tf.mul(standardized(x, 1, 1e-5), gain) },
  "standard scores of columns": { ops: ({ x }) => standardized(x, 0, 0) },
  "grey from RGB": {
    text: "f = img.astype(np.float32); (0.299 * f[..., 0] + 0.587 * f[..., 1] + 0.114 * f[..., 2]).astype(np.uint8)",
    ops: ({ img }): tf.Tensor => {
      const f = tf.cast(img, "float32");
      const parts = [0.299, 0.587, 0.114].map((weight, k) => tf.mul(weight, lastAxis(f, k)));
      return tf.cast(tf.squeeze(tf.addN(parts), [2]), "int32");
    },
  },
  "a model's output to pixels": {
    ops: ({ x }) => tf.cast(tf.clipByValue(tf.sub(tf.mul(tf.transpose(x, [1, 2, 0]), 3.5), 20), 0, 255), "int32"),
  },
  "a leaky ReLU": { ops: ({ x }) => tf.where(tf.greater(x, 50), x, tf.mul(0.01, x)) },
  "max pooling": { ops: ({ x }) => tf.squeeze(tf.maxPool(tf.expandDims<tf.Tensor3D>(x, 2), 2, 2, "valid"), [2]) },
  "confident detections": { ops: confident, caveat: NO_COMPACTION },
  "the nearest row": { ops: ({ x, q }) => tf.squeeze(tf.argMin(tf.sum(tf.squaredDifference(x, q), 1))) },
  "edges of a mesh": {
    ops: ({ points, faces }): tf.Tensor => {
      const [from, to] = [0, 1].map((k) => tf.gather(points, tf.reshape(lastAxis(faces, k), [-1])));
      return tf.sqrt(tf.sum(tf.squaredDifference(to, from), 1));
    },
  },
  "pre-emphasis of a sound": {
    ops: ({ s }) => tf.concat([tf.slice(s, 0, 1), tf.sub(tf.slice(s, 1), tf.mul(0.97, tf.slice(s, 0, s.size - 1)))]),
  },
  "a periodic difference": { ops: ({ u }) => tf.sub(tf.add(rolled(u, 1, 0), rolled(u, -1, 1)), tf.mul(2, u)) },
};

/** tfjs has neither doubles nor int64. */
const NARROWER: Readonly<Record<string, string>> = { float64: "float32", int64: "int32" };

/** Each has about `side × side` elements. */
export function statementsOf(side: number): Workload[] {
  return STATEMENTS.map(({ name, numpy, arrays: arraysOf }) => {
    const { ops, text = numpy, caveat } = IN_TFJS[name];
    const recipes = namedIn(text, arraysOf({ size: side ** 2, height: side, width: side }, new Dice(1, name)));
    const arrays = Object.entries(recipes).map(([own, [shape, dtype, bound]]): [string, Recipe] => [
      own,
      [shape, NARROWER[dtype] ?? dtype, bound],
    ]);
    const tfjs: Workload["tfjs"] =
      ops === confident ? ops : (given): tf.Tensor => tf.tidy(() => ops(given) as tf.Tensor);
    return { name, text, isProgram: true, arrays: Object.fromEntries(arrays), tfjs, caveat };
  });
}
