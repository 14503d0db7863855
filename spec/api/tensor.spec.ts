import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { expectError, itemsOf } from "../support/expect.js";
import { nest, range } from "../support/grid.js";
import { ALL_DTYPES, itemOf, LAYOUTS, operandOf, randomItem, storageOf } from "../support/operands.js";
import { seeded } from "../support/random.js";

describe.each(ALL_DTYPES)("a tensor of %s", (dtype) => {
  const choose = seeded(7);
  const grid = { shape: [2, 3, 4], values: range(24).map(() => randomItem(dtype, choose)) };
  const views = LAYOUTS.map((layout) => operandOf(dtype, grid, layout, choose));

  it("is made from nested items", () => {
    const t = tensor(nest(grid), { dtype });
    expect([t.dtype, t.shape, t.strides, t.offset]).toEqual([dtype, [2, 3, 4], [12, 4, 1], 0]);
    expect(t.data).toEqual(storageOf(dtype, grid.values));
  });

  it("is made of zeros", () => {
    expect(zeros([2], dtype).toArray()).toEqual([itemOf(dtype, 0), itemOf(dtype, 0)]);
  });

  it("wraps any layout without a copy, and gives its elements in C order", () => {
    for (const view of views) {
      const t = tensor(view);
      expect(t.data).toBe(view.data);
      expect(t.toArray()).toEqual(nest(grid));
      expect(t.toTypedArray()).toEqual(storageOf(dtype, grid.values));
      expect(t.idx`[1:, 2:, 3:]`.item()).toEqual(grid.values[23]);
      expect([...t].map((row) => row.toArray())).toEqual(nest(grid));
    }
  });

  it("is copied into a dense storage of its own", () => {
    for (const view of views) {
      const { data, strides, offset } = tensor(view).copy();
      expect([data, strides, offset]).toEqual([storageOf(dtype, grid.values), [12, 4, 1], 0]);
      expect(data.buffer ?? data).not.toBe(view.data.buffer ?? view.data);
    }
  });

  it("is reshaped in C order and transposed", () => {
    const moved = range(4).flatMap((k) => range(6).map((row) => grid.values[4 * row + k]));
    for (const t of views.map((view) => tensor(view))) {
      expect(t.reshape([4, -1]).toArray()).toEqual(nest({ ...grid, shape: [4, 6] }));
      expect(t.transpose([2, 0, 1]).toArray()).toEqual(nest({ shape: [4, 2, 3], values: moved }));
    }
  });
});

describe("tensor()", () => {
  it.each([
    [3, "float64", []],
    [[[1, 2]], "float64", [1, 2]],
    [[true], "bool", [1]],
    [[1n], "int64", [1]],
    [[[], []], "float64", [2, 0]],
    [new Uint8Array(2), "uint8", [2]],
    [new Uint16Array(2), "uint16", [2]],
    [new Float32Array(2), "float32", [2]],
    [new BigUint64Array(2), "uint64", [2]],
  ])("takes %o as %s of shape %j", (values, dtype, shape) => {
    expect(tensor(values)).toMatchObject({ dtype, shape });
  });

  it("gives a TypedArray a shape without a copy", () => {
    const data = new Float32Array(8).subarray(2);
    const t = tensor(data, { shape: [2, 3] });
    data[5] = 9;
    expect(t.idx`[1, 2]`.item()).toBe(9);
  });

  it.each([
    ["ragged arrays", () => tensor([[1], [2, 3]])],
    ["a shape of another size", () => tensor([1, 2, 3], { shape: [2, 2] })],
    ["a negative size", () => zeros([-1])],
    ["a fractional size", () => zeros([1.5])],
    ["an unknown dtype", () => zeros([1], "float128")],
    ["an integer out of range", () => tensor([256], { dtype: "uint8" })],
    ["a string as a number", () => tensor(["1"], { dtype: "float32" })],
    ["strides that leave the buffer", () => tensor({ data: new Int8Array(4), shape: [3], strides: [2] })],
    ["strides that start before the buffer", () => tensor({ data: new Int8Array(4), shape: [2], strides: [-1] })],
    ["too few strides", () => tensor({ data: new Int8Array(4), shape: [2, 2], strides: [1] })],
  ])("refuses %s", (_, make) => {
    expectError(make, "value");
  });

  it("meets the limits of rank and size", () => {
    expectError(() => zeros(new Array(65).fill(1)), "limit");
    expectError(() => zeros([2 ** 30, 2 ** 20]), "limit");
    expectError(() => arange(2 ** 50), "limit");
  });
});

describe("arange()", () => {
  it.each([
    [[3], "int32", [0, 1, 2]],
    [[-2], "int32", []],
    [[-1, 2], "int32", [-1, 0, 1]],
    [[7, 0, -3], "int32", [7, 4, 1]],
    [[0, 1, 0.25], "float64", [0, 0.25, 0.5, 0.75]],
  ])("of %j is %s %j", (args, dtype, values) => {
    expect([arange(...args).dtype, arange(...args).toArray()]).toEqual([dtype, values]);
  });

  it("refuses a step of 0 and a bound that is no number", () => {
    expectError(() => arange(0, 3, 0), ["value", "zero-step"]);
    expectError(() => arange(NaN), "value");
  });
});

describe("the methods", () => {
  const t = arange(24).reshape([4, 6]);

  it.each([
    ["[1:3]", [3, 4], true],
    ["[:, ::2]", [12], true],
    ["[::-1, ::-1]", [2, 12], true],
    ["[::2]", [2, 1, 2, 3], true],
    ["[:, :3]", [12], false],
    ["[::-1]", [24], false],
  ])("reshape %s to %j as a view: %s, as NumPy does", (source, shape, view) => {
    const reshaped = t.idx(source).reshape(shape);
    expect([reshaped.data === t.data, itemsOf(reshaped)]).toEqual([view, itemsOf(t.idx(source))]);
  });

  it("transpose to the reverse order by default, as a view", () => {
    expect(t.reshape([2, 3, 4]).transpose()).toMatchObject({ shape: [4, 3, 2], strides: [1, 4, 12] });
    expect(t.transpose().data).toBe(t.data);
  });

  it("give the storage without a copy where it lies in C order", () => {
    expect(t.idx`[1:3]`.toTypedArray().buffer).toBe(t.data.buffer);
  });

  it("keep no hold of the caller's shape", () => {
    const shape = [2, 12];
    const made = [t.reshape(shape), zeros(shape), tensor(t.data, { shape }), tensor({ data: t.data, shape })];
    shape[0] = 1000;
    expect(made.map((each) => each.shape[0])).toEqual([2, 2, 2, 2]);
  });

  it("print as NumPy does", () => {
    expect(inspect(t.idx`[:2, 3:]`)).toMatch(/\[\[ 3,? {2}4,? {2}5\],?\n +\[ 9,? 10,? 11\]\]/);
  });

  it.each([
    ["a reshape to another size", () => t.reshape([5, 5])],
    ["two unknown sizes", () => t.reshape([-1, -1])],
    ["an unknown size that does not divide", () => t.reshape([5, -1])],
    ["a repeated axis", () => t.transpose([0, 0])],
    ["too few axes", () => t.transpose([0])],
    ["the item of many", () => t.item()],
    ["iteration over no axis", () => [...tensor(1)]],
  ])("refuse %s", (_, call) => {
    expectError(call, "value");
  });
});
