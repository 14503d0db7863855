import fc from "fast-check";
import { expect, it } from "vitest";
import { explain } from "../../src/api/explain.js";
import { decodeSlice } from "../../src/inspect/backwards.js";
import { MASK_NAMES } from "../../src/lower/indexing/decode.js";
import { forAll } from "../support/cases.js";

const integer = fc.integer({ min: -9, max: 9 });
const bound = fc.oneof(fc.constant(""), integer);
const slice = fc
  .tuple(bound, bound, fc.constantFrom("", ":-1", ":2", ":-3"))
  .map(([start, stop, step]) => `${start}:${stop}${step}`);
const items = fc.array(fc.oneof(integer.map(String), slice, fc.constant("None")), { maxLength: 60, size: "max" });

it("gives back the expression whose plan it is given, also past 53 items", () => {
  forAll(fc.tuple(items, fc.option(fc.nat(60))), 200, ([others, at]) => {
    const all = at === null ? others : others.toSpliced(at, 0, "...");
    const source = `a[${all.join(", ") || "()"}]`;
    const shape = others.filter((item) => item !== "None").map(() => "?");
    const [step] = explain(source, { a: `int8[${shape}]` }).steps;
    if (step.op !== "StridedSlice") return expect.unreachable();
    const [begin, end, strides] = [step.begin, step.end, step.strides].map((list) => list.map(BigInt));
    const masks = Object.fromEntries(MASK_NAMES.map((name) => [name, BigInt(step[name])]));
    expect(decodeSlice("a", { begin, end, strides, ...masks })).toEqual({ expression: source, notes: [] });
  });
});

it("lets ellipsis win, then new axis, then shrink", () => {
  const masks = { ellipsisMask: 0b1n, newAxisMask: 0b11n, shrinkAxisMask: 0b111n, beginMask: 0b1111n };
  const { expression, notes } = decodeSlice("a", { begin: [1n, 2n, 3n, 4n], end: [5n, 6n, 7n, 8n], ...masks });
  expect([expression, notes.length]).toEqual(["a[..., None, 3, :8]", 6]);
});
