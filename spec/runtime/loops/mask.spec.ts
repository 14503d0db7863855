import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DTYPES, integerRange, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import type { View } from "../../../runtime/array/layout.js";
import { maskOf, testMask } from "../../../runtime/legacy/masks.js";
import { maskOffsets, nextTrue } from "../../../runtime/loops/bits.js";
import type { Comparison, Condition } from "../../../runtime/loops/types.js";
import {
  anyLayout,
  anyLayoutOf,
  anyMasked,
  anyShape,
  maskFrom,
  positionsOf,
  randomFrom,
  SEED,
  viewOf,
  type Layout,
} from "./cases.js";

type Value = number | bigint;

const runs = { seed: SEED, numRuns: 80 };

const COMPARE: Record<Comparison, (a: Value, b: Value) => boolean> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a <= b && a >= b,
  "!=": (a, b) => !(a <= b && a >= b),
};
const OPS = Object.keys(COMPARE) as Comparison[];
const REAL = (Object.keys(DTYPES) as DType[]).filter((dtype) => isInteger(dtype) || /^float(32|64)/.test(dtype));

/** A view of few distinct values, with the dtype's extremes among them. */
function edgeView(dtype: DType, layout: Layout, seed: number): View {
  const [least, past] = integerRange(dtype).map(BigInt);
  const whole = [least, past - 1n, past / 2n, 0n, 1n, 2n, 3n];
  const floats = [NaN, -Infinity, Infinity, -0, 0, 1, 2, 2.5];
  const values = dtype.startsWith("float") ? floats : DTYPES[dtype].bytes === 8 ? whole : whole.map(Number);
  const random = randomFrom(seed);
  return viewOf(dtype, layout, () => values[Math.floor(random() * values.length)]);
}

function elementsOf(view: View): Value[] {
  return positionsOf(view as unknown as Layout).map((position) => view.data[position] as Value);
}

function evaluate(condition: Condition): boolean[] {
  if (condition.op === "mask") return elementsOf(condition.view).map(Boolean);
  if (condition.op === "~") return evaluate(condition.of).map((truth) => !truth);
  if (condition.op === "&" || condition.op === "|" || condition.op === "^") {
    const trues = { "&": [2], "|": [1, 2], "^": [1] }[condition.op];
    const right = evaluate(condition.right);
    return evaluate(condition.left).map((left, k) => trues.includes(Number(left) + Number(right[k])));
  }
  const { op, left, right } = condition as Extract<Condition, { op: Comparison }>;
  const others = typeof right === "number" ? [] : elementsOf(right);
  return elementsOf(left).map((value, k) => COMPARE[op](value, others[k] ?? right));
}

function expectMask(shape: number[], condition: Condition) {
  expect(testMask(shape, condition)).toEqual(maskFrom(shape, evaluate(condition)));
}

describe("testMask", { timeout: 60_000 }, () => {
  const line: Layout = { shape: [301], strides: [1], offset: 1, length: 302 };

  it.each(REAL)("compares %s with views and numbers by exact value", (dtype) => {
    const left = edgeView(dtype, line, 1);
    for (const op of OPS) {
      for (const right of [edgeView(dtype, line, 2), 0, 2]) expectMask(line.shape, { op, left, right });
      if (op !== "==" && op !== "!=") expectMask(line.shape, { op, left, right: 2.5 });
    }
  });

  it.each(REAL)("declines or gets right a number that %s cannot hold", (dtype) => {
    const left = edgeView(dtype, line, 3);
    const [least, past] = integerRange(dtype);
    for (const op of OPS) {
      for (const right of [NaN, Infinity, -0.5, 1 + 2 ** -30, least - 1, least - 0.5, least, past - 0.5, past]) {
        if (testMask(line.shape, { op, left, right })) expectMask(line.shape, { op, left, right });
      }
    }
  });

  it("counts any byte but 0 as true", () => {
    fc.assert(
      fc.property(anyLayout, (layout) => expectMask(layout.shape, { op: "mask", view: edgeView("bool", layout, 4) })),
      runs,
    );
  });

  it("joins conditions over views of any layouts and dtypes", () => {
    const layouts = anyShape.chain((shape) => fc.tuple(anyLayoutOf(shape), anyLayoutOf(shape)));
    const [dtype, join, op] = [fc.constantFrom(...REAL), fc.constantFrom("&", "|", "^"), fc.constantFrom(...OPS)];
    fc.assert(
      fc.property(layouts, dtype, dtype, join, join, op, ([first, second], typeA, typeB, outer, inner, op) => {
        const [a, b, c] = [edgeView(typeA, first, 5), edgeView(typeA, second, 6), edgeView(typeB, second, 7)];
        const between: Condition = {
          op: inner,
          left: { op, left: a, right: b },
          right: { op: ">", left: a, right: 1 },
        };
        expectMask(first.shape, { op: outer, left: { op: "~", of: { op, left: c, right: 2 } }, right: between });
      }),
      runs,
    );
  });

  it("declines more levels or numbers than its scratch memory holds", () => {
    const leaf: Condition = { op: ">", left: edgeView("float64", line, 8), right: 1 };
    const grow = (times: number, by: (tree: Condition) => Condition) =>
      Array.from({ length: times }).reduce(by as never, leaf) as Condition;
    for (const [most, by] of [
      [15, (right: Condition): Condition => ({ op: "^", left: leaf, right })],
      [31, (left: Condition): Condition => ({ op: "|", left, right: leaf })],
    ] as const) {
      expectMask(line.shape, grow(most, by));
      expect(testMask(line.shape, grow(most + 1, by))).toBeUndefined();
    }
  });

  it.each(["bool", "float16", "complex64"] as const)("declines to compare %s", (dtype) => {
    const left = { ...line, dtype, data: new DTYPES[dtype].Storage(604) };
    expect(testMask(line.shape, { op: "==", left, right: 1 })).toBeUndefined();
  });
});

describe("a mask's bits", { timeout: 60_000 }, () => {
  it("are counted, and give the offsets of the true elements", () => {
    fc.assert(
      fc.property(anyMasked, fc.constantFrom(1, 2 ** 31), ([{ shape, strides }, truths], scale) => {
        const mask = maskFrom(shape, truths);
        const scaled = strides.map((stride) => stride * scale);
        const expected = positionsOf({ shape, strides: scaled, offset: 0 }).filter((_, k) => truths[k]);
        expect(maskOf(shape, mask.bits).count).toBe(expected.length);
        expect(maskOffsets(mask, scaled).join()).toBe(expected.join());
      }),
      runs,
    );
    expect([...maskOffsets(maskFrom([], [true]), [])]).toEqual([0]);
    expect([...maskOffsets(maskFrom([0, 3], []), [3, 1])]).toEqual([]);
  });

  it("are searched within a range", () => {
    fc.assert(
      fc.property(anyMasked, fc.nat(), fc.nat(), ([{ shape }, truths], a, b) => {
        const [from, end] = [a % (truths.length + 1), b % (truths.length + 1)].sort((x, y) => x - y);
        const found = truths.slice(0, end).indexOf(true, from);
        expect(nextTrue(maskFrom(shape, truths).bits, from, end)).toBe(found < 0 ? end : found);
      }),
      runs,
    );
  });
});
