/** Fill values, in each way that metadata spells them. */
import { allocate, allocateZeros } from "../../../runtime/array/allocate.js";
import { DTYPES, integerRange, isInteger, type DType, type Storage } from "../../../runtime/array/dtypes.js";
import { readElement } from "../../../runtime/array/elements.js";
import { fillOf } from "../../../runtime/call/output.js";
import type { Json } from "../json/parse.js";
import { hostOrder } from "../npy/byte-order.js";
import { numberType, type DataType } from "./data-types.js";
import { decodeByteStrings, fromBytes, viewBytes } from "./elements.js";
import { badField } from "./fields.js";

const FLOATS: Readonly<Record<number, DType | undefined>> = { 2: "float16", 4: "float32", 8: "float64" };

const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const INFINITY = /^[-+]?inf(?:inity)?$/i;
const HEX = /^0x(?:[\da-f]{4}|[\da-f]{8}|[\da-f]{16})$/i;
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

/** Hex gives the bits of a float, and its length says of which. A NaN of the array's own dtype keeps its bits. */
function parseHex(text: string, dtype: DType): Storage {
  const bytes = Uint8Array.from(text.slice(2).match(/../g)!, (pair) => parseInt(pair, 16));
  const own = FLOATS[bytes.length]!;
  const data = fromBytes(bytes, { ...numberType(own), swapped: hostOrder() !== ">" });
  return own === dtype ? data : fillOf(dtype, readElement(data, own, 0));
}

function parseFloatValue(value: Json, dtype: DType): Storage | undefined {
  if (typeof value !== "string") return typeof value === "object" ? undefined : fillOf(dtype, value);
  if (HEX.test(value)) return parseHex(value, dtype);
  if (INFINITY.test(value)) return fillOf(dtype, value[0] === "-" ? -Infinity : Infinity);
  return DECIMAL.test(value) || /^nan$/i.test(value) ? fillOf(dtype, Number(value)) : undefined;
}

function parseComplex(value: Json, dtype: DType): Storage | undefined {
  const given = Array.isArray(value) ? value : [value, 0];
  const [re, im] = given.map((part) => parseFloatValue(part, FLOATS[DTYPES[dtype].bytes / 2]!));
  if (given.length !== 2 || !re || !im) return undefined;
  const data = allocateZeros(dtype, 1);
  const bytes = viewBytes(data as ArrayBufferView);
  [re, im].forEach((part, k) => bytes.set(viewBytes(part as ArrayBufferView), (k * bytes.length) / 2));
  return data;
}

function parseInteger(value: Json, dtype: DType): Storage | undefined {
  const isWhole = typeof value === "string" ? /^[-+]?\d{1,20}$/.test(value) : Number.isInteger(Number(value));
  if (typeof value === "object" || !isWhole) return undefined;
  const [whole, [least, past]] = [BigInt(value), isInteger(dtype) ? integerRange(dtype) : [-Infinity, Infinity]];
  return whole >= least && whole < past ? fillOf(dtype, whole) : undefined;
}

/** One number of a numeric dtype, as storage. `what` names it in the error. */
export function parseNumber(what: string, value: Json, dtype: DType): Storage {
  const { kind } = DTYPES[dtype];
  const data = (kind === "float" ? parseFloatValue : kind === "complex" ? parseComplex : parseInteger)(value, dtype);
  if (!data) throw badField(`${what} of ${dtype}`, value);
  return data;
}

/** As NumPy stores a string of a fixed size: cut to that, and with no NUL at its end. */
function fitted<T>(characters: T[], nul: T, { itemBytes, unitBytes }: DataType): T[] {
  if (unitBytes === 0) return characters;
  const kept = characters.slice(0, itemBytes / unitBytes);
  return kept.slice(0, kept.findLastIndex((character) => character !== nul) + 1);
}

/** Bytes are in base64. Early writers left them as text, so what is not base64 is taken as that. */
function parseString(text: string, type: DataType, hasBase64: boolean): string {
  if (type.holds === "text") return fitted([...text], "\0", type).join("");
  const isBase64 = hasBase64 && text.length % 4 === 0 && BASE64.test(text);
  const bytes = isBase64 ? Array.from(atob(text), (byte) => byte.charCodeAt(0)) : [...new TextEncoder().encode(text)];
  return decodeByteStrings([Uint8Array.from(fitted(bytes, 0, type))])[0];
}

/** One element. Null stands for zero, or for the empty string. */
export function parseFill(value: Json, type: DataType, hasBase64: boolean): Storage {
  const { dtype, holds } = type;
  if (holds === "objects") return [value];
  if (holds === "numbers") return parseNumber("the fill value", value ?? 0, dtype);
  if (holds === "bytes" && Array.isArray(value) && value.every((byte) => byte === (Number(byte) & 255))) {
    return decodeByteStrings([Uint8Array.from(fitted(value as number[], 0, type))]);
  }
  if (typeof value === "object" && value !== null) throw badField("the fill value of strings", value);
  return [parseString(String(value ?? ""), type, hasBase64)];
}

/** `count` copies of one element, bit for bit. */
export function repeat(element: Storage, dtype: DType, count: number): Storage {
  const data = allocate(dtype, count);
  if (Array.isArray(data)) return data.fill(element[0]);
  const [bytes, first] = [viewBytes(data), viewBytes(element as ArrayBufferView)];
  bytes.set(first);
  for (let done = first.length; done < bytes.length; done *= 2) bytes.copyWithin(done, 0, done);
  return data;
}
