/** Holds programs against what NumPy gave for them. */
import { afterEach, describe, expect, it, vi } from "vitest";
import { configure, nd, type Tensor } from "../../src/api/index.js";
import { functions } from "../../src/lower/functions/table.js";
import { bindingsOf, differences, loadCases, outcomeOf, raises, textOf, type ProgramCase } from "./fixtures.js";

const cases = loadCases();

/** A text is compiled once, so the interpreter gets one with a space more. */
function run(example: ProgramCase, mayEval: boolean): { wrong: string[]; bits: string } {
  configure({ eval: mayEval });
  const bindings = bindingsOf(example);
  const outcome = outcomeOf(() => nd(mayEval ? example.source : `${example.source} `, bindings));
  return { wrong: differences(example, outcome, bindings), bits: textOf(["value" in outcome && outcome, bindings]) };
}

afterEach(() => {
  configure({ eval: true });
  vi.restoreAllMocks();
});

describe.each([...new Set(cases.map(({ group }) => group))])("%s", (group) => {
  it("give NumPy's answers, and the same bits with and without generated code", { timeout: 120_000 }, () => {
    const faults = cases
      .filter((example) => example.group === group)
      .flatMap((example) => {
        const [generated, interpreted] = [run(example, true), run(example, false)];
        const apart = generated.bits === interpreted.bits ? [] : [`the interpreter gives ${interpreted.bits}`];
        return [...new Set([...generated.wrong, ...interpreted.wrong, ...apart])].map(
          (fault) => `${example.source}: ${fault}`,
        );
      });
    expect(faults).toEqual([]);
  });
});

it("runs a case both ways", () => {
  const generate = vi.spyOn(globalThis, "Function");
  const example = { ...cases[0], source: `${cases[0].source} # again` };
  run(example, false);
  expect(generate).not.toHaveBeenCalled();
  run(example, true);
  expect(generate).toHaveBeenCalled();
});

it("has a case with a value for every function", () => {
  const text = cases.flatMap((example) => (raises(example) ? [] : example.source)).join("\n");
  const calls = new Set(text.match(/(?:\b(?:np|math|torch)(?:\.\w+)*)?\.?\w+(?=[([])/g));
  const names = [...functions().keys()].filter((name) => !name.startsWith("_"));
  expect(names.filter((name) => !calls.has(name.replace("[]", "")))).toEqual([]);
});

it.each([
  ["rising", "i"],
  ["falling", "-i"],
  ["equal", "i * 0"],
  ["rising, then falling", "np.minimum(i, n - i)"],
  ["scattered", "i * 7919 % 1009"],
])("sorts a long row of %s keys, and keeps equal ones in order", (_, formula) => {
  const [keys, order] = nd<Tensor[]>(`i = np.arange(n); keys = ${formula}; keys, keys.argsort()`, { n: 200_000 }).map(
    ({ data }) => Array.from(data as BigInt64Array, Number),
  );
  const expected = keys.map((_, k) => k).sort((a, b) => keys[a] - keys[b]);
  expect(order.findIndex((place, k) => place !== expected[k])).toBe(-1);
});

it("finds the unique rows of a wide table", () => {
  const { shape } = nd("np.unique(np.arange(20_000).reshape(10, 2000) % 3, axis=0)");
  expect(shape).toEqual([3, 2000]);
});
