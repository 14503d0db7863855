/** Cells: the bits of one element in one, two or four words, and what they mean in each dtype. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import type { Encoding } from "../../../runtime/gpu/program.js";
import type { Range } from "../../ir/term.js";

/** A WGSL expression, and the encoding of its value. */
export interface Held {
  readonly code: string;
  readonly encoding: Encoding;
}

export function wordsIn(dtype: DType): number {
  return Math.ceil(DTYPES[dtype].bytes / 4);
}

export function cellType(dtype: DType): string {
  return wordsIn(dtype) === 1 ? "u32" : `vec${wordsIn(dtype)}u`;
}

/** Code that loads the cell at position `at`, a WGSL variable. `word(k)` is the code for word `k` of the storage. */
export function loadCell(dtype: DType, word: (k: string) => string, at: string): string {
  const { bytes } = DTYPES[dtype];
  if (bytes < 4) {
    const packed = 4 / bytes;
    const shift = `((u32(${at}) & ${packed - 1}) << ${Math.log2(8 * bytes)})`;
    return `((${word(`(${at} >> ${Math.log2(packed)})`)} >> ${shift}) & ${2 ** (8 * bytes) - 1})`;
  }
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
  const code = kind === "int" && bytes < 4 ? `signed${8 * bytes}(${cell})` : `i32(${cell})`;
  return { code, encoding: "i32" };
}

/** A float is truncated. */
export function asWide(x: Held): string {
  if (x.encoding === "f32") return `wideOfSingle(${x.code})`;
  if (x.encoding === "f64") return `wideOfDouble(${x.code})`;
  return x.encoding === "wide" ? x.code : `widen(${asI32(x)})`;
}

/** The low 32 bits. A float is truncated. */
export function asI32(x: Held): string {
  if (x.encoding === "i32") return x.code;
  if (x.encoding === "f32") return `intOfSingle(${x.code})`;
  return x.encoding === "bool" ? `i32(${x.code})` : `i32(${asWide(x)}.x)`;
}

/** The low 32 bits of an integer, as a u32. */
export function asWord(x: Held): string {
  return x.encoding === "wide" ? `${x.code}.x` : `u32(${asI32(x)})`;
}

export function fitsWord({ min, max }: Range): boolean {
  return min >= 0 && max < 2 ** 32;
}

/** The bits of the nearest float. The range of an integer, if it is known, may allow a shorter way. */
export function asFloatBits(x: Held, encoding: "f32" | "f64", range?: Range): string {
  if (x.encoding === encoding) return x.code;
  if (x.encoding === "f32") return `doubleOfSingle(${x.code})`;
  if (x.encoding === "f64") return `singleOfDouble(${x.code})`;
  const format = encoding === "f32" ? "single" : "double";
  if (encoding === "f32" && range && Math.max(-range.min, range.max) <= 2 ** 24) return `singleOfSmall(${asI32(x)})`;
  if (range && fitsWord(range)) return `${format}OfWord(${asWord(x)})`;
  return x.encoding === "wide" ? `${format}OfWide(${x.code})` : `${format}OfInt(${asI32(x)})`;
}

/** Encodes an element as a cell. `parts` is one value, or two for a complex element, already cast to the dtype. */
export function cellOf(dtype: DType, parts: readonly Held[]): string {
  const [real] = parts;
  const { kind, bytes } = DTYPES[dtype];
  if (kind === "bool") return `u32(${real.code})`;
  if (kind === "complex") return `${cellType(dtype)}(${parts.map(({ code }) => code).join(", ")})`;
  if (kind === "float") return bytes === 2 ? `toHalf(${real.code})` : real.code;
  if (bytes === 8) return `${asWide(real)}.xy`;
  return bytes === 4 ? asWord(real) : `(${asWord(real)} & ${2 ** (8 * bytes) - 1})`;
}
