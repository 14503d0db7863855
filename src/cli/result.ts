/** What `ndidx run` gives: an array, or for a program also Python's other values. Each as text, as JSON and as a file. */
import type { DType } from "../../runtime/array/dtypes.js";
import { fromNested } from "../../runtime/array/nested.js";
import type { Strided } from "../../runtime/array/strided.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { naming } from "../io/errors.js";
import { encodeJson } from "../io/json/write.js";
import { encoderOf } from "../io/node/encode.js";
import { extensionOf } from "../io/node/formats.js";
import { archivePieces } from "../io/npz.js";
import type { Outcome } from "../io/paged/program.js";
import { describe, type Value } from "../lower/value.js";
import { formatArray } from "../print/array.js";
import { numberText } from "./numbers.js";

export type Result =
  /** An archive holds it under its `name`. A `number` is one of Python's. */
  | { readonly kind: "array" | "number"; readonly array: Strided; readonly name?: string }
  | { readonly kind: "text"; readonly text: string | null }
  | { readonly kind: "tuple" | "list" | "dict"; readonly entries: readonly (readonly [string, Result])[] };

function numberOf(number: unknown, dtype: DType): Strided {
  const isHuge = typeof number === "bigint" && BigInt.asIntN(64, number) !== number;
  return fromNested(number, isHuge ? "object" : dtype);
}

/** JavaScript's value does not show whether a number is a float, or an array a tuple. What it was lowered from does. */
function convert(value: Value, given: unknown): Result {
  const part = (key: string | number, item: Value): Result => convert(item, (given as Record<string, unknown>)[key]);
  switch (value.kind) {
    case "array":
      return value.form === "number"
        ? { kind: "number", array: numberOf(given, value.dtype) }
        : { kind: "array", array: given as Strided };
    case "series":
      return { kind: "array", array: fromNested(given, value.array.dtype) };
    case "tuple":
    case "list":
      return { kind: value.kind, entries: value.items.map((item, k) => [`arr_${k}`, part(k, item)]) };
    case "dict":
      return { kind: "dict", entries: [...value.entries].map(([key, item]) => [key, part(key, item)]) };
    case "dtype":
    case "string":
    case "none":
      return { kind: "text", text: given as string | null };
    default:
      throw new IndexingError("value", `${describe(value)} can be neither printed nor saved`);
  }
}

/** The program's value. If it has none, the operand that it wrote to, or a dict of those. */
export function resultOf({ value, result, written }: Outcome): Result {
  if (value) return convert(value, result);
  const entries = [...written].map(([name, array]): [string, Result] => [name, { kind: "array", array, name }]);
  if (entries.length > 0) return entries.length === 1 ? entries[0][1] : { kind: "dict", entries };
  const summary = "the program has no value, and writes to no operand";
  throw new IndexingError("value", summary, undefined, "end it with the name or the expression that you want");
}

/** Numbers and texts stand on one line, as in Python. Arrays get a line with their name or number above them. */
export function resultText(result: Result): string {
  if (result.kind === "text") return result.text ?? "None";
  if ("array" in result) return result.kind === "array" ? formatArray(result.array) : numberText(result.array);
  const { kind, entries } = result;
  const texts = entries.map(([, item]) => resultText(item));
  if (kind !== "dict" && entries.every(([, item]) => item.kind === "number" || item.kind === "text"))
    return kind === "list" ? `[${texts.join(", ")}]` : `(${texts.join(", ")}${texts.length === 1 ? "," : ""})`;
  const lines = texts.map((text, k) => {
    const label = kind === "dict" ? entries[k][0] : k;
    return text.includes("\n") ? `${label}:\n${text.replace(/^(?=.)/gm, "  ")}` : `${label}: ${text}`;
  });
  return lines.join("\n") || "{}";
}

function* jsonOf(result: Result): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  if ("array" in result) return void (yield* encodeJson(result.array, ""));
  if (result.kind === "text") return void (yield encoder.encode(JSON.stringify(result.text)));
  const isDict = result.kind === "dict";
  yield encoder.encode(isDict ? "{" : "[");
  for (const [k, [key, item]] of result.entries.entries()) {
    yield encoder.encode((k > 0 ? "," : "") + (isDict ? `${JSON.stringify(key)}:` : ""));
    yield* jsonOf(item);
  }
  yield encoder.encode(isDict ? "}" : "]");
}

/** Each array and each number is `{ "dtype", "shape", "values" }`. */
export function* resultJson(result: Result): Generator<Uint8Array> {
  yield* jsonOf(result);
  yield new TextEncoder().encode("\n");
}

/** Of Python's numbers, the widest first. */
const NUMBER_DTYPES: readonly DType[] = ["complex128", "float64", "int64", "bool"];

/** As in `np.savez`, a tuple of numbers is one array. What is nested otherwise gets names such as `boxes/arr_0`. */
function membersOf(name: string, result: Result): [string, Strided][] {
  if ("array" in result) return [[name, result.array]];
  if (result.kind === "text")
    throw new IndexingError(
      "value",
      `${name} is ${resultText(result)}, and an archive holds only arrays`,
      undefined,
      "write the result to .json",
    );
  const numbers = result.entries.flatMap(([, item]) => (item.kind === "number" ? item.array : []));
  if (result.kind === "dict" || numbers.length < result.entries.length)
    return result.entries.flatMap(([key, item]) => membersOf(`${name}/${key}`, item));
  const dtype = NUMBER_DTYPES.find((own) => numbers.some((number) => number.dtype === own));
  const items = numbers.map((number) => number.item());
  return [[name, fromNested(items, dtype)]];
}

function archiveOf(entries: readonly (readonly [string, Result])[]): Iterable<Uint8Array> {
  const members = new Map<string, Strided>();
  for (const [name, array] of entries.flatMap(([key, item]) => membersOf(key, item))) {
    if (members.has(name))
      throw new IndexingError("value", `two arrays would be named ${name}`, undefined, "change a key");
    members.set(name, array);
  }
  return archivePieces([...members], false);
}

/** In the format that the path's extension names. Without one, an array is `.npy` and several are `.npz`. */
export function resultFile(result: Result, path: string): Iterable<Uint8Array> {
  const extension = extensionOf(path);
  if (extension === "json") return resultJson(result);
  if ("array" in result && !(result.name && extension === "npz")) return encoderOf(path)(result.array);
  if (result.kind === "text" || (extension ?? "npz") !== "npz") {
    const [what, fix] = result.kind === "text" ? [resultText(result), ".json"] : [`a ${result.kind}`, ".npz or .json"];
    throw new IndexingError(
      "value",
      `${path}: the result is ${what}, and not one array`,
      undefined,
      `write it to ${fix}`,
    );
  }
  const entries = "entries" in result ? result.entries : [[result.name as string, result] as const];
  return naming(path, () => archiveOf(entries));
}
