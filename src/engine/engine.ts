/**
 * Engines: where tensors live and kernels run. Whatever is made of several reads and writes is written once, as a
 * task, which the CPU runs to its end at once and a device resumes whenever it has had to wait.
 */
import type { DType } from "../../runtime/array/dtypes.js";
import type { Layout } from "../../runtime/array/layout.js";
import type { UpdateOp } from "../../runtime/call/kernels.js";
import type { UpdateOptions } from "../../runtime/call/options.js";
import type { ReadOptions } from "../../runtime/call/output.js";
import { unlent } from "../../runtime/array/rooms.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { Task } from "../../runtime/call/task.js";
import type { Site } from "./site.js";

export const ENGINE = Symbol("engine");

/** A tensor of some engine. */
export interface Held extends Layout {
  readonly dtype: DType;
  readonly [ENGINE]: Engine;
}

export interface DeviceArray extends Held {
  read(): Promise<Strided>;
  dispose(): void;
}

/** What a call on `T` returns: on a device, a promise. */
export type Later<T, Result> = T extends DeviceArray ? Promise<Result> : Result;

export interface Write {
  readonly op: UpdateOp;
  readonly value: unknown;
  readonly options?: UpdateOptions;
  /** Forbids broadcasting, and says in words which shape the value must have. */
  readonly rule?: string;
}

/** What a task can do. `values` are the site's operands as the user gave them, and are not changed. */
export interface Operations {
  /** Anything that `tensor()` takes, as a tensor of this engine, copied only if it has to be. */
  hold(value: unknown, dtype?: DType): Held;
  zeros(shape: readonly number[], dtype: DType): Held;
  /** In C order. */
  copy(array: Held): Held;
  /**
   * A copy of a variable's tensor. On a device a failed write is reported once, by the next `read()`. A variable has no
   * such method, so that report moves to the copy.
   */
  snapshot(array: Held): Held;
  view(array: Held, layout: Layout): Held;
  read(site: Site, source: Held, values: readonly unknown[], options?: ReadOptions<Held>): Task<Held>;
  /** In place. */
  update(site: Site, target: Held, values: readonly unknown[], write: Write): Task<void>;
  download(array: Held): Task<Strided>;
}

export interface Engine {
  readonly onDevice: boolean;
  /**
   * Gives the task's result, or on a device a promise of it. A device frees the tensors that the task made, but for
   * the result and the result's own properties.
   */
  run(task: (operations: Operations) => Task<unknown>): unknown;
  /** The same for work that never waits. The result is no promise, even on a device. */
  runNow<Result>(work: (operations: Operations) => Result): Result;
}

/** A call on a device may run after a scope has ended, so it takes copies of the workspace's arrays among what it is given. */
export function safeFor<Given>(engine: Engine, given: Given): Given {
  return engine.onDevice ? unlent(given) : given;
}

/** A write into a copy of `target`. */
export function* updated(
  operations: Operations,
  site: Site,
  target: Held,
  values: readonly unknown[],
  write: Write,
): Task<Held> {
  const result = operations.copy(target);
  yield* operations.update(site, result, values, write);
  return result;
}
