/** The arguments of functions that take tensors of any engine. */
import { isInteger } from "../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { formatShape } from "../../runtime/array/layout.js";
import { toArrayOperand } from "../../runtime/call/operands.js";
import { contentOf } from "../../runtime/array/wrap.js";
import type { Task } from "../../runtime/call/task.js";
import { ENGINE, safeFor, type Engine, type Held, type Operations } from "../engine/engine.js";
import type { Shaped } from "../engine/site.js";
import { cpu } from "./tensor.js";

function deviceOf(value: unknown): Engine | undefined {
  const engine = (contentOf(value) as Partial<Held> | null | undefined)?.[ENGINE];
  return engine?.onDevice ? engine : undefined;
}

/** The device of the first argument that is on one, or else the CPU. */
export function engineOf(args: readonly unknown[]): Engine {
  return args.map(deviceOf).find(Boolean) ?? cpu;
}

/** A function's arguments, safe for the engine that they are on. */
export function safeArguments<Args extends readonly unknown[] | []>(args: Args): Args {
  return safeFor(engineOf(args), args);
}

/** Runs a task where `args` are. */
export function runWith<Result>(args: readonly unknown[], task: (operations: Operations) => Task<unknown>): Result {
  return engineOf(args).run(task) as Result;
}

/** An index array or a mask, left where it is. A number is an array of rank 0. */
export function toIndexArray(value: unknown): Shaped {
  if (deviceOf(value)) return contentOf(value) as Held;
  return toArrayOperand(value, { source: "", span: [0, 0] });
}

export function toIndices(value: unknown): Shaped {
  const indices = toIndexArray(value);
  if (isInteger(indices.dtype)) return indices;
  throw new IndexingError(
    "index-type",
    `indices are integers, not ${indices.dtype}`,
    undefined,
    'make them with { dtype: "int32" }',
  );
}

/** An axis of `shape`, which may be counted from the end. */
export function toAxis(axis: unknown, shape: readonly number[]): number {
  if (typeof axis !== "number" || !Number.isInteger(axis)) {
    throw new IndexingError("value", `an axis is an integer, not ${describeValue(axis)}`);
  }
  if (axis >= -shape.length && axis < shape.length) return axis < 0 ? axis + shape.length : axis + 0;
  throw new IndexingError("out-of-bounds", `there is no axis ${axis} in shape ${formatShape(shape)}`);
}
