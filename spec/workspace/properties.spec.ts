/** Random jobs in place, cut into tiny tiles, against plain JavaScript on ordinary arrays. */
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { nd } from "../../src/api/index.js";
import { workspace } from "../../src/workspace/index.js";
import { cases, forAll } from "../support/cases.js";
import { ALL_DTYPES } from "../support/operands.js";
import { seeded } from "../support/random.js";
import {
  compiledAhead,
  describeBindings,
  effectsOf,
  randomBindings,
  randomStatement,
  STATEMENTS,
} from "../support/statements.js";
import { shareAll, watching } from "../support/threads.js";
import { expectSameItems, inJavaScript, stageAll, withSettings } from "../support/wasm.js";
import { inPlace, writeCases } from "../support/writes.js";

const seeds = fc.noShrink(fc.noBias(fc.nat()));
const spaces = await Promise.all([1, 3].map((threads) => workspace({ bytes: 2 ** 24, threads })));
afterAll(() => spaces.forEach((w) => w.dispose()));

/** `caseOf` gives operands, a call on them and a label. Some operands are left in ordinary memory. */
function forAllInPlace(arbitrary, runs, caseOf) {
  let [ranInPlace, wereShared] = [0, 0];
  forAll(fc.tuple(arbitrary, seeds), runs, ([example, seed]) => {
    const choose = seeded(seed);
    const [bindings, call, label] = caseOf(example, choose);
    const w = spaces[choose.oneIn(4) ? 0 : 1];
    stageAll();
    shareAll(choose);
    const copy = (data) => (choose.oneIn(6) ? data.slice() : w.tensor(data).data);
    const { watched, seen } = watching(call, choose.oneIn(2) ? choose : undefined);
    const result = withSettings({ eval: !choose.oneIn(8) }, () => w.scope(() => effectsOf(bindings, watched, copy)));
    const expected = inJavaScript(() => effectsOf(bindings, call));
    expect(result.summary, label).toBe(expected.summary);
    expected.storages.forEach((storage, k) => expectSameItems(result.storages[k], storage, `${label}: array ${k}`));
    ranInPlace += Number(seen.inPlace > 0);
    wereShared += Number(seen.posted > 1);
  });
  expect(ranInPlace / runs).toBeGreaterThan(0.3);
  expect(wereShared / runs).toBeGreaterThan(0.05);
}

describe("a workspace changes no result, no error and no operand", () => {
  const statement = (texts, choose, compile) => {
    const source = randomStatement(texts, choose);
    const bindings = randomBindings(source, choose);
    return [bindings, compile(source, bindings), `${source} with ${describeBindings(bindings)}`];
  };

  it.each(Object.keys(STATEMENTS))("%s", (kind) => {
    forAllInPlace(seeds, 50, (_, choose) => statement(STATEMENTS[kind], choose, (source) => (own) => nd(source, own)));
  });

  it("modules that were compiled ahead of time", () => {
    const texts = STATEMENTS["lookups and masks"].filter((text) => !/X/.test(text));
    forAllInPlace(seeds, 20, (_, choose) => statement(texts, choose, compiledAhead));
  });

  const options = {
    dtypes: ALL_DTYPES.filter((dtype) => dtype !== "object"),
    bounds: ["raise", "clip", "wrap", "fill"],
  };

  it("reads", () => {
    forAllInPlace(cases(options), 80, ({ source, operand, bindings, bounds }) => [
      { operand },
      (own) => own.operand.idx(source, bindings, { bounds }).copy(),
      source,
    ]);
  });

  it("updates", () => {
    forAllInPlace(writeCases(options), 80, ({ source, operand, bindings, bounds, op, value }) => [
      { operand, value },
      (own) => own.operand.at(source, bindings)[inPlace(op)](own.value, { bounds }),
      source,
    ]);
  });
});
