import { afterEach, describe, expect, it } from "vitest";
import { compileModule } from "../../src/aot/compile.js";
import { arange, compile, configure, explain, takeAlongAxis, tensor, zeros } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";

const REFUSED = ["value", "index-type"];

describe.each([
  ["detached", (buffer) => structuredClone(buffer, { transfer: [buffer] })],
  ["shrunk", (buffer) => buffer.resize(8)],
])("a tensor whose buffer was %s", (_, damage) => {
  const int32s = () => zeros([4], "int32");
  const later = (selection, method, value) => () => selection[method](value);

  it.each([
    ["read", (t) => () => t.idx`[::2]`],
    ["copied", (t) => () => t.copy()],
    ["listed", (t) => () => t.toArray()],
    ["iterated", (t) => () => [...t]],
    ["printed", (t) => () => String(t)],
    ["wrapped", (t) => () => tensor(t)],
    ["explained", (t) => () => explain("a[i]", { a: "int8[4]", i: t })],
    ["a compiled root", (t) => () => compile("a[0]")({ a: t })],
    ["an index", (t) => () => int32s().idx`[${t}]`],
    ["a row of an index", (t) => () => int32s().idx`[${[t]}]`],
    ["an index along an axis", (t) => () => takeAlongAxis(int32s(), t, 0)],
    ["out", (t) => () => int32s().idx("[[0, 1, 2, 3]]", {}, { out: t })],
    ["out of a view", (t) => () => int32s().idx("[:]", {}, { out: t })],
    ["a value", (t) => later(int32s().at`[:]`, "assign", t)],
    ["a gradient", (t) => later(int32s().at`[:]`, "vjp", t)],
    ["the target of an earlier at", (t) => later(t.at`[0]`, "assign", 1)],
    ["the source of an earlier at", (t) => later(t.at`[0]`, "set", 1)],
    ["the index of an earlier at", (t) => later(int32s().at`[${t}]`, "assignAdd", 1)],
  ])("cannot be %s", (_, prepare) => {
    const buffer = new ArrayBuffer(16, { maxByteLength: 16 });
    const use = prepare(tensor(new Int32Array(buffer)));
    use();
    damage(buffer);
    expectError(use, REFUSED);
  });
});

it("refuses a sparse array at its first hole", () => {
  expectError(() => arange(3).idx`[${new Array(2 ** 32 - 1)}]`, "index-type");
  expectError(() => tensor(new Array(2 ** 32 - 1)), "value");
});

it.each([
  ["a[arrange(2)]", "unknown-name", "did you mean arange?"],
  ["a[indx]", "unknown-name", "did you mean index?"],
  ["a[1.0]", "index-type", "whole number"],
  ["a[[0, 1] * 2]", "unsupported", "in Python"],
  ["a[[0] + [1]]", "unsupported", "in Python"],
  ["a[[0, 1] == 1]", "unsupported", "in Python"],
  ["a[a > 0.5 & a]", "value", "(a > 1) & (a < 5)"],
])("the slip %s is %s, and the message says %j", (source, code, words) => {
  expect(expectError(() => arange(3).idx(source, { index: 0 }), code).message).toContain(words);
});

it("takes __proto__ as a name, and a bare Uint8Array as integers", () => {
  const bindings = { ["__proto__"]: Uint8Array.of(1, 0, 1) };
  expect(arange(5, 8).idx("[__proto__]", bindings).toArray()).toEqual([6, 5, 6]);
});

it("keeps a comment from becoming code", () => {
  const source = 'a[i] # "); `${breakOut()}` */ </script> \\ \u2028 breakOut()';
  expect(
    arange(3)
      .idx(source, { i: [2] })
      .toArray(),
  ).toEqual([2]);
  const type = { dtype: "int32", shape: [null] };
  for (const target of ["js", "wgsl"]) {
    const { code, declarations } = compileModule(source, { a: type, i: type }, { target });
    expect(code.replace(/"(?:[^"\\\n]|\\.)*"/g, "") + declarations).not.toContain("breakOut");
    expect(code).not.toMatch(/<\/script|\u2028/);
  }
});

describe.each([true, false])("objects, with eval %s,", (generates) => {
  afterEach(() => configure({ eval: true }));
  const pick = (source, items, b) => {
    configure({ eval: generates });
    return tensor(items, { dtype: "object" })
      .idx(generates ? source : `${source} `, { b })
      .toArray();
  };

  it("are equal as in Python, where 1 == True and 1 != '1'", () => {
    expect(pick("a[a == 1]", [1, 1n, true, "1", null, Symbol(), Object.create(null), NaN])).toEqual([1, 1n, true]);
    expect(pick("a[a != a]", [NaN, null, "x"])).toEqual([NaN]);
  });

  it("are ordered if they are numbers, or strings", () => {
    expect(pick("a[a >= 2]", [1, 2n, 2.5, NaN])).toEqual([2n, 2.5]);
    expect(pick("a[a < b]", ["ant", "cat"], tensor("bee"))).toEqual(["ant"]);
  });

  it.each([["1"], [null], [Symbol()], [Object.create(null)]])("have no order between %o and a number", (item) => {
    expectError(() => pick("a[a < 2]", [1, item]), "value");
  });
});
