/** Watches the WebAssembly that is compiled and run, and changes the cost rule so that small arrays reach it. */
import { afterEach, expect } from "vitest";
import { settings } from "../../runtime/call/settings.js";
import { COSTS } from "../../runtime/stager/cost.js";
import { PARAMETERS } from "../../runtime/stager/scratch.js";
import { nd, type Tensor } from "../../src/api/index.js";
import type { Choices } from "./random.js";

const USUAL = { ...COSTS };

let seen = { modules: [] as Uint8Array[], calls: 0 };
let onCall: (() => void) | undefined;

/** The stager takes a module that is not valid for a host that forbids WebAssembly, and goes on in JavaScript. */
const faults: unknown[] = [];

WebAssembly.Module = new Proxy(WebAssembly.Module, {
  construct(Module, [bytes]) {
    seen.modules.push(bytes);
    try {
      return new Module(bytes);
    } catch (error) {
      faults.push(error);
      throw error;
    }
  },
});

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, [module, imports]) {
    const { exports } = new Instance(module, imports);
    const kernel = exports.kernel as (parameters: number) => number;
    return { exports: { kernel: (parameters: number) => (seen.calls++, onCall?.(), kernel(parameters)) } };
  },
});

afterEach(() => {
  Object.assign(COSTS, USUAL);
  expect(faults.splice(0)).toEqual([]);
});

/** What `action` gives, the modules that it compiled, and how often it called a kernel, which is once for each tile. */
export function watched<T>(
  action: () => T,
  atEachCall?: () => void,
): { result: T; modules: Uint8Array[]; calls: number } {
  const own = (seen = { modules: [], calls: 0 });
  onCall = atEachCall;
  try {
    return { result: action(), ...own };
  } finally {
    [seen, onCall] = [{ modules: [], calls: 0 }, undefined];
  }
}

/** Until the test ends, every job that can be staged is. An expression that was lowered before may not be. */
export function stageAll(costs: Partial<typeof COSTS> = {}): void {
  Object.assign(COSTS, USUAL, { leastPoints: 1, compileFrom: 0, share: 1e9, steepRise: Infinity }, costs);
}

/** Figures with which a small array goes through many tiles, lists, pieces and batches. */
export function randomCosts(choose: Choices): Partial<typeof COSTS> {
  const tileBytes = choose.of([2 ** 17, 4096, 1024, 256, 64, 1]);
  return {
    tileBytes,
    largestTile: tileBytes * choose.of([1, 1, 8]),
    gap: choose.of([768, 64, 8, 0]),
    cacheBytes: choose.of([2 ** 23, 8, 8]),
    shortRun: choose.of([48, 1, 1000]),
    longRun: choose.of([2112, 256, 32]),
    // An array is staged whole if runs are dear, and by listed rows if they are cheap or the scratch memory is small.
    run: choose.of([40, 1e4, 1e-3]),
    scratchBytes: choose.oneIn(4) ? PARAMETERS + choose.of([2500, 5000]) : USUAL.scratchBytes,
    tile: choose.of([100, 0]),
  };
}

export function withSettings<T>(changes: Partial<typeof settings>, action: () => T): T {
  const before = { ...settings };
  Object.assign(settings, changes);
  try {
    return action();
  } finally {
    Object.assign(settings, before);
  }
}

export const inJavaScript = <T>(action: () => T): T => withSettings({ wasm: false }, action);

let spaces = 0;

/** A text of the same meaning that has not been lowered yet, since a text keeps its kernels. */
export function fresh(source: string): string {
  return source + (++spaces).toString(2).replaceAll("0", " ").replaceAll("1", "\t");
}

/** Expects the same items, where −0 is not 0 and all NaNs are one. It names the first that differs. */
export function expectSameItems(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, label: string = ""): void {
  expect(actual.length, label).toBe(expected.length);
  for (let k = 0; k < actual.length; k++)
    if (!Object.is(actual[k], expected[k])) expect(actual[k], `${label} item ${k}`).toBe(expected[k]);
}

const TARGETS = [
  { eval: false, wasm: false },
  { eval: true, wasm: false },
  { eval: true, wasm: true },
];

/** A function that runs `source` on each target, expects the same bits of all, and gives the items. */
export function onEveryTarget(source: string): (a: Tensor) => ArrayLike<unknown> & Iterable<unknown> {
  const texts = TARGETS.map(() => fresh(source));
  return (a) => {
    const label = `${source} on [${a.shape}]`;
    const [interpreted, generated, staged] = TARGETS.map((settings, k) =>
      withSettings(settings, () => watched(() => (nd(texts[k], { a }) as Tensor).toTypedArray())),
    );
    expect(staged.calls, label).toBeGreaterThan(0);
    for (const { result } of [generated, staged]) expectSameItems(result, interpreted.result, label);
    return staged.result;
  };
}

/** For a test of many cases: it notes for each whether a kernel ran. */
export class Tally {
  #cases = 0;
  #staged = 0;
  #tiled = 0;

  watch<T>(action: () => T): T {
    const { result, calls } = watched(action);
    this.#cases++;
    if (calls > 0) this.#staged++;
    if (calls > 4) this.#tiled++;
    return result;
  }

  /** Expects that this share of the cases ran in WebAssembly, and that a tenth as many took many tiles. */
  expectShare(share: number): void {
    expect(this.#staged / this.#cases).toBeGreaterThan(share);
    expect(this.#tiled / this.#cases).toBeGreaterThan(share / 10);
  }
}
