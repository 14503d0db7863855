/** Cells: the bits of one element in one, two or four words, and what they mean in each dtype. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import type { Encoding } from "../../../runtime/gpu/program.js";

/** A WGSL expression, and the encoding of its value. */
export interface Held {
  readonly code: string;
  readonly encoding: Encoding;
}

const FORMATS: Record<number, string> = { 2: "HALF", 4: "SINGLE", 8: "DOUBLE" };

export function wordsIn(dtype: DType): number {
  return Math.ceil(DTYPES[dtype].bytes / 4);
}

export function cellType(dtype: DType): string {
  return wordsIn(dtype) === 1 ? "u32" : `vec${wordsIn(dtype)}u`;
}

/** Code that loads the cell at position `at`, a WGSL variable. `word(k)` is the code for word `k` of the storage. */
export function loadCell(dtype: DType, word: (k: string) => string, at: string): string {
  const { bytes } = DTYPES[dtype];
  if (bytes < 4)
    return `extractBits(${word(`${at} / ${4 / bytes}`)}, u32(${at}) % ${4 / bytes} * ${8 * bytes}, ${8 * bytes})`;
  if (bytes === 4) return word(at);
  return `${cellType(dtype)}(${Array.from({ length: bytes / 4 }, (_, k) => word(`${bytes / 4} * ${at} + ${k}`)).join(", ")})`;
}

/** Decodes the number in `cell`, a WGSL variable. `lane` picks the real or the imaginary part of a complex one. */
export function numberIn(dtype: DType, cell: string, lane: number = 0): Held {
  const { kind, bytes } = DTYPES[dtype];
  if (kind === "bool") return { code: `(${cell} != 0)`, encoding: "bool" };
  if (kind === "complex")
    return bytes === 8
      ? { code: `${cell}.${"xy"[lane]}`, encoding: "f32" }
      : { code: `${cell}.${["xy", "zw"][lane]}`, encoding: "f64" };
  if (kind === "float")
    return { code: bytes === 2 ? `fromHalf(${cell})` : cell, encoding: bytes === 8 ? "f64" : "f32" };
  if (bytes === 8) return { code: kind === "int" ? `signed64(${cell})` : `vec3u(${cell}, 0)`, encoding: "wide" };
  if (dtype === "uint32") return { code: `vec3u(${cell}, 0, 0)`, encoding: "wide" };
  const code = kind === "int" && bytes < 4 ? `extractBits(i32(${cell}), 0, ${8 * bytes})` : `i32(${cell})`;
  return { code, encoding: "i32" };
}

function isFloat({ encoding }: Held): boolean {
  return encoding === "f32" || encoding === "f64";
}

function asReal(x: Held): string {
  if (!isFloat(x)) return `realOf(${asWide(x)})`;
  return x.encoding === "f32" ? `single(${x.code})` : `unpack(${x.code}, DOUBLE)`;
}

/** A float is truncated. */
export function asWide(x: Held): string {
  if (isFloat(x)) return `truncated(${asReal(x)})`;
  return x.encoding === "wide" ? x.code : `widen(${asI32(x)})`;
}

export function asI32(x: Held): string {
  if (x.encoding === "i32") return x.code;
  return x.encoding === "bool" ? `i32(${x.code})` : `i32(${asWide(x)}.x)`;
}

/** The bits of the nearest float of `bytes`. */
export function asFloatBits(x: Held, bytes: number): string {
  if (x.encoding === `f${8 * bytes}`) return x.code;
  return `pack(${asReal(x)}, ${FORMATS[bytes]})${bytes === 8 ? "" : ".x"}`;
}

/** Encodes an element as a cell. `parts` is one value, or two for a complex element, already cast to the dtype. */
export function cellOf(dtype: DType, parts: readonly Held[]): string {
  const [real] = parts;
  const { kind, bytes } = DTYPES[dtype];
  if (kind === "bool") return `u32(${real.code})`;
  if (kind === "complex") return `${cellType(dtype)}(${parts.map(({ code }) => code).join(", ")})`;
  if (kind === "float") return bytes === 2 ? `toHalf(${real.code})` : real.code;
  return bytes === 8 ? `${asWide(real)}.xy` : `(u32(${asI32(real)})${bytes < 4 ? ` & ${2 ** (8 * bytes) - 1}` : ""})`;
}
