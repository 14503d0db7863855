import fc from "fast-check";
import { expect, it } from "vitest";
import { mayOverlap } from "../../runtime/array/overlap.js";
import { arange, tensor } from "../../src/api/index.js";

const t = arange(60).reshape([4, 5, 3]);
const item = fc.constantFrom(":", "::2", "1::2", "::-1", ":2", "2:", "1:2", "::-3");
const view = fc.tuple(item, item, item).map((items) => t.idx(`[${items.join(", ")}]`));

it("never misses an element that two views share", () => {
  const isSafe = (a, b) => mayOverlap(a, b) || !a.toTypedArray().some((x) => b.toTypedArray().includes(x));
  fc.assert(fc.property(view, view, isSafe), { seed: 1, numRuns: 1000 });
});

it("tells apart halves, channels and other buffers", () => {
  expect(mayOverlap(t.idx`[:2]`, t.idx`[2:]`)).toBe(false);
  expect(mayOverlap(t.idx`[..., 0]`, t.idx`[..., 1]`)).toBe(false);
  expect(mayOverlap(t, t.copy())).toBe(false);
});

it("compares bytes, whatever the dtypes", () => {
  expect(mayOverlap(t.idx`[0, 0, 1:2]`, tensor(new Uint8Array(t.data.buffer, 7, 1)))).toBe(true);
  expect(mayOverlap(t.idx`[0, 0, 1:2]`, tensor(new Uint8Array(t.data.buffer, 8, 1)))).toBe(false);
});
