import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { expectError, underlined } from "../support/expect.js";
import { compiled, load, textsOf } from "./support.js";

describe("the bindings of a call", () => {
  const run = compiled("a[i]", { a: "int32[?,2]", i: "uint8[?]" });
  const a = arange(6).reshape([3, 2]);

  it.each([
    [{ a, i: Int32Array.of(0) }, "value", "i is int32[1], but the module was compiled for uint8[?]"],
    [{ a: arange(6), i: [0] }, "value", "a is int32[6], but the module was compiled for int32[?, 2]"],
    [{ a: a.transpose(), i: [0] }, "value", "a is int32[2, 3], but"],
    [{ a, i: [[0]] }, "value", "i is uint8[1, 1], but"],
    [{ a, i: 0 }, "value", "i is uint8[], but"],
    [{ a, i: [0.5] }, "index-type", "i holds 0.5, but"],
    [{ a, i: [true] }, "index-type", "i holds true, but"],
    [{ a, i: "0" }, "index-type", 'i holds the string "0", but'],
    [{ a, i: undefined }, "index-type", "i holds undefined, but"],
    [{ a, i: [256] }, "index-type", "the range is 0 to 255"],
    [{ a, i: [0, [1]] }, "index-type", "ragged"],
    [{ a }, "unknown-name", "the name i is not defined"],
    [undefined, "unknown-name", "the name a is not defined"],
  ])("are refused in case %#", (bindings, code, message) => {
    const error = expectError(() => run(bindings), code);
    expect(error.message).toContain(message);
    expect(underlined(error)).toMatch(/^[ai]$/);
  });

  it.each([
    ["float32", [0.1, 2], Float32Array.of(0.1, 2)],
    ["int64", [1, 2n], BigInt64Array.of(1n, 2n)],
    ["bool", [true, false], Uint8Array.of(1, 0)],
    ["complex64", [1, { re: 2, im: 3 }], Float32Array.of(1, 0, 2, 3)],
    ["object", ["x", 1], ["x", 1]],
    ["uint16", [], new Uint16Array(0)],
  ])("take on %s as nested arrays", (dtype, values, stored) => {
    const result = compiled("a[:]", { a: `${dtype}[?]` })({ a: values });
    expect([result.dtype, result.toTypedArray()]).toEqual([dtype, stored]);
  });

  it("may be None where that was declared", () => {
    const widen = compiled("a[n]", { a: "int32[?]", n: null });
    expect(widen({ a: [1], n: null }).shape).toEqual([1, 1]);
    expectError(() => widen({ a: [1], n: 0 }), "value");
  });
});

describe("a scalar", () => {
  it("gives a view as a number, and a copy as a 0-d tensor", () => {
    const run = compiled("a[k]", { a: "int32[?,?]", k: "int32" });
    const a = arange(4).reshape([2, 2]);
    const results = [1, 1n, tensor(1, { dtype: "int32" })].map((k) => run({ a, k }));
    expect(results.map((row) => row.toArray())).toEqual(Array(3).fill([2, 3]));
    expect(results.map(({ data }) => data === a.data)).toEqual([true, true, false]);
  });

  it("is rounded to the array's dtype as a number, and not as a 0-d tensor", () => {
    const run = compiled("a[a == x]", { a: "float32[?]", x: "float64" });
    expect([0.1, tensor(0.1), 2n].map((x) => run({ a: [0.1, 2], x }).shape)).toEqual([[1], [0], [1]]);
  });

  it("bounds a slice in either form, also side by side", () => {
    const run = compiled("a[i:j]", { a: "int32[?]", i: "int64", j: "int64" });
    for (const [i, j] of [
      [1, 2n ** 60n],
      [tensor(1n), 3],
      [tensor(-2n), tensor(9n)],
    ]) {
      expect(run({ a: arange(3), i, j }).toArray()).toEqual([1, 2]);
    }
  });
});

it.each([
  ["a[0, 0]", { a: "int32[?]" }, {}, "too-many-indices"],
  ["a[i]", { a: "int32[?]", i: "float32[?]" }, {}, "index-type"],
  ["a[m]", { a: "int32[3]", m: "bool[2]" }, {}, "mask-shape"],
  ["a[i]", { a: "int32[?]" }, {}, "unknown-name"],
  ["a[0]", { a: "bool[?]" }, { update: { op: "sub", inPlace: true } }, "value"],
  ["a[0]", { a: "object[?]" }, { target: "wgsl" }, "unsupported"],
])("refuses to compile %s for %j", (source, types, options, code) => {
  expectError(() => textsOf(source, types, options), code);
});

describe.each(["js", "wgsl"])("for %s", (target) => {
  it("the same input gives the same bytes, whatever was compiled before", () => {
    const first = textsOf("a[a[:, 0] > x][:, i]", { a: "float32[?,?]", x: "float32", i: "int32[?]" }, { target });
    textsOf("a[a[:, 0] > x][:, i]", { a: "int8[?,?]", x: "int32", i: "uint32[?,?]" }, { target });
    expect(textsOf("a[a[:, 0] > x][:, i]", { i: "int32[?]", x: "float32", a: "float32[?,?]" }, { target })).toEqual(
      first,
    );
  });

  it.each(["*/ x(); /*", `"'\\`, "`${x()}`", "</script><!--", "\u2028x()\u2029"])("%j stays inert", (text) => {
    const plain = textsOf("[0]", { NAME: "int32[?]" }, { target });
    const named = textsOf("[0]", { [text]: "int32[?]" }, { target });
    for (const part of ["code", "declarations"]) {
      const [before, ...rest] = plain[part].split('"NAME"');
      const literal = named[part].slice(before.length, -rest[0].length);
      expect([named[part], JSON.parse(literal)]).toEqual([before + literal + rest[0], text]);
      expect(literal).not.toMatch(/<\/|<!|[\u2028\u2029]/);
    }
  });
});

it.each(["*/ x(); /*", `"'\\`, "`${x()}`", "</script>", "\u2028x()"])("the comment %j stays inert", (text) => {
  const source = `a[i # ${text}\n]`;
  const types = { a: "int32[?]", i: "int32[?]" };
  for (const target of ["js", "wgsl"]) {
    const { code } = textsOf(source, types, { target });
    expect(code).not.toMatch(/<\/script|\u2028/);
    expect(load(code)).toBeTypeOf("function");
  }
  const { message } = expectError(() => compiled(source, types)({ a: [1], i: [1] }), "out-of-bounds");
  expect(message).toBe(expectError(() => arange(1).idx(source, { i: [1] }), "out-of-bounds").message);
});

it.each(["constructor", "__proto__", "source", "operands", "Strided"])("%s is a name like any other", (name) => {
  const run = compiled(`a[${name}]`, { a: "int32[?]", [name]: "int32[?]" });
  expect(run({ a: [5, 6], [name]: [1] }).toArray()).toEqual([6]);
  expectError(() => run({ a: [5, 6] }), "unknown-name");
});
