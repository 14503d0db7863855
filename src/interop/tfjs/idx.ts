/** An index on a tensor of tfjs. */
import * as tf from "@tensorflow/tfjs-core";
import type { Storage } from "../../../runtime/array/dtypes.js";
import { denseStrides, type View } from "../../../runtime/array/layout.js";
import { toOperand, type Operand } from "../../../runtime/call/operands.js";
import { outsideScopes } from "../../../runtime/array/rooms.js";
import { copyOf, Strided } from "../../../runtime/array/strided.js";
import { bindBeside } from "../../api/bindings.js";
import type { Job, Site } from "../../engine/site.js";
import { SITES } from "../../engine/sites.js";
import { cpu } from "../../api/tensor.js";
import type { Bindings, IndexOperand } from "../../api/types.js";
import { forCpu } from "../../engine/kernels.js";
import { Frame } from "../../codegen/interpreter/frame.js";
import { runStages } from "../../codegen/interpreter/run.js";
import type { Plan } from "../../lower/lower.js";
import { checkTfjs, dtypeOf, fromTfjs, isTfjs } from "./convert.js";
import { runMoves } from "./moves.js";
import { movesOf } from "./steps.js";
import { download, uploadWouldRound } from "./webgl.js";

/** Only the plan's own stages run here: its checks and its masks. */
const PLANNING: Job<Plan> = { compile: (plan) => ({ ...plan, stages: forCpu({ ...plan, parameters: [] }).stages }) };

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
  // tfjs keeps the storage of a result, and a gradient keeps the positions.
  return outsideScopes(() => read(x, source, bindings));
}

function read(x: tf.Tensor, source: string, bindings: unknown): tf.Tensor {
  const subject = lazyView(x);
  const whole = SITES.numpy.ofText(source);
  const values = bindBeside(whole.recipe, x, bindings);
  const site = whole.spreadOver(values);
  // Every backend keeps strings on the host, and few of its kernels take them.
  if (x.dtype === "string" || uploadWouldRound(x)) return readOnHost(site, x, values);
  const operands = values.map((value, slot): Operand<View> =>
    isTfjs(value) ? lazyView(value) : toOperand(value, site.places[slot]),
  );
  const plan = site.kernel(PLANNING, "raise", subject, operands);
  const frame = new Frame(subject, operands);
  runStages(frame, plan).next();
  return runMoves(x, movesOf(plan, frame), frame.numbers(plan.shape));
}
