/** The interpreter, which runs where generated code is forbidden. */
import { deepStrictEqual } from "node:assert";
import { describe, it } from "vitest";
import { configure, tensor } from "../../src/api/index.js";
import { cases, forAll } from "../support/cases.js";
import { expectError, expectRead, itemsOf } from "../support/expect.js";
import { itemOf } from "../support/operands.js";
import { inPlace, writeCases } from "../support/writes.js";

configure({ eval: false });

const bounds = ["raise", "raise", "clip", "wrap", "fill"];

describe.each([
  ["small operands", { bounds }, 250],
  ["large operands", { bounds, large: true, lengths: [1, 1, 2] }, 15],
])("on %s", (_, options, runs) => {
  it("a read agrees with the reference", () => {
    forAll(cases(options), runs, (example) => {
      const { source, operand, bindings, bounds } = example;
      expectRead(example, () => tensor(operand).idx(source, bindings, { bounds, fill: itemOf(operand.dtype, 1) }), 1);
    });
  });

  it("a write agrees with the reference", () => {
    forAll(writeCases(options), runs, ({ source, operand, bindings, bounds, op, value, expected, written }) => {
      const t = tensor(operand);
      const write = () => t.at(source, bindings)[inPlace(op)](value, { bounds });
      if ("errors" in expected) expectError(write, expected.errors);
      else write();
      deepStrictEqual(itemsOf(t), written);
    });
  });
});

// These specs run again here, with the setting above.
describe("computed indices", () => import("../api/computed.spec.js"));
describe("the arithmetic of writes", () => import("../api/updates.spec.js"));
describe("gradients", () => import("../api/gradients.spec.js"));

it("fills in for a pick from an empty list", () => {
  const operands = { m: tensor([[false, false]]), j: tensor(-2n) };
  const result = tensor([[[1n], [2n]]]).idx("a[m, []][j]", operands, { bounds: "fill", fill: 7 });
  deepStrictEqual(result.item(), 7n);
});
