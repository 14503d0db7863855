/**
 * Python's arithmetic. An integer is a number while a number holds it exactly and a bigint beyond, so it never
 * wraps around and costs little in the usual case.
 */
import { IndexingError, type Place } from "../errors/error.js";
import { fromHalf, toHalf } from "./float16.js";

export type Int = number | bigint;

const SAFE = Number.MAX_SAFE_INTEGER;

/** Python's own limit on an integer as text. Here it holds for results too, so that no product takes long. */
export const MAX_DIGITS = 4300;

export function tooManyDigits(place?: Place): IndexingError {
  return new IndexingError("limit", `an integer has at most ${MAX_DIGITS} digits`, place);
}

let tooLong: bigint | undefined;

export function toInt(x: Int): Int {
  if (x >= -SAFE && x <= SAFE) return Number(x);
  tooLong ??= 10n ** BigInt(MAX_DIGITS);
  if ((x < 0 ? -x : x) >= tooLong) throw tooManyDigits();
  return BigInt(x);
}

/** NaN and infinities arrive from what is never used: a lookup that `bounds: "fill"` discards, a size that is refused. */
function big(x: Int): bigint {
  return typeof x === "bigint" ? x : BigInt(Number.isFinite(x) ? x : 1);
}

export function add(x: Int, y: Int): Int {
  return typeof x === "number" && typeof y === "number" && Math.abs(x + y) <= SAFE ? x + y : toInt(big(x) + big(y));
}

export function subtract(x: Int, y: Int): Int {
  return add(x, -y);
}

export function multiply(x: Int, y: Int): Int {
  return typeof x === "number" && typeof y === "number" && Math.abs(x * y) <= SAFE ? x * y + 0 : toInt(big(x) * big(y));
}

/** Rounds towards minus infinity. A divisor of 0 gives 0, as it does on NumPy's arrays. */
export function floorDivide(x: Int, y: Int): Int {
  if (!y) return 0;
  if (typeof x === "number" && typeof y === "number") return Math.floor(x / y) + 0;
  const [n, d] = [big(x), big(y)];
  return toInt(n / d - (n % d && n < 0 !== d < 0 ? 1n : 0n));
}

/** Has the divisor's sign. A divisor of 0 gives 0. */
export function modulo(x: Int, y: Int): Int {
  if (!y) return 0;
  if (typeof x === "number" && typeof y === "number" && Math.abs(x) + Math.abs(y) <= SAFE)
    return x - Math.floor(x / y) * y;
  const divisor = big(y);
  return toInt(((big(x) % divisor) + divisor) % divisor);
}

export function bitwise(x: Int, operator: "&" | "|" | "^", y: Int): Int {
  const [m, n] = [big(x), big(y)];
  return toInt(operator === "&" ? m & n : operator === "|" ? m | n : m ^ n);
}

/** Towards 0. What is not finite gives 0. */
export function truncate(x: Int): Int {
  return typeof x === "bigint" ? x : Number.isFinite(x) ? toInt(Math.trunc(x) + 0) : 0;
}

/** The integer of so many bits whose low bits are those of `x`. */
export function wrapInteger(x: Int, bits: number, isSigned: boolean): Int {
  if (typeof x === "bigint" || bits > 32) return toInt(BigInt[isSigned ? "asIntN" : "asUintN"](bits, BigInt(x)));
  const shift = 32 - bits;
  return isSigned ? (x << shift) >> shift : (x << shift) >>> shift;
}

/** The nearest float32. A bigint keeps the bits that a double cannot hold as one, so that it is not rounded twice. */
export function toSingle(x: Int): number {
  const isExact = typeof x === "number" || Number.isSafeInteger(Number(x)) || x % 2048n === 0n;
  return Math.fround(Number(isExact ? x : (x & ~2047n) | 2048n));
}

export function floatModulo(x: number, y: number): number {
  // Exact on small whole numbers, and many times quicker than `%` on floats.
  if ((x | 0) === x && (y | 0) === y && y > 0) return x - Math.floor(x / y) * y;
  const rest = x % y;
  if (rest === 0) return y < 0 ? -0 : 0;
  return rest < 0 !== y < 0 ? rest + y : rest;
}

/** Not `floor(x / y)`: the quotient may round up to a whole number, as 1 / 0.1 does. */
export function floatFloorDivide(x: number, y: number): number {
  if (!y) return x / y;
  const rest = x % y;
  const quotient = (x - rest) / y - (rest && rest < 0 !== y < 0 ? 1 : 0);
  if (quotient === 0) return 0 * (x / y);
  const floor = Math.floor(quotient);
  return quotient - floor > 0.5 ? floor + 1 : floor;
}

export function roundToHalf(x: number): number {
  return fromHalf(toHalf(x));
}

/** Making a view costs more than a small gather's loads do. */
const halves = /* @__PURE__ */ new WeakMap<object, Int32Array | Uint32Array>();

/** The halves of 64-bit elements, low one first: they load without making a bigint. */
export function wordsOf(data: BigInt64Array | BigUint64Array): Int32Array | Uint32Array {
  const known = halves.get(data);
  // A resizable buffer may have changed the length since.
  if (known?.length === data.length * 2) return known;
  const Words = data[Symbol.toStringTag] === "BigInt64Array" ? Int32Array : Uint32Array;
  const words = new Words(data.buffer as ArrayBuffer, data.byteOffset, data.length * 2);
  halves.set(data, words);
  return words;
}

export function joinWords(low: number, high: number): Int {
  if (high === low >> 31) return low | 0;
  const rounded = high * 2 ** 32 + (low >>> 0);
  return Math.abs(rounded) > SAFE ? (BigInt(high) << 32n) + BigInt(low >>> 0) : rounded;
}
