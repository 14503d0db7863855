/** Random expressions as compiled modules, against the run-time path and the reference. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { tensor, zeros } from "../../src/api/index.js";
import { caseFamilies, forAll } from "../support/cases.js";
import { expectRead, itemsOf } from "../support/expect.js";
import { itemOf } from "../support/operands.js";
import { inPlace, writeCases } from "../support/writes.js";
import { compiledFor, outcomeOf } from "./support.js";

const BOUNDS = ["raise", "clip", "wrap", "fill"];

describe("one module reads several shapes as the run-time path does", () => {
  it.each([
    ["basic indices", { basic: true }, 25],
    ["one subscript", { lengths: [1] }, 50],
    ["chains", { lengths: [2, 3] }, 25],
    ["stray indices", { bounds: BOUNDS.slice(1), lengths: [1, 2] }, 25],
    ["large operands", { large: true, lengths: [1] }, 6],
  ])("on %s", (_, options, runs) => {
    forAll(caseFamilies(3, options), runs, (family) => {
      const run = compiledFor(family[0]);
      for (const example of family) {
        const { source, operand, bindings, expected } = example;
        const fill = itemOf(operand.dtype, 1);
        const read = (more) => run({ a: operand, ...bindings }, { bounds: example.bounds, fill, ...more });
        expectRead(example, read, 1);
        for (const bounds of options.large ? [] : BOUNDS) {
          const atRunTime = outcomeOf(() => tensor(operand).idx(source, bindings, { bounds, fill }));
          deepStrictEqual(
            outcomeOf(() => read({ bounds })),
            atRunTime,
          );
        }
        if (!expected.positions?.length) continue;
        expect(read().data === operand.data).toBe(expected.view);
        const out = zeros(expected.shape.toReversed(), operand.dtype).transpose();
        expect(read({ out })).toBe(out);
        expectRead(example, () => out, 1);
      }
    });
  });
});

describe("a module writes as the run-time path does", () => {
  it.each([
    ["small operands", { bounds: ["raise", ...BOUNDS] }, 80],
    ["large operands", { large: true, lengths: [1] }, 10],
  ])("on %s", (_, options, runs) => {
    forAll(fc.tuple(writeCases(options), fc.boolean()), runs, ([example, isInPlace]) => {
      const { source, operand, bindings, bounds, op, value, written, items, expected } = example;
      const run = compiledFor(example, { update: { op, inPlace: isInPlace } });
      const [a, twin] = [tensor(structuredClone(operand)), tensor(structuredClone(operand))];
      const found = outcomeOf(() => run({ a, ...bindings }, value, { bounds }));
      deepStrictEqual(
        found,
        outcomeOf(() => twin.at(source, bindings)[isInPlace ? inPlace(op) : op](value, { bounds })),
      );
      deepStrictEqual(found.items, "errors" in expected ? undefined : written);
      deepStrictEqual(itemsOf(a), isInPlace ? written : items);
    });
  });
});
