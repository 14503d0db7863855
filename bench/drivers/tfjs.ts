/** tfjs, on one thread. It has no 8 or 64 bit integers, so those are int32, and its writes make a new tensor. */
import "@tensorflow/tfjs-backend-cpu";
import { setThreadsCount } from "@tensorflow/tfjs-backend-wasm";
import * as tf from "@tensorflow/tfjs-core";
import type { Tensor } from "../../src/api/index.js";
import type { Driver } from "../sides/runner.js";
import { cast, convert, fromPeer, type Converted } from "./convert.js";

type Table<Result> = Partial<Record<string, (operands: Converted<tf.Tensor>) => Result>>;

const AT_ONCE: Table<tf.Tensor> = {
  crop: ({ a, k }) =>
    tf.slice(
      a,
      [k, k],
      a.shape.map((size) => size - 2 * k),
    ),
  "every second row and column": ({ a }) => tf.stridedSlice(a, [0, 0], a.shape, [2, 2]),
  "RGB to BGR": ({ img }) => tf.reverse(img, 2),
  "one channel": ({ img }) => tf.squeeze(tf.slice(img, [0, 0, 2], [-1, -1, 1]), [2]),
  "rows by id": ({ table, ids }) => tf.gather(table, ids),
  "columns by id": ({ a, cols }) => tf.gather(a, cols, 1),
  points: ({ a, r, c }) => tf.gatherND(a, tf.stack([r, c], 1)),
  "zero through a mask": ({ a, m }) => tf.where(m, tf.zerosLike(a), a),
  histogram: ({ bins, at, w }) => tf.add(bins, tf.bincount(at as tf.Tensor1D, w as tf.Tensor1D, bins.size)),
  "row-wise add": ({ table, ids, dy }) => tf.add(table, tf.scatterND(tf.expandDims(ids, 1), dy, table.shape)),
};

const AWAITED: Table<Promise<tf.Tensor>> = {
  mask: ({ a, m }) => tf.booleanMaskAsync(a, m),
  condition: ({ a, x, y }) => tf.booleanMaskAsync(a, tf.logicalAnd(tf.greater(a, x), tf.less(a, y))),
  chain: ({ a, cols, keep }) => tf.booleanMaskAsync(tf.reverse(tf.gather(a, cols, 1), 0), keep),
};

function toTfjs(array: Tensor): tf.Tensor {
  const dtype = array.dtype === "bool" ? "bool" : array.dtype.startsWith("float") ? "float32" : "int32";
  return tf.tensor(cast(array, dtype).data as Float32Array, [...array.shape], dtype);
}

export async function startTfjs(backend: "cpu" | "wasm"): Promise<Driver> {
  tf.enableProdMode();
  setThreadsCount(1);
  if (!(await tf.setBackend(backend))) throw new Error(`tfjs has no ${backend} backend`);
  const engine = tf.engine();
  return (workload, operands) => {
    const call = AT_ONCE[workload.name] ?? AWAITED[workload.name];
    if (!call) return undefined;
    engine.startScope();
    const tensors = convert(operands, toTfjs);
    // `tidy` cannot await. This inner scope has one call's tensors, which the next call frees.
    engine.startScope();
    return {
      isAsync: workload.name in AWAITED,
      run(): unknown {
        engine.endScope();
        engine.startScope();
        return call(tensors);
      },
      read: (result: tf.Tensor): Tensor => fromPeer(result.dataSync(), result.shape, workload, operands),
      dispose(): void {
        engine.endScope();
        engine.endScope();
      },
    };
  };
}
