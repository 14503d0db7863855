/** The data types of both versions of Zarr as ours. */
import { isDType, type DType } from "../../../runtime/array/dtypes.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import { quoted } from "../errors.js";
import type { Json } from "../json/parse.js";
import { descriptorOf, parseDescriptor, type Descriptor } from "../npy/descriptor.js";
import { badField, namedOf, type Named } from "./fields.js";

/** `itemBytes` is 0 where the elements have no fixed size. */
export interface DataType extends Descriptor {
  /** What zarrita calls it, such as `float32` or `v2:U5`. */
  readonly name: string;
  readonly holds: "numbers" | "text" | "bytes" | "objects";
}

/** The names of both versions for what has no dtype here. */
const REFUSED: readonly (readonly [pattern: RegExp, what: string])[] = [
  [/^[<>|=]?M8|datetime64/, "dates (datetime64)"],
  [/^[<>|=]?m8|timedelta64/, "durations (timedelta64)"],
  [/^struct/, "structured elements"],
  [/^[<>|=]?V\d|^r\d+$|^raw_bytes$/, "raw bytes"],
  [/^[<>|=]?(f12|f16|c24|c32)$/, "long doubles"],
];

/** The types of version 3 whose elements have no fixed size. `v2:object` is what `zarr.create` of zarrita writes. */
const VARIABLE: ReadonlyMap<string, DataType["holds"]> = new Map([
  ["string", "text"],
  ["bytes", "bytes"],
  ["variable_length_bytes", "bytes"],
  ["v2:object", "objects"],
]);

/** NumPy's letter for each type of string with a fixed size, and the bytes in one character. */
const FIXED: ReadonlyMap<string, readonly [letter: string, unitBytes: number]> = new Map([
  ["fixed_length_utf32", ["U", 4]],
  ["null_terminated_bytes", ["S", 1]],
]);

/** Version 2 has one dtype for all objects. The codec says what they are. */
const OBJECT_CODECS: ReadonlyMap<string, DataType["holds"]> = new Map([
  ["numcodecs.vlen-utf8", "text"],
  ["numcodecs.vlen-bytes", "bytes"],
]);

export function unsupportedType(name: string): IndexingError {
  const what = REFUSED.find(([pattern]) => pattern.test(name))?.[1];
  const cause = `the Zarr data type ${quoted(name)} is not supported`;
  return new IndexingError("unsupported", cause, undefined, what && `no dtype holds ${what}`);
}

/** Little-endian, which is what codecs write unless they say otherwise. */
export function numberType(dtype: DType): DataType {
  return { ...descriptorOf(dtype), name: dtype, holds: "numbers" };
}

function variableType(name: string, holds: DataType["holds"]): DataType {
  return { name, dtype: "object", holds, itemBytes: 0, unitBytes: 0, swapped: false };
}

/** A type as NumPy writes it, such as `<f4`. */
export function numpyType(descr: Json | undefined, codecs: readonly Named[] = []): DataType {
  if (Array.isArray(descr)) throw unsupportedType("structured");
  if (typeof descr !== "string") throw badField("the dtype", descr);
  if (descr === "|O") return variableType("v2:object", OBJECT_CODECS.get(codecs[0]?.name) ?? "objects");
  let descriptor: Descriptor;
  try {
    descriptor = parseDescriptor(descr);
  } catch {
    throw unsupportedType(descr);
  }
  const { dtype, itemBytes, unitBytes } = descriptor;
  if (dtype !== "object") return { ...descriptor, name: dtype, holds: "numbers" };
  const [letter, holds] = unitBytes === 1 ? (["S", "bytes"] as const) : (["U", "text"] as const);
  return { ...descriptor, name: `v2:${letter}${itemBytes / unitBytes}`, holds };
}

/** The `data_type` of version 3, or a `dtype` of zarrita's. */
export function namedType(value: Json | undefined): DataType {
  const { name, configuration } = namedOf("the data type", value);
  if (isDType(name) && name !== "object") return numberType(name);
  if (/^v2:[US]\d+$/.test(name)) return numpyType(`<${name.slice(3)}`);
  const [holds, fixed] = [VARIABLE.get(name), FIXED.get(name)];
  if (holds) return variableType(name, holds);
  if (!fixed) throw unsupportedType(name);
  const [[letter, unitBytes], bytes] = [fixed, configuration.length_bytes];
  if (typeof bytes !== "number" || bytes < 0 || bytes % unitBytes !== 0) throw badField("length_bytes", bytes);
  return numpyType(`<${letter}${bytes / unitBytes}`);
}
