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

/** Runs are copied in batches of at most this many, and of at most this many bytes. */
const BATCH = 256;
const BATCH_BYTES = 2 ** 15;

/** Where each run of a batch starts at each end. */
const starts = /* @__PURE__ */ [0, 1].map(() => new Int32Array(BATCH));

/** What `fetch` has loaded, so that the engine cannot leave the loads out. */
export let fetched = 0;

/** Loads a byte of each run, in a loop so short that the cache misses of many overlap. */
function fetch(bytes: Uint8Array, runs: Int32Array, count: number): void {
  let bits = 0;
  for (let i = 0; i < count; i++) bits |= bytes[runs[i]];
  fetched = bits;
}

/** Works out where a batch's runs start. */
function locate(
  { at, steps, list, listAt, listSteps, unit, bytes }: End,
  first: number,
  count: number,
  into: Int32Array,
): void {
  const step = steps[0] ?? 0;
  const listStep = listSteps[0] ?? 0;
  for (let i = first; i < first + count; i++)
    into[i - first] = at + i * step + (list ? unit * list[listAt + i * listStep] : 0);
  if (list && bytes.length >= COSTS.cacheBytes) fetch(bytes, into, count);
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** Short runs go word by word, since a block copy needs an array object for each. */
function copyShort(target: Uint8Array, source: Uint8Array, count: number, length: number): void {
  const [to, from, [tos, froms]] = [viewOf(target), viewOf(source), starts];
  for (let i = 0; i < count; i++) {
    const into = tos[i];
    const at = froms[i];
    let done = 0;
    if (at >= 0 && at + length <= source.length && into >= 0 && into + length <= target.length)
      for (; done + 4 <= length; done += 4) to.setInt32(into + done, from.getInt32(at + done, true), true);
    for (; done < length; done++) target[into + done] = source[at + done];
  }
}

/**
 * A kernel may name elements outside an array, in a branch that it does not take or in a store that it drops. They are
 * left out.
 */
function copyLong(
  target: Uint8Array,
  { buffer, byteOffset, length: limit }: Uint8Array,
  count: number,
  length: number,
): void {
  const tos = starts[0];
  const froms = starts[1];
  let run: Uint8Array = NO_BYTES;
  for (let i = 0; i < count; i++) {
    const start = Math.max(0, -froms[i], -tos[i]);
    const end = Math.min(length, limit - froms[i], target.length - tos[i]);
    if (end <= start) continue;
    const isRepeated = run.length === length && end - start === length && run.byteOffset === byteOffset + froms[i];
    if (!isRepeated) run = new Uint8Array(buffer, byteOffset + froms[i] + start, end - start);
    target.set(run, tos[i] + start);
  }
}

let collected: Uint8Array | undefined;

/** Copies `count` runs, one for each of the first steps. */
function copyRow(to: End, from: End, count: number, length: number): void {
  // Memory that is not cached fills faster in long runs, so those that follow one another there are collected first.
  const collects =
    to.steps[0] === length &&
    !to.list &&
    length < COSTS.longRun &&
    4 * length > COSTS.longRun &&
    count * length > BATCH_BYTES;
  const most = collects ? Math.min(BATCH, Math.floor(BATCH_BYTES / length)) : BATCH;
  for (let first = 0; first < count; first += most) {
    const taken = Math.min(most, count - first);
    locate(to, first, taken, starts[0]);
    locate(from, first, taken, starts[1]);
    if (!collects) {
      (length < COSTS.shortRun ? copyShort : copyLong)(to.bytes, from.bytes, taken, length);
      continue;
    }
    collected ??= new Uint8Array(BATCH_BYTES);
    for (let i = 0; i < taken; i++) starts[0][i] = i * length;
    copyLong(collected, from.bytes, taken, length);
    to.bytes.set(collected.subarray(0, taken * length), to.at + first * length);
  }
}

/** Copies a run of `length` bytes for each point of `counts`, of which the first changes fastest. */
export function copyRuns(
  to: End,
  from: End,
  counts: readonly number[],
  length: number,
  depth: number = counts.length - 1,
): void {
  if (depth <= 0) return copyRow(to, from, counts[0] ?? 1, length);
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
