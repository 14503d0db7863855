/** Programs with NumPy's answers, as `fixtures/make.py` records them, and how to hold a run against one. */
import { readFileSync } from "node:fs";
import { DTYPES, isDType, type DType } from "../../runtime/array/dtypes.js";
import { IndexingError, tensor, Tensor } from "../../src/api/index.js";

/** A value as `make.py` writes it. */
type Encoded = string | boolean | null | Encoded[] | { [key: string]: Encoded };

type Named = Readonly<Record<string, Encoded>>;

export interface ProgramCase {
  /** The name of the file, or of the sweep, that has its text. */
  readonly group: string;
  readonly source: string;
  readonly operands: Named;
  /** Its value, or "raises" and the name of Python's error. */
  readonly expected: Encoded;
  /** The operands that it changes, as they are afterwards. */
  readonly written: Named;
}

export type Outcome = { readonly value: unknown } | { readonly error: unknown };

/** A group's name, or a case. */
type Row = string | [source: string, expected: Encoded, written?: Named];

export function loadCases(file: URL | string = new URL("fixtures/cases.jsonl", import.meta.url)): ProgramCase[] {
  const [head, ...rows] = readFileSync(file, "utf8").trim().split("\n");
  const { operands } = JSON.parse(head) as { operands: Named };
  let group = "";
  return rows.flatMap((text) => {
    const row = JSON.parse(text) as Row;
    if (typeof row === "string") return ((group = row), []);
    const [source, expected, written = {}] = row;
    const names = [...new Set(source.match(/(?<![.\w])\w+/g))].filter((name) => Object.hasOwn(operands, name));
    return {
      group,
      source,
      operands: Object.fromEntries(names.map((name) => [name, operands[name]])),
      expected,
      written,
    };
  });
}

export function raises({ expected }: ProgramCase): boolean {
  return typeof expected === "string" && expected.startsWith("raises");
}

function numberOf(text: string): number {
  return Number(text.replace("inf", "Infinity"));
}

function integerOf(text: string): number | bigint {
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}

function arrayOf(dtype: DType, shape: number[], texts: readonly string[]): Tensor {
  const items =
    DTYPES[dtype].lanes === 2
      ? texts.flatMap((text, k) => (k % 2 ? [] : { re: numberOf(text), im: numberOf(texts[k + 1]) }))
      : texts.map(dtype.includes("int") ? integerOf : numberOf);
  return tensor(items, { dtype }).reshape(shape);
}

const ARRAY = /^(\w+)\[([\d,]*)\](?:@(\w+))?/;

function decode(value: Encoded): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (value === null || typeof value === "boolean") return value;
  if (typeof value === "object")
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, decode(item)]));
  const [head, ...texts] = value.split(" ");
  const [, dtype, shape] = ARRAY.exec(head) ?? [];
  if (isDType(dtype)) return arrayOf(dtype, shape ? shape.split(",").map(Number) : [], texts);
  if (head === "complex") return { re: numberOf(texts[0]), im: numberOf(texts[1]) };
  return head === "text" ? texts.join(" ") : (head === "int" ? integerOf : numberOf)(texts[0]);
}

/** New values for one run, which may write to them. */
export function bindingsOf({ operands }: ProgramCase): Record<string, unknown> {
  return decode(operands) as Record<string, unknown>;
}

export function outcomeOf(run: () => unknown): Outcome {
  try {
    return { value: run() };
  } catch (error) {
    return { error };
  }
}

/** A program with none of these has to give NumPy's bits. The others may be a few roundings off. */
const ROUNDS_FREELY =
  /\*\*|@|\dj|\bc(?:8|16)\b|complex|sum|prod|mean|average|var|std|norm|dot|inner|matmul|\bb?mm\b|trace|reduce\b|cov|corr|conv|trapez|pow|exp(?!and)|log(?!i)|sin|cos|tan|cbrt|hypot|angle|sigmoid|softmax|space|han|hamm|black|interp|weights/;

const PRECISIONS: Readonly<Record<string, number>> = { float16: 4e-3, float32: 4e-6, complex64: 4e-6 };

function partsOf(item: unknown): unknown[] {
  return typeof item === "object" && item !== null ? Object.values(item) : [item];
}

/** The parts of a complex number are held to the size of the larger one. */
function isNear(actual: unknown, expected: unknown, tolerance: number): boolean {
  const [got, wanted] = [partsOf(actual), partsOf(expected)] as number[][];
  const scale = Math.max(0.1, ...wanted.filter(Number.isFinite).map(Math.abs));
  const isNearPart = (part: number, k: number): boolean =>
    Object.is(got[k], part) ||
    (tolerance > 0 && typeof got[k] === "number" && Math.abs(got[k] - part) <= tolerance * scale);
  return got.length === wanted.length && wanted.every(isNearPart);
}

/** All that can be seen of a value, as text. Two runs gave the same bits if their texts are the same. */
export function textOf(value: unknown): string {
  if (value instanceof Tensor) return `${value.dtype}[${value.shape.join()}] ${textOf(itemsOf(value))}`;
  if (Array.isArray(value)) return `[${value.map(textOf).join(", ")}]`;
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  if (typeof value === "object" && value !== null) return textOf(Object.entries(value));
  return Object.is(value, -0) ? "-0" : String(value);
}

function itemsOf(array: Tensor): unknown[] {
  return [array.toArray()].flat(array.ndim);
}

export interface Leeway {
  /** For a door that gives copies. */
  readonly ignoresViews?: boolean;
  /** The least relative error that floats are allowed. */
  readonly tolerance?: number;
}

/** How a run differs from NumPy's: in its value or error, in which results are views, and in what it wrote to `bindings`. */
export function differences(
  example: ProgramCase,
  outcome: Outcome,
  bindings: Readonly<Record<string, unknown>>,
  { ignoresViews = false, tolerance = 0 }: Leeway = {},
): string[] {
  const isRough = ROUNDS_FREELY.test(example.source);
  const toleranceOf = (dtype: string): number =>
    /int|bool/.test(dtype) ? 0 : Math.max(tolerance, isRough ? (PRECISIONS[dtype] ?? 1e-13) : 0);

  const compareArray = (path: string, actual: unknown, expected: string, seesViews: boolean): string[] => {
    const wanted = decode(expected) as Tensor;
    const isAlike =
      actual instanceof Tensor && actual.dtype === wanted.dtype && actual.shape.join() === wanted.shape.join();
    const items = isAlike ? itemsOf(actual) : [];
    if (!isAlike || !itemsOf(wanted).every((item, k) => isNear(items[k], item, toleranceOf(wanted.dtype))))
      return [`${path} is ${textOf(actual)}, not ${textOf(wanted)}`];
    const isBase = (name: string): boolean =>
      bindings[name] instanceof Tensor && bindings[name].data.buffer === actual.data.buffer;
    const [base, wantedBase] = [Object.keys(bindings).find(isBase), ARRAY.exec(expected)?.[3]];
    if (!seesViews || actual.size === 0 || base === wantedBase) return [];
    return [`${path} is a view of ${base ?? "nothing"}, not of ${wantedBase ?? "nothing"}`];
  };
  const compare = (path: string, actual: unknown, expected: Encoded, seesViews: boolean): string[] => {
    if (typeof expected === "string" && ARRAY.test(expected)) return compareArray(path, actual, expected, seesViews);
    const wrong = (): string[] => [`${path} is ${textOf(actual)}, not ${JSON.stringify(expected)}`];
    if (typeof expected !== "object" || expected === null) {
      const isFloat = /^(?:float|complex) /.test(String(expected));
      return isNear(actual ?? null, decode(expected), isFloat ? toleranceOf("float64") : 0) ? [] : wrong();
    }
    if (typeof actual !== "object" || Object.keys(actual ?? 0).join() !== Object.keys(expected).join()) return wrong();
    return Object.entries(expected).flatMap(([key, item]) =>
      compare(`${path}[${key}]`, (actual as Record<string, unknown>)[key], item, seesViews),
    );
  };

  const after = Object.entries({ ...example.operands, ...example.written });
  const writes = after.flatMap(([name, value]) => compare(name, bindings[name], value, false));
  if ("error" in outcome)
    return raises(example) && outcome.error instanceof IndexingError ? writes : [`it throws ${textOf(outcome.error)}`];
  if (raises(example)) return [`it gives ${textOf(outcome.value)}, but NumPy ${example.expected as string}`];
  return [...compare("the result", outcome.value, example.expected, !ignoresViews), ...writes];
}
