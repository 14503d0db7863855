import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tensor, zeros } from "../../src/api/index.js";
import { IndexedSlices } from "../../src/tf/index.js";
import { cases, forAll } from "../support/cases.js";
import { differences } from "../support/differences.js";
import { expectError, itemsOf } from "../support/expect.js";
import { product, range } from "../support/grid.js";

const examples = cases({ dtypes: ["float64"], bounds: ["raise", "raise", "clip", "wrap", "fill"] });
const small = (items, expected) => "shape" in expected && items.length <= 60 && expected.positions.length <= 60;
const weights = (shape) =>
  tensor(
    Float64Array.from(range(product(shape)), (n) => n * n + 1),
    { shape },
  );

describe("against finite differences", () => {
  it.each([false, true])("vjp with sparse: %s", (sparse) => {
    forAll(examples, 120, ({ source, operand, bindings, bounds, expected, items }) => {
      const { shape } = operand;
      fc.pre(small(items, expected) && (!sparse || shape.length > 0));
      const dy = weights(expected.shape);
      const found = tensor(operand).at(source, bindings).vjp(dy, { sparse, bounds });
      const dense = sparse ? found.toDense() : found;
      const read = (x) => tensor(x, { shape }).idx(source, bindings, { bounds });
      expect([dense.shape, itemsOf(dense)]).toEqual([shape, differences(items.length, itemsOf(dy), read)]);
    });
  });

  it.each(["set", "add", "sub"])("vjpUpdate of %s", (op) => {
    forAll(fc.tuple(examples, fc.nat(255)), 60, ([{ source, operand, bindings, bounds, expected, items }, bits]) => {
      const { shape } = operand;
      fc.pre(small(items, expected));
      const valueShape = expected.shape.slice(bits % 3).map((size, axis) => (bits & (16 << axis) ? 1 : size));
      const dy = weights(shape);
      const found = tensor(operand).at(source, bindings).vjpUpdate(op, dy, valueShape, { bounds });
      const write = (t, value) => t.at(source, bindings)[op](value, { bounds });
      const byTensor = differences(items.length, itemsOf(dy), (x) => write(tensor(x, { shape }), weights(valueShape)));
      const byValue = differences(product(valueShape), itemsOf(dy), (x) => write(dy, tensor(x, { shape: valueShape })));
      expect([found.tensor.shape, itemsOf(found.tensor)]).toEqual([shape, byTensor]);
      expect([found.value.shape, itemsOf(found.value).map((x) => x + 0)]).toEqual([valueShape, byValue]);
      expect(dy.data).toEqual(weights(shape).data);
    });
  });
});

it.each(["[[5, 1999999999, 5]]", "[[5, -1, 5], ::-1]", "[7:10]", "[::-1][[0, 1, 2]]"])(
  "the sparse gradient of %s needs no dense buffer",
  (source) => {
    const table = tensor({ data: new Float32Array(512), shape: [2e9, 512], strides: [0, 1] });
    const slices = table.at(source).vjp(1, { sparse: true });
    expect(slices).toBeInstanceOf(IndexedSlices);
    expect([slices.values.dtype, slices.values.shape.at(-1)]).toEqual(["float32", 512]);
    expect(slices.values.shape[0]).toBeLessThanOrEqual(3);
    expect(itemsOf(slices.values).reduce((total, x) => total + x)).toBe(3 * 512);
  },
);

it.each([
  ["a dy that would only broadcast", (at) => at.vjp([1, 2]), "broadcast"],
  ["a dy that has not the tensor's shape", (at) => at.vjpUpdate("add", zeros([2, 2]), []), "broadcast"],
  ["a value shape that does not broadcast", (at) => at.vjpUpdate("set", zeros([3, 2]), [3]), "broadcast"],
  ["an op that is not linear", (at) => at.vjpUpdate("mul", zeros([3, 2]), []), ["value", "unsupported"]],
])("refuses %s", (_, call, code) => {
  expectError(() => call(zeros([3, 2]).at`[[0, 2]]`), code);
});
