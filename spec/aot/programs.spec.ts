import { describe, expect, it } from "vitest";
import { compileProgram } from "../../src/aot/program.js";
import { nd, tensor } from "../../src/api/index.js";
import { parseType } from "../../src/api/type-text.js";
import { expectError } from "../support/expect.js";
import { load } from "./support.js";

const textsOf = (source, types) =>
  compileProgram(
    source,
    Object.fromEntries(Object.entries(types).map(([name, text]) => [name, text && parseType(text)])),
  );
const compiled = (source, types) => load(textsOf(source, types).code);

it("writes in place, also where two bindings overlap", () => {
  const run = compiled("v[1:] = a[:-1] * 2", { v: "float32[?]", a: "float32[?]" });
  const data = Float32Array.of(1, 2, 3);
  expect(run({ v: data, a: data })).toBe(undefined);
  expect([...data]).toEqual([1, 2, 4]);
});

it("promotes a number and a 0-d tensor as NumPy does, and refuses a mixture", () => {
  const run = compiled("x * a + b", { x: "float32[?]", a: "float64", b: "float64" });
  expect(run({ x: [1], a: 2, b: 1 }).dtype).toBe("float32");
  expect(run({ x: [1], a: tensor(2), b: tensor(1) }).dtype).toBe("float64");
  expectError(() => run({ x: [1], a: 2, b: tensor(1) }), "value");
});

it("declares the formula of a function once, and gives the bits that nd does", () => {
  const [source, x] = ["np.log(x * k) + np.log(x + 1).sum() * x ** 2.2", Float32Array.of(0.3, 1.7, 40)];
  const { code } = textsOf(source, { x: "float32[?]", k: "float64" });
  expect(code.match(/function logOfFloat32\(/g)).toHaveLength(1);
  expect(load(code)({ x, k: 0.7 }).toArray()).toEqual(nd(source, { x, k: 0.7 }).toArray());
});

it("checks its bindings, and says in which line an error is", () => {
  const run = compiled("y = x[:, 0]\ny[k]", { x: "int8[?,2]", k: "int32" });
  expectError(() => run({ x: [[1, 2, 3]], k: 0 }), "value");
  expectError(() => run({ x: [[1, 2]] }), "unknown-name");
  expect(() => run({ x: [[1, 2]], k: 1 })).toThrow(/^line 2: index 1 is out of bounds/);
});

describe("a structure that depends on a value", () => {
  it.each([
    ["x.sum(k)", "k"],
    ["x if x.any() else -x", "x.any()"],
    ["x[0] if len(x) > 1 else x", "len(x) > 1"],
  ])("is refused in %s", (source, text) => {
    const error = expectError(() => textsOf(source, { x: "int8[?,?]", k: "int32" }), "unsupported");
    expect([error.message, source.slice(...error.span)]).toEqual([expect.stringContaining("structure"), text]);
  });

  it("follows from a fixed size, or from None", () => {
    const run = compiled("x[0] if len(x) > 1 and k is None else x", { x: "int8[2,?]", k: null });
    expect(run({ x: [[1], [2]], k: null }).toArray()).toEqual([1]);
  });
});

it.each([
  ["x[0] = 1", "void"],
  ["x.sum(), x.shape, x.dtype, None, 0.5", '[Strided<"float32">, [number | bigint], "float32", null, number]'],
  ["{'*/ `': x * k}", '{ "*/ `": Strided<"float32"> } | { "*/ `": Strided<"float64"> }'],
])("declares the result of %s", (source, type) => {
  const { code, declarations } = textsOf(source, { x: "float32[?]", k: "float64" });
  expect(declarations).toContain(`): ${type};`);
  expect(load(code)).toBeTypeOf("function");
});
