/** Runs the ported lines that NumPy answered through the doors that do not call `nd`. */
import { expect, it } from "vitest";
import { IndexingError } from "../../runtime/errors/error.js";
import { compileProgram } from "../../src/aot/program.js";
import { explain, Tensor } from "../../src/api/index.js";
import { runOnce } from "../../src/io/paged/program.js";
import { parseScript } from "../../src/parser/parse.js";
import { load } from "../aot/support.js";
import { blocksOf } from "../support/blocks.js";
import { bindingsOf, differences, loadCases, outcomeOf, raises } from "./fixtures.js";

const cases = loadCases().filter(({ group }) => group === "lines");

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, own]) => [key, change(own)]));

const dependsOnValue = (outcome) =>
  outcome.error instanceof IndexingError && /structure of the program depends/.test(outcome.error.message);

it("on operands that are read in blocks", { timeout: 120_000 }, async () => {
  for (const example of cases.filter((own) => !raises(own))) {
    const bindings = bindingsOf(example);
    const paged = mapValues(bindings, (own) => (own instanceof Tensor && own.ndim > 0 ? blocksOf(own.copy()) : own));
    const { result, written } = await runOnce(parseScript([example.source]), paged);
    const after = { ...bindings, ...Object.fromEntries(written) };
    expect(differences(example, { value: result }, after, { ignoresViews: true }), example.source).toEqual([]);
  }
});

it("compiled ahead of time", { timeout: 120_000 }, () => {
  const typeOf = (own) =>
    own instanceof Tensor
      ? { dtype: own.dtype, shape: own.shape }
      : { dtype: Number.isInteger(own) ? "int64" : "float64", shape: [] };
  const isTyped = (own) => typeof own === "number" || (own instanceof Tensor && own.ndim > 0);
  const wrapped = (own) =>
    own?.strides
      ? new Tensor(own.data, own.dtype, own.shape, own.strides, own.offset)
      : Array.isArray(own)
        ? own.map(wrapped)
        : own?.constructor === Object
          ? mapValues(own, wrapped)
          : own;
  let count = 0;
  for (const example of cases) {
    const bindings = bindingsOf(example);
    if (!Object.values(bindings).every(isTyped)) continue;
    const outcome = outcomeOf(() =>
      wrapped(load(compileProgram(example.source, mapValues(bindings, typeOf)).code)(bindings)),
    );
    if (dependsOnValue(outcome)) continue;
    expect(differences(example, outcome, bindings), example.source).toEqual([]);
    count++;
  }
  expect(count).toBeGreaterThan(0.75 * cases.length);
});

it("explained", { timeout: 120_000 }, () => {
  const outcomes = cases
    .filter((own) => !raises(own))
    .map((example) => ({ source: example.source, ...outcomeOf(() => explain(example.source, bindingsOf(example))) }));
  expect(outcomes.filter((own) => "error" in own && !dependsOnValue(own))).toEqual([]);
  expect(outcomes.filter(dependsOnValue).length).toBeLessThan(0.1 * cases.length);
});
