/** Random jobs under random cost rules, so that small arrays go through many tiles, lists, pieces and batches. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { nd, tensor } from "../../src/api/index.js";
import { randomProgram } from "../programs/random-programs.js";
import { outcomeOf, randomOperands } from "../programs/runs.js";
import { cases, forAll } from "../support/cases.js";
import { expectError, expectRead } from "../support/expect.js";
import { ALL_DTYPES, slotsOf } from "../support/operands.js";
import { seeded } from "../support/random.js";
import {
  compiledAhead,
  describeBindings,
  effectsOf,
  randomBindings,
  randomStatement,
  STATEMENTS,
} from "../support/statements.js";
import { expectSameItems, inJavaScript, randomCosts, stageAll, Tally, withSettings } from "../support/wasm.js";
import { inPlace, writeCases } from "../support/writes.js";

const dtypes = ALL_DTYPES.filter((dtype) => dtype !== "object");
const seeds = fc.noShrink(fc.noBias(fc.nat()));
const LARGE = { large: true, lengths: [1, 1, 2] };
const BOUNDS = ["clip", "wrap", "fill"];

/** A name, the options of the cases, how many are run, and the share of them that has to be staged. */
const OPERANDS = [
  ["small operands", {}, 120, 0.3],
  ["small operands with stray indices", { bounds: BOUNDS }, 80, 0.3],
  ["large operands", LARGE, 20, 0.3],
  ["large operands with stray indices", { ...LARGE, bounds: BOUNDS }, 15, 0.3],
];

/** Checks each case under a cost rule of its own, and expects a share of them to have run in WebAssembly. */
function forAllStaged(arbitrary, runs, share, check) {
  const tally = new Tally();
  forAll(fc.tuple(arbitrary, seeds), runs, ([example, seed]) => {
    const choose = seeded(seed);
    stageAll(randomCosts(choose));
    withSettings({ eval: !choose.oneIn(8) }, () => tally.watch(() => check(example, choose)));
  });
  tally.expectShare(share);
}

describe("a staged read agrees with the reference", () => {
  it.each(OPERANDS)("on %s", (_, options, runs, share) => {
    forAllStaged(cases({ dtypes, ...options }), runs, share, (example) => {
      const { source, operand, bindings, bounds } = example;
      expectRead(example, () => tensor(operand).idx(source, bindings, { bounds }).copy());
    });
  });
});

describe("a staged write agrees with the reference, and touches nothing else", () => {
  const stored = ({ data, dtype }) =>
    tensor({ data, dtype, shape: [data.length / (dtype.startsWith("complex") ? 2 : 1)] }).toArray();

  it.each(OPERANDS)("on %s", (_, options, runs, share) => {
    forAllStaged(writeCases({ dtypes, ...options }), runs, share, (example) => {
      const { source, bindings, bounds, op, value, expected, written } = example;
      const operand = { ...example.operand, data: example.operand.data.slice() };
      const storage = stored(operand);
      const write = () => tensor(operand).at(source, bindings)[inPlace(op)](tensor(value), { bounds });
      if ("errors" in expected) expectError(write, expected.errors);
      else write();
      slotsOf(operand).forEach((slot, n) => (storage[slot] = written[n]));
      deepStrictEqual(stored(operand), storage);
    });
  });
});

describe("a staged statement gives JavaScript's bits, and leaves the same in every operand's storage", () => {
  function check(texts, choose, run) {
    const source = randomStatement(texts, choose);
    const bindings = randomBindings(source, choose);
    const actual = effectsOf(bindings, (own) => run(source, own));
    const expected = inJavaScript(() => effectsOf(bindings, (own) => nd(source, own)));
    const label = `${source} with ${describeBindings(bindings)}`;
    expect(actual.summary, label).toBe(expected.summary);
    expected.storages.forEach((storage, k) => expectSameItems(actual.storages[k], storage, `${label}: array ${k}`));
  }

  it.each(Object.keys(STATEMENTS))("%s", (kind) => {
    forAllStaged(seeds, 70, 0.5, (_, choose) => check(STATEMENTS[kind], choose, nd));
  });

  it("compiled ahead of time", () => {
    const texts = [...STATEMENTS["lookups and masks"], ...STATEMENTS.writes].filter(
      (text) => !/FOLD|X|bincount/.test(text),
    );
    forAllStaged(seeds, 40, 0.5, (_, choose) => check(texts, choose, (source, own) => compiledAhead(source, own)(own)));
  });

  it("whole programs, whose operands overlap", () => {
    forAllStaged(seeds, 40, 0.5, (_, choose) => {
      const { source } = randomProgram(choose);
      const operands = randomOperands(choose, choose.of([3, 5, 9, 17, 22, 35]));
      const outcome = () => outcomeOf(operands, (bindings) => nd(source, bindings));
      deepStrictEqual(outcome(), inJavaScript(outcome), `${source}\nwith ${JSON.stringify(operands.layouts)}`);
    });
  });
});
