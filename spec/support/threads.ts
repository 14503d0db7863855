/** Changes how a workspace shares work, so that small arrays reach every thread, and watches what is shared. */
import { afterEach, vi } from "vitest";
import { BOARD } from "../../src/workspace/board.js";
import { Crew } from "../../src/workspace/crew.js";
import { Machine } from "../../src/workspace/machine.js";
import { SHARING } from "../../src/workspace/tiles.js";
import type { Choices } from "./random.js";

const USUAL = { ...SHARING };
const { share } = Crew.prototype;
const { kernelOf } = Machine.prototype;

afterEach(() => {
  Object.assign(SHARING, USUAL);
  vi.restoreAllMocks();
});

/** Until the test ends, a small job is cut into many tiles, and every job is shared. */
export function shareAll(choose: Choices): void {
  const tileWork = choose.of([1, 20, 300]);
  const strips = {
    rows: choose.of([1, 3]),
    columns: choose.of([2, 20]),
    leastRowBytes: 0,
    leastColumns: choose.of([2, 128]),
  };
  Object.assign(SHARING, { tileWork, leastWork: 0, leastBytes: 1, across: 2, leastItems: 1, ...strips });
}

/**
 * Runs `action`, and counts the jobs that ran in place and the tasks that were posted for the threads. Whoever is quicker
 * would take all of a small job, so the caller holds its task until the workers have taken the rest. With `choose` it
 * does them all itself instead, in a random order.
 */
export function sharing<T>(action: () => T, choose?: Choices): { result: T; inPlace: number; posted: number } {
  const seen = { inPlace: 0, posted: 0 };
  let words: Int32Array;
  const spies = [
    vi.spyOn(Machine.prototype, "kernelOf").mockImplementation(function (code) {
      seen.inPlace++;
      words = this.words;
      return kernelOf.call(this, code);
    }),
    vi.spyOn(Crew.prototype, "share").mockImplementation(function (kernel, tasks, deadline) {
      seen.posted += tasks.length;
      if (choose) return choose.shuffled(tasks).every((task) => share.call(this, kernel, [task], deadline));
      const holding = (tile: number) => {
        while (Atomics.load(words, BOARD.untaken) > 0);
        return kernel(tile);
      };
      return share.call(this, holding, tasks, deadline);
    }),
  ];
  try {
    return { result: action(), ...seen };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** `call` under `sharing`. `seen` then has the counts of that call alone, without the copies that made its operands. */
export function watching(call: (bindings) => unknown, choose?: Choices) {
  const seen = { inPlace: 0, posted: 0 };
  const watched = (bindings): unknown => {
    const { result, ...counts } = sharing(() => call(bindings), choose);
    Object.assign(seen, counts);
    return result;
  };
  return { watched, seen };
}
