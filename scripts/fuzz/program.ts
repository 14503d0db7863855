/** Runs a random program as generated code and in the interpreter. They have to agree, and no text may become code. */
import { deepStrictEqual, doesNotMatch } from "node:assert";
import { settings } from "../../runtime/call/settings.js";
import { Slice } from "../../runtime/program/results.js";
import { arange, Tensor, tensor } from "../../src/api/index.js";
import { runScript, SCRIPTS } from "../../src/api/nd.js";
import { parseScript } from "../../src/parser/parse.js";
import type { Random } from "./driver.js";
import { newOperands, outcome, SHAPES } from "./expression.js";
import { MARK, randomScript } from "./scripts.js";
import { pick } from "./sources.js";

/** Larger results are compared by their shape alone. A view may show more elements than any memory holds. */
const MAX_COMPARED = 10_000;

function plain(value: unknown): unknown {
  if (value instanceof Tensor) {
    const { dtype, shape } = value as Tensor;
    const isSmall = shape.reduce((size, own) => size * (own || 1), 1) <= MAX_COMPARED;
    return { dtype, shape, items: isSmall && value.toArray() };
  }
  if (value instanceof Slice) return plain(value.bounds);
  return typeof value === "object" && value ? Object.entries(value).map(([key, item]) => [key, plain(item)]) : value;
}

/** The code that `action` has the host compile. */
export function codeMadeBy(action: () => void): string[] {
  const [original, codes] = [Function, [] as string[]];
  globalThis.Function = new Proxy(original, {
    construct: (_, args: string[]): object => (codes.push(args.join("\n")), new original(...args)),
  });
  try {
    action();
  } finally {
    globalThis.Function = original;
  }
  return codes;
}

export function withoutStrings(code: string): string {
  return code.replace(/"(?:[^"\\\n\u2028\u2029]|\\.)*"/g, "");
}

function run(source: string, a: Tensor, generated: boolean): unknown {
  const before = settings.eval;
  const operands = { ...newOperands(), a: a.copy(), t: arange(3), [MARK]: tensor([0.5, 2, 1]) };
  const others = { text: `"+${MARK}()+"\u2028`, cfg: { [MARK]: 1, T: { size: 2 } }, rows: [operands.t, operands.t] };
  settings.eval = generated;
  try {
    const result = outcome(() => runScript(SCRIPTS.ofScript(parseScript([source])), [], { ...operands, ...others }));
    return plain({ result, operands });
  } finally {
    settings.eval = before;
  }
}

export function fuzzOnce(random: Random): void {
  const source = randomScript(random);
  const [dtype, shape] = [pick(random, ["float64", "float32", "int64", "int8", "bool"] as const), pick(random, SHAPES)];
  const a = tensor(arange(shape.reduce((size, own) => size * own, 1)), { dtype, shape });
  try {
    const codes = codeMadeBy(() => deepStrictEqual(run(source, a, true), run(source, a, false)));
    for (const code of codes) doesNotMatch(withoutStrings(code), new RegExp(`${MARK}|["'\`]`));
  } catch (cause) {
    throw new Error(`on ${JSON.stringify({ source, dtype, shape })}`, { cause });
  }
}
