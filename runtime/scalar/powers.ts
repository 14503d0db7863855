/** Powers, shifts and rounding, where JavaScript's own differ from Python's and C's. */
import { MAX_DIGITS, toInt, tooManyDigits, type Int } from "./math.js";

/** A result that would be too long is refused before it is worked out. Four bits hold more than a digit. */
function limitBits(bits: number): void {
  if (bits > 4 * MAX_DIGITS) throw tooManyDigits();
}

/** Exact. A negative exponent, which the caller refuses, gives 0. */
export function power(x: Int, y: Int): Int {
  if (y <= 0) return Number(y === 0);
  if (x >= -1 && x <= 1) return x === -1 && BigInt(y) % 2n === 0n ? 1 : x;
  limitBits((BigInt(x < 0 ? -x : x).toString(2).length - 1) * Number(y));
  return toInt(BigInt(x) ** BigInt(y));
}

/** An integer whose low `bits` bits are those of `x ** y`. */
export function wrappingPower(x: Int, y: Int, bits: number): Int {
  if (bits <= 32) {
    let result = 1;
    for (let base = Number(x), rest = Number(y); rest > 0; base = Math.imul(base, base), rest >>>= 1)
      if (rest & 1) result = Math.imul(result, base);
    return result;
  }
  let result = 1n;
  for (let base = BigInt(x), rest = BigInt(y); rest > 0n; base = BigInt.asIntN(64, base * base), rest >>= 1n)
    if (rest & 1n) result = BigInt.asIntN(64, result * base);
  return result;
}

/** JavaScript has NaN for `1 ** NaN` and for ±1 to an infinite power, where C has 1, and its `10 ** -5` may not be 1e-5. */
export function floatPower(x: number, y: number): number {
  if (x === 10 && (y | 0) === y) return Number(`1e${y}`);
  return x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y;
}

export function shiftLeft(x: Int, y: Int): Int {
  if (!x || y < 0) return 0;
  limitBits(Number(y));
  return toInt(BigInt(x) << BigInt(y));
}

export function shiftRight(x: Int, y: Int): Int {
  return y < 0 || y > 4 * MAX_DIGITS ? (x < 0 ? -1 : 0) : toInt(BigInt(x) >> BigInt(y));
}

/** The nearest whole number, and of two the even one. */
export function rint(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

let powersOfTwo: Float64Array | undefined;

/** 2^k, for a whole k from −1024 to 1023. Any other k gives some number, since a read past the table slows its caller. */
export function twoTo(k: number): number {
  powersOfTwo ??= Float64Array.from({ length: 2048 }, (_, at) => 2 ** (at - 1024));
  return powersOfTwo[(k + 1024) & 2047];
}

/** A significand is at least this, which is close to √½, and less than twice as much. */
export const LEAST_SIGNIFICAND = 0.70703125;

/** The high word of that double. Its low word is 0. */
const LEAST_WORD = 0x3fe6a000;

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The k for which x / 2^k is a significand, for a positive normal x. */
export function exponent(x: number): number {
  bits.setFloat64(0, x, true);
  return (bits.getInt32(4, true) - LEAST_WORD) >> 20;
}
