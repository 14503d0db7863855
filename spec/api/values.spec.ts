// Tensors where JavaScript expects a number, a text or JSON, and under a test runner's equality.
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { Strided } from "../../runtime/array/strided.js";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { IndexedSlices, Variable } from "../../src/tf/index.js";
import { expectError } from "../support/expect.js";
import { nest, range } from "../support/grid.js";
import { ALL_DTYPES, LAYOUTS, operandOf, randomItem } from "../support/operands.js";
import { seeded } from "../support/random.js";

const of = (values, dtype) => tensor(values, { dtype });
const REAL_DTYPES = ALL_DTYPES.filter((dtype) => !/complex|object|bool/.test(dtype));

describe("a tensor as a number", () => {
  it.each(REAL_DTYPES)("is the element of a 0-d %s", (dtype) => {
    const t = of([9, 10], dtype);
    const [nine, ten] = [t.idx`[0]`, t.idx`[1, ...]`];
    expect([ten > nine, Number(ten), nine + 1, nine + ten, ten * 2, Math.max(nine, ten)]).toEqual([
      true,
      10,
      10,
      19,
      20,
      10,
    ]);
  });

  it("is 0 or 1 for a boolean, and keeps NaN and −0", () => {
    expect([tensor(true), tensor(false), tensor(NaN), tensor(-0)].map(Number)).toEqual([1, 0, NaN, -0]);
  });

  it("is an int64 only if that is exact", () => {
    expect(Number(tensor(2n ** 60n))).toBe(2 ** 60);
    for (const t of [tensor(2n ** 53n + 1n), of(2n ** 64n - 1n, "uint64")]) {
      for (const use of [() => Number(t), () => t + 1, () => t > 0]) expectError(use, "value");
    }
  });

  it.each([
    ["many elements", arange(3)],
    ["an axis of one", arange(1)],
    ["no elements", zeros(0)],
    ["a complex number", tensor({ re: 1, im: 0 })],
    ["a string", tensor("1")],
  ])("is refused for %s", (_, t) => {
    for (const use of [() => Number(t), () => t * 2, () => t > 0, () => -t]) expectError(use, "value");
    expect("t: " + t).toBe(`t: ${t.toString()}`);
  });

  it("stays text in a template, in String and in a join", () => {
    const t = of(2, "int32");
    expect([`${t}`, String(t), [t].join()]).toEqual(new Array(3).fill("tensor(2, dtype=int32)"));
  });

  it("holds for what a compiled module returns, and for a variable", () => {
    expect(new Strided(Int32Array.of(9, 10), "int32", [], [], 1) + 1).toBe(11);
    expect(new Variable(10) > new Variable(9)).toBe(true);
    expectError(() => new Variable([1, 2]) * 2, "value");
  });
});

describe("a tensor as JSON", () => {
  const back = (t) => tensor(JSON.parse(JSON.stringify(t)));

  it("holds the view alone", () => {
    expect(JSON.stringify(arange(6).idx`[::2]`)).toBe('{"dtype":"int32","shape":[3],"values":[0,2,4]}');
  });

  it.each(ALL_DTYPES)("comes back from %s in any layout", (dtype) => {
    const choose = seeded(3);
    const grid = { shape: [2, 3], values: range(6).map(() => randomItem(dtype, choose)) };
    for (const layout of LAYOUTS) {
      const t = back(tensor(operandOf(dtype, grid, layout, choose)));
      expect([t.dtype, t.toArray()]).toEqual([dtype, nest(grid)]);
    }
  });

  it.each([
    ["float32", [NaN, Infinity, -Infinity, -0], ["NaN", "Infinity", "-Infinity", "-0"]],
    ["int64", [2n ** 53n - 1n, -(2n ** 63n)], [2 ** 53 - 1, "-9223372036854775808"]],
    ["complex128", [{ re: NaN, im: 1e300 }], [{ re: "NaN", im: 1e300 }]],
    ["object", ["NaN", null], ["NaN", null]],
  ])("keeps what JSON's numbers cannot hold of %s", (dtype, items, values) => {
    expect(JSON.parse(JSON.stringify(of(items, dtype))).values).toEqual(values);
    expect(back(of(items, dtype)).toArray()).toEqual(items);
  });

  it.each([[[]], [[0, 3]], [[2, 0, 4]]])("keeps the shape %j", (shape) => {
    expect(back(zeros(shape)).shape).toEqual(shape);
  });

  it("is cast and shaped by the options, and is an item like any other under the dtype object", () => {
    const json = arange(4).toJSON();
    expect(tensor(json, { dtype: "int8", shape: [2, 2] }).toJSON()).toEqual({
      dtype: "int8",
      shape: [2, 2],
      values: nest({ shape: [2, 2], values: range(4) }),
    });
    expect(of(json, "object").item()).toBe(json);
    expect(of(tensor(["a"]).toJSON(), "object").toArray()).toEqual(["a"]);
  });

  it.each([
    { dtype: "int32", shape: [3], values: [1, 2] },
    { dtype: "int32", shape: [2], values: [[1], [2]] },
    { dtype: "int32", shape: [2], values: new Array(2) },
    { dtype: "int32", shape: [2 ** 40], values: [] },
    { dtype: "uint8", shape: [], values: 256 },
    { dtype: "float32", shape: [1], values: [null] },
    { dtype: "half", shape: [], values: 1 },
  ])("is refused as %j", (json) => {
    expectError(() => tensor(json), "value");
  });
});

describe("toEqual", () => {
  it.each([
    ["matrices", () => arange(6).reshape(2, 3), of(nest({ shape: [2, 3], values: range(6) }), "int32")],
    ["a view and a copy", () => arange(6).idx`[::-2]`, of([5, 3, 1], "int32")],
    ["0-d tensors", () => arange(6).idx`[4, ...]`, of(4, "int32")],
    ["NaN", () => tensor([NaN]), tensor([NaN])],
    ["empty tensors", () => zeros([4, 3]).idx`[2:2]`, zeros([0, 3])],
    ["variables", () => new Variable(1), new Variable(1)],
  ])("passes for %s", (_, make, expected) => {
    expect(make()).toEqual(expected);
    expect({ inside: [make()] }).toStrictEqual({ inside: [expected] });
  });

  it.each([
    ["an element", tensor([1, 2]), tensor([1, 3])],
    ["the only element", tensor(1), tensor(2)],
    ["the part of one storage", ...arange(4).reshape(2, 2)],
    ["the dtype", of([1], "int8"), of([1], "uint8")],
    ["the shape", zeros([2, 1]), zeros([1, 2])],
    ["an empty shape", zeros([0, 3]), zeros([0, 4])],
    ["a variable's value", new Variable(1), new Variable(2)],
    ["being a tensor", tensor([1]), [1]],
  ])("fails for a difference in %s", (_, a, b) => {
    expect(a).not.toEqual(b);
  });

  it("leaves a tensor's fields to spreading and cloning", () => {
    const view = arange(6).idx`[::-2]`;
    expect([tensor({ ...view }).toArray(), tensor(structuredClone(view)).toArray()]).toEqual([
      [5, 3, 1],
      [5, 3, 1],
    ]);
  });
});

describe("NumPy's attributes", () => {
  const t = arange(6).reshape(2, 3);

  it("count elements and axes", () => {
    expect([t, tensor(1), zeros([0, 3])].map(({ size, ndim }) => [size, ndim])).toEqual([
      [6, 2],
      [1, 0],
      [0, 2],
    ]);
  });

  it("take sizes and axes one by one", () => {
    const made = [t, t.reshape(-1), t.reshape(1, -1, 2), t.transpose(1, 0), t.reshape(-1).transpose(0), zeros(3)];
    expect(made.map(({ shape }) => shape)).toEqual([[2, 3], [6], [1, 3, 2], [3, 2], [6], [3]]);
    expect(zeros(0, "int8").dtype).toBe("int8");
  });

  it("give T as a view", () => {
    expect(t.T.toArray()).toEqual(nest({ shape: [3, 2], values: [0, 3, 1, 4, 2, 5] }));
    expect(t.T.data).toBe(t.data);
  });

  it.each([
    [[1.9, -1.9], "float32", "int8", [1, -1]],
    [[300, -1], "int32", "uint8", [44, 255]],
    [[0, 0.5, NaN], "float64", "bool", [false, true, true]],
    [[1, 2], "uint16", "float16", [1, 2]],
    [[2, 0], "uint8", "bool", [true, false]],
    [[{ re: 1.5, im: 2 }], "complex64", "float32", [1.5]],
    [[-1], "int8", "uint64", [2n ** 64n - 1n]],
  ])("cast %j from %s to %s", (items, from, to, expected) => {
    const cast = of(items, from).astype(to);
    expect([cast.dtype, cast.toArray()]).toEqual([to, expected]);
  });

  it("copy in astype, even to the same dtype", () => {
    t.astype("int32").at`[...]`.assign(9);
    expect(t.idx`[0, 0]`.item()).toBe(0);
  });

  it.each([
    ["no sizes", () => t.reshape()],
    ["a list among sizes", () => t.reshape(2, [3])],
    ["too few axes", () => t.transpose(0)],
    ["a size in the place of the dtype", () => zeros(2, 3)],
    ["a fractional size", () => zeros(1.5)],
    ["an unknown dtype", () => t.astype("float")],
    ["no dtype", () => t.astype()],
  ])("refuse %s", (_, call) => {
    expectError(call, "value");
  });
});

describe("a variable", () => {
  const v = new Variable([7, 8], { name: "w" });

  it("prints its name and elements", () => {
    expect([String(v), "" + v, inspect(v)]).toEqual(new Array(3).fill('Variable "w":\ntensor([7., 8.])'));
  });

  it("iterates, and counts its elements", () => {
    expect([[...v].map(Number), v.size, v.ndim]).toEqual([[7, 8], 2, 1]);
  });

  it("has its name and its tensor in JSON", () => {
    const json = JSON.parse(JSON.stringify(v));
    expect([json.name, tensor(json).toArray()]).toEqual(["w", [7, 8]]);
  });
});

it("slices have the dtype of their values", () => {
  expect(new IndexedSlices(of([[1]], "float32"), [0], [2, 1]).dtype).toBe("float32");
  expect(zeros(2, "float16").at`[[0]]`.vjp([1], { sparse: true }).dtype).toBe("float16");
});
