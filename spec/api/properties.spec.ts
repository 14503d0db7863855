import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compile, explain, tensor } from "../../src/api/index.js";
import { caseFamilies, cases, forAll } from "../support/cases.js";
import { expectRead, selectedItems } from "../support/expect.js";
import { ALL_DTYPES, itemOf, LAYOUTS, operandOf } from "../support/operands.js";
import { seeded } from "../support/random.js";

const NUMERIC = ALL_DTYPES.filter((dtype) => dtype !== "object");

function read({ source, operand, bindings, bounds }, options = {}) {
  return tensor(operand).idx(source, bindings, { bounds, ...options });
}

describe("a read agrees with the reference", () => {
  it.each([
    ["basic indices", { basic: true }, 200],
    ["one subscript", { modes: ["numpy"], lengths: [1] }, 400],
    ["oindex", { modes: ["oindex"], lengths: [1] }, 200],
    ["vindex", { modes: ["vindex"], lengths: [1] }, 200],
    ["chains", { lengths: [2, 3, 4] }, 400],
    ["clipped and wrapped indices", { bounds: ["clip", "wrap"] }, 200],
    ["large operands", { large: true, lengths: [1, 1, 2] }, 30],
  ])("on %s", (_, options, runs) => {
    forAll(cases(options), runs, (example) => expectRead(example, () => read(example)));
  });

  it("on filled indices", () => {
    forAll(fc.tuple(cases({ bounds: ["fill"] }), fc.constantFrom(undefined, 1)), 300, ([example, fill]) =>
      expectRead(example, () => read(example, { fill: fill && itemOf(example.operand.dtype, fill) }), fill),
    );
  });

  it("when one compiled source meets several shapes and layouts", () => {
    forAll(caseFamilies(4), 60, (family) => {
      const run = compile(family[0].source);
      for (const example of family) expectRead(example, () => run({ a: example.operand, ...example.bindings }));
    });
  });
});

describe("a read", () => {
  it("shares memory just where NumPy does, and changes no operand", () => {
    forAll(fc.oneof(cases({ basic: true }), cases()), 200, (example) => {
      const { operand, bindings, expected } = example;
      fc.pre(expected.positions?.length > 0);
      const before = structuredClone({ operand, bindings });
      const { data } = read(example);
      expect((data.buffer ?? data) === (operand.data.buffer ?? operand.data)).toBe(expected.view);
      deepStrictEqual({ operand, bindings }, before);
    });
  });

  it("fills the elements of an `out` of any layout, and nothing between them", () => {
    const layouts = fc.constantFrom(...LAYOUTS);
    forAll(fc.tuple(cases({ dtypes: NUMERIC }), layouts, fc.nat()), 250, ([example, layout, seed]) => {
      const { expected, operand } = example;
      fc.pre("shape" in expected);
      const laidOut = (values) => operandOf(operand.dtype, { shape: expected.shape, values }, layout, seeded(seed));
      const out = tensor(laidOut(expected.positions.map(() => itemOf(operand.dtype, 0))));
      expect(read(example, { out })).toBe(out);
      deepStrictEqual(out.data, laidOut(selectedItems(example, expected)).data);
    });
  });

  it("has the dtype and the shape that `explain` foretells", () => {
    forAll(cases(), 200, ({ source, operand, bindings, expected }) => {
      fc.pre("shape" in expected);
      const { dtype, shape } = explain(source, { a: operand, ...bindings });
      expect(dtype).toBe(operand.dtype);
      expect(shape.map((size, axis) => size ?? expected.shape[axis])).toEqual(expected.shape);
    });
  });
});
