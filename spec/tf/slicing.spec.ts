import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { slice, stridedSlice, stridedSliceGrad } from "../../src/tf/index.js";
import { forAll } from "../support/cases.js";
import { differences } from "../support/differences.js";
import { expectError, itemsOf } from "../support/expect.js";
import { range, sum } from "../support/grid.js";
import { select } from "../support/reference.js";

const shape = [3, 2, 4];
const x = arange(24).reshape(shape);
const MASKS = ["beginMask", "endMask", "ellipsisMask", "newAxisMask", "shrinkAxisMask"];

const entry = fc.record({
  begin: fc.integer({ min: -4, max: 4 }),
  end: fc.integer({ min: -5, max: 5 }),
  step: fc.constantFrom(1, 2, -1, -2),
  bits: fc.array(fc.constantFrom(...MASKS), { maxLength: 3 }),
});

/** Where bits collide, ellipsis wins, then new axis, then shrink. */
function meaning({ begin, end, step, bits }) {
  if (bits.includes("ellipsisMask")) return { kind: "ellipsis" };
  if (bits.includes("newAxisMask")) return { kind: "newaxis" };
  if (bits.includes("shrinkAxisMask")) return { kind: "integer", value: begin };
  const unless = (mask, bound) => (bits.includes(mask) ? undefined : bound);
  return { kind: "slice", start: unless("beginMask", begin), stop: unless("endMask", end), step };
}

const calls = fc.array(entry, { maxLength: 4 }).map((entries) => ({
  vectors: ["begin", "end", "step"].map((key) => entries.map((each) => each[key])),
  masks: Object.fromEntries(
    MASKS.map((mask) => [mask, sum(entries.map(({ bits }, i) => (bits.includes(mask) ? 2 ** i : 0)))]),
  ),
  expected: select(shape, [{ mode: "numpy", items: entries.map(meaning) }]),
}));

describe("stridedSlice", () => {
  it("reads what its masks encode, colliding bits too", () => {
    forAll(calls, 500, ({ vectors, masks, expected }) => {
      const read = () => stridedSlice(x, ...vectors, masks);
      if ("errors" in expected) return void expectError(read, expected.errors);
      expect([read().shape, itemsOf(read())]).toEqual([expected.shape, expected.positions]);
    });
  });

  it("has the gradient that finite differences give", () => {
    forAll(calls, 100, ({ vectors, masks, expected }) => {
      fc.pre("shape" in expected);
      const dy = expected.positions.map((_, n) => n + 1);
      const found = stridedSliceGrad(
        shape,
        ...vectors,
        tensor(Float64Array.from(dy), { shape: expected.shape }),
        masks,
      );
      const wanted = differences(24, dy, (data) => stridedSlice(tensor(data, { shape }), ...vectors, masks));
      expect([found.shape, itemsOf(found)]).toEqual([shape, wanted]);
    });
  });

  it.each([2 ** 40 - 1, String(2n ** 60n - 1n)])("keeps the bits of the mask %s", (newAxisMask) => {
    const ones = range(BigInt(newAxisMask).toString(2).length).map(() => 1);
    expect(stridedSlice(x, ones, ones, ones, { newAxisMask }).shape).toEqual([...ones, ...shape]);
  });

  it("takes a list, and steps by 1 unless told", () => {
    expect(stridedSlice([5, 6, 7], [1], [9]).toArray()).toEqual([6, 7]);
  });
});

it.each([
  [
    [1, 1, 2],
    [-1, 1, -1],
    [2, 1, 2],
    [14, 15, 22, 23],
  ],
  [[3, 0, 0], [-1, 2, 0], [0, 2, 0], []],
])("slice from %j by %j", (begin, size, sizes, items) => {
  const result = slice(x, begin, size);
  expect([result.shape, itemsOf(result)]).toEqual([sizes, items]);
});

it.each([
  ["a stride of 0", () => stridedSlice(x, [0], [1], [0]), "zero-step"],
  ["vectors of unequal lengths", () => stridedSlice(x, [0, 0], [1]), ["value", "broadcast"]],
  ["a slice past the end", () => slice(x, [2, 0, 0], [2, 1, 1]), "out-of-bounds"],
  ["a size below -1", () => slice(x, [0, 0, 0], [-2, 1, 1]), "value"],
  ["a dy of another shape", () => stridedSliceGrad([4], [0], [2], [1], [1]), "broadcast"],
])("refuses %s", (_, call, code) => {
  expectError(call, code);
});
