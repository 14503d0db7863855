/** An index on a tensor of tfjs. */
import * as tf from "@tensorflow/tfjs-core";
import type { Storage } from "../../../runtime/dtypes.js";
import { Scalars } from "../../../runtime/evaluate/scalars.js";
import { denseStrides, type View } from "../../../runtime/layout.js";
import { toOperand, type Operand } from "../../../runtime/operands.js";
import { copyOf, Strided } from "../../../runtime/strided.js";
import { bindBeside } from "../../api/bindings.js";
import type { Job, Site } from "../../api/site.js";
import { SITES } from "../../api/sites.js";
import { cpu } from "../../api/tensor.js";
import type { Bindings, IndexOperand } from "../../api/types.js";
import { runStages } from "../../codegen/ready/stages.js";
import type { Plan } from "../../lower/lower.js";
import { checkTfjs, dtypeOf, fromTfjs, isTfjs } from "./convert.js";
import { runMoves } from "./moves.js";
import { movesOf } from "./steps.js";
import { download, uploadWouldRound } from "./webgl.js";

const PLANNING: Job<Plan> = { compile: (plan) => plan };

/** Downloads the elements when the first is asked for, which `len(x)` and `x.shape` never do. */
function lazyView(x: tf.Tensor): View {
  let data: Storage | undefined;
  return {
    dtype: dtypeOf(checkTfjs(x)),
    shape: x.shape,
    strides: denseStrides(x.shape),
    offset: 0,
    get data(): Storage {
      return (data ??= download(x));
    },
  };
}

/** Reads the elements as the backend keeps them on the host. So strings move as bytes, which may be no text. */
function readOnHost(site: Site, x: tf.Tensor, values: readonly unknown[]): tf.Tensor {
  const stored = new Strided(tf.engine().readSync(x.dataId), dtypeOf(x), x.shape);
  const operands = values.map((value) => (isTfjs(value) ? fromTfjs(value) : value));
  const result = cpu.readNow(site, stored, operands);
  return tf.tensor(copyOf(result) as Uint8Array[] | Int32Array, result.shape.slice(), x.dtype);
}

/**
 * Reads an index with tfjs's ops, as a new tensor that `tf.grad` can differentiate with respect to `x`. Positions are
 * worked out on the host, so a tensor whose elements the index reads is downloaded.
 */
export function idx(x: tf.Tensor, source: string, bindings?: Bindings<IndexOperand | tf.Tensor>): tf.Tensor {
  const subject = lazyView(x);
  const site = SITES.numpy.ofText(source);
  const values = bindBeside(site.recipe, x, bindings);
  // Every backend keeps strings on the host, and few of its kernels take them.
  if (x.dtype === "string" || uploadWouldRound(x)) return readOnHost(site, x, values);
  const operands = values.map((value, slot): Operand<View> =>
    isTfjs(value) ? lazyView(value) : toOperand(value, site.places[slot]),
  );
  const plan = site.kernel(PLANNING, "raise", subject, operands);
  const scalars = new Scalars(subject, operands);
  runStages(plan, scalars);
  return runMoves(x, movesOf(plan, scalars), scalars.numbers(plan.shape));
}
