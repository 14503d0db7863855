/** Block copies between two arrays, run by run. */
import type { TypedArray } from "../array/dtypes.js";
import { COSTS } from "./cost.js";

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** One end of a copy. A run starts at byte `at`, plus a step for each count, plus an entry of the list if there is one. */
export class End {
  /** The bytes of an element, which is what the list counts in. */
  readonly unit: number;
  readonly steps: readonly number[];
  readonly listSteps: readonly number[];
  at: number = 0;
  listAt: number = 0;
  bytes: Uint8Array = NO_BYTES;
  list: Int32Array | undefined = undefined;

  constructor(unit: number, steps: readonly number[], listSteps: readonly number[] = steps.map(() => 0)) {
    this.unit = unit;
    this.steps = steps;
    this.listSteps = listSteps;
  }

  /** With no arguments it lets go of the arrays, so that a plan keeps none alive. */
  attach(data?: TypedArray, list?: TypedArray): void {
    this.bytes = data ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : NO_BYTES;
    this.list = list as Int32Array | undefined;
  }
}

/** Copies `count` runs, one for each of the first steps, from the one numbered `first` on. */
function copyRow(to: End, from: End, first: number, count: number, length: number): void {
  const { buffer, byteOffset, length: limit } = from.bytes;
  const target = to.bytes;
  for (let i = first; i < first + count; i++) {
    let into = to.at + i * (to.steps[0] ?? 0);
    let at = from.at + i * (from.steps[0] ?? 0);
    if (to.list) into += to.unit * to.list[to.listAt + i * (to.listSteps[0] ?? 0)];
    if (from.list) at += from.unit * from.list[from.listAt + i * (from.listSteps[0] ?? 0)];
    // A kernel may name elements outside an array in a branch that it does not take. They are left out.
    const start = Math.max(0, -at, -into);
    const end = Math.min(length, limit - at, target.length - into);
    if (end > start) target.set(new Uint8Array(buffer, byteOffset + at + start, end - start), into + start);
  }
}

const BATCH_BYTES = 2 ** 15;
let batch: Uint8Array | undefined;

/** As `copyRow`, into runs that follow one another. They are collected, since memory that is not cached fills faster in long runs. */
function copyInBatches(to: End, from: End, count: number, length: number): void {
  const [collected, most] = [new End(1, [length]), Math.floor(BATCH_BYTES / length)];
  collected.bytes = batch ??= new Uint8Array(BATCH_BYTES);
  for (let first = 0; first < count; first += most) {
    const taken = Math.min(most, count - first);
    collected.at = -first * length;
    copyRow(collected, from, first, taken, length);
    to.bytes.set(new Uint8Array(batch.buffer, 0, taken * length), to.at + first * length);
  }
}

/** Whether runs are worth collecting before they are stored. */
function isBatched(to: End, count: number, length: number): boolean {
  return to.steps[0] === length && !to.list && length >= COSTS.longRun / 4 && length < COSTS.longRun && count * length > BATCH_BYTES;
}

/** Copies a run of `length` bytes for each point of `counts`, of which the first changes fastest. */
export function copyRuns(to: End, from: End, counts: readonly number[], length: number, depth: number = counts.length - 1): void {
  if (depth < 0) return copyRow(to, from, 0, 1, length);
  if (depth === 0) return isBatched(to, counts[0], length) ? copyInBatches(to, from, counts[0], length) : copyRow(to, from, 0, counts[0], length);
  for (let i = 0; i <= counts[depth]; i++) {
    // The last move is the way back.
    const move = i < counts[depth] ? 1 : -i;
    if (move > 0) copyRuns(to, from, counts, length, depth - 1);
    to.at += move * to.steps[depth];
    to.listAt += move * to.listSteps[depth];
    from.at += move * from.steps[depth];
    from.listAt += move * from.listSteps[depth];
  }
}
