/** What runs in place, and what the threads share, under the usual rules. */
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { nd, tensor } from "../../src/api/index.js";
import { Excerpt } from "../../src/engine/excerpt.js";
import { Crew } from "../../src/workspace/crew.js";
import { workspace } from "../../src/workspace/index.js";
import { expectError } from "../support/expect.js";
import { product, range } from "../support/grid.js";
import { seeded } from "../support/random.js";
import { effectsOf } from "../support/statements.js";
import { sharing, watching } from "../support/threads.js";
import { expectSameItems, fresh, inJavaScript } from "../support/wasm.js";
import { opened, warnings } from "./lifetimes.js";

const choose = seeded(1);

function filled(Storage, shape, itemAt = () => choose.below(200)) {
  return tensor(Storage.from({ length: product(shape) }, itemAt)).reshape(shape);
}

const [ROWS, COLUMNS] = [700, 600];

const OPERANDS = {
  a: filled(Float32Array, [ROWS, COLUMNS], () => choose.between(-999, 999) / 7),
  b: filled(Float32Array, [ROWS, COLUMNS]),
  d: filled(Float64Array, [ROWS * COLUMNS], () => choose.between(-999, 999) / 7),
  img: filled(Uint8Array, [400, 400, 3]),
  table: filled(Float32Array, [200]),
  rows: filled(Int32Array, [ROWS]),
  ids: filled(Int32Array, [ROWS * COLUMNS]),
  m: nd("r < 100", { r: filled(Uint8Array, [ROWS, COLUMNS]) }),
};

const bindingsOf = (source) =>
  Object.fromEntries(Object.entries(OPERANDS).filter(([name]) => source.match(/\w+/g).includes(name)));

const spaces = await Promise.all([1, 2, 5].map((threads) => workspace({ bytes: 2 ** 25, threads })));
afterAll(() => spaces.forEach((w) => w.dispose()));

/** Expects what JavaScript does from each workspace, and gives what was seen of the last. */
function runEverywhere(source) {
  const [bindings, call] = [bindingsOf(source), (own) => nd(source, own)];
  const expected = inJavaScript(() => effectsOf(bindings, call));
  return spaces
    .map((w) => {
      const { watched, seen } = watching(call);
      const result = w.scope(() => effectsOf(bindings, watched, (data) => w.tensor(data).data));
      expect(result.summary).toBe(expected.summary);
      expected.storages.forEach((storage, k) => expectSameItems(result.storages[k], storage, `array ${k}`));
      return seen;
    })
    .at(-1);
}

describe("threads share, with the bits of one thread,", () => {
  it.each([
    ["a copy", "a[3:-3, 3:-3].copy()"],
    ["a transpose", "a.T.copy()"],
    ["a lookup", "table[ids]"],
    ["picked rows", "a[rows]"],
    ["a statement", "(img.transpose(2, 0, 1) / 255 - 0.5) * 3"],
    ["a stencil", "b[1:-1, 1:-1] = a[2:, 1:-1] + a[:-2, 1:-1] - 2 * a[1:-1, 1:-1]"],
    ["sums of rows", "a.sum(1)"],
    ["sums of columns", "a.sum(0)"],
    ["searches down columns", "a.argmax(0)"],
    ["a sum of columns that is added to one of the rows", "a[0] += a.sum(0)"],
    ["a sum of everything", "d.sum()"],
    ["a search through everything", "d.argmin()"],
    ["a read through a mask", "a[m]"],
    ["a read through a comparison", "d[d > 100]"],
    ["a write through a mask", "a[m] = 0"],
    ["a write to rows that repeat", "b[rows] = a"],
    ["sums into rows that repeat", "np.add.at(b, rows, a)"],
  ])("%s", (_, source) => {
    expect(runEverywhere(source).posted).toBeGreaterThan(1);
  });
});

it.each([
  ["of one block", "a[:250].sum(0) + b[:250].sum(0)"],
  ["of several blocks", "a.sum(0)"],
])("a sum of columns %s goes lane by lane, with the same bits", (_, source) => {
  const compile = vi.spyOn(Excerpt.prototype, "compile");
  runEverywhere(fresh(source));
  const lanes = compile.mock.calls.flatMap(([, stages]) => stages).filter(({ loops }) => loops?.at(-2)?.size.min === 8);
  expect(lanes).not.toEqual([]);
});

it("a product of matrices takes no more room than its result", async () => {
  const w = await opened({ bytes: 2 ** 20 });
  const [a, b] = [filled(Float32Array, [300, 64]), filled(Float32Array, [64, 300])];
  const seen = warnings();
  const result = w.scope(() => nd`${w.tensor(a)} @ ${w.tensor(b)}`);
  expectSameItems(result.data, inJavaScript(() => nd`${a} @ ${b}`).data);
  expect(seen).toEqual([]);
});

describe("the caller alone does", () => {
  it("a small job, in place", () => {
    const w = spaces[1];
    const x = w.tensor(range(4096));
    const { result, inPlace, posted } = sharing(() => range(40).map(() => w.scope(() => nd`${x} * 2 + 1`)));
    expect(result.at(-1).toArray()).toEqual(range(4096).map((k) => 2 * k + 1));
    expect(inPlace).toBeGreaterThan(0);
    expect(posted).toBe(0);
  });

  it("sums into elements that repeat, since their order decides the rounding", () => {
    const w = spaces[1];
    const [at, weights] = [w.tensor(OPERANDS.ids), w.tensor(OPERANDS.d)];
    const expected = new Float64Array(200);
    OPERANDS.ids.data.forEach((bin, k) => (expected[bin] += OPERANDS.d.data[k]));
    const sums = w.zeros(200);
    const tasks = vi.spyOn(Crew.prototype, "share");
    // With no check of the indices, which threads would share, the additions are all that there is to do.
    sums.at`[${at}]`.assignAdd(weights, { bounds: "clip" });
    expect(tasks).not.toHaveBeenCalled();
    expectSameItems(sums.data, expected);
  });
});

describe("with threads, an error", () => {
  it.each(spaces)("names the first bad index, and the call changes nothing", (w) => {
    w.scope(() => {
      const [target, ids] = [w.tensor(OPERANDS.table), w.tensor(OPERANDS.ids)];
      ids.data[300_000] = 777;
      ids.data[400_000] = 888;
      const { result, inPlace } = sharing(() => expectError(() => target.at`[${ids}]`.assign(0), "out-of-bounds"));
      expect(result.message).toMatch(/^index 777 is out of bounds for axis 0 with size 200/);
      expect(inPlace).toBeGreaterThan(0);
      expectSameItems(target.data, OPERANDS.table.data);
    });
  });

  it("leaves the workspace in working order", () => {
    const w = spaces[1];
    w.scope(() =>
      expectError(() => nd("table[ids + 1]", { ...OPERANDS, ids: w.tensor(OPERANDS.ids) }), "out-of-bounds"),
    );
    expect(runEverywhere("table[ids]").posted).toBeGreaterThan(1);
  });
});

it("works at addresses past 2^31, on tensors from the high end and on masks from the low one", async () => {
  const w = await workspace({ bytes: 2 ** 32, threads: 2 });
  onTestFinished(() => w.dispose());
  const [a, m] = [w.tensor(OPERANDS.a), w.tensor(OPERANDS.m)];
  expect(a.data.byteOffset).toBeGreaterThan(2 ** 31);
  for (const source of ["a[m]", "a.max(0)", "a[::-1] * 2"]) {
    const expected = inJavaScript(() => nd(source, OPERANDS));
    const { result, posted } = sharing(() => w.scope(() => nd(source, { a, m })));
    expectSameItems(result.data, expected.data, source);
    expect(posted).toBeGreaterThan(1);
    // A kernel cannot count a mask's bits from this far on.
    const past = w.scope(() => (w.zeros(2 ** 29, "uint8"), nd(source, { a, m })));
    expectSameItems(past.data, expected.data, source);
  }
});
