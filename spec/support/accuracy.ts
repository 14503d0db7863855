/** How far a device's functions of floats may be from the correctly rounded result. */
import { toHalf } from "../../runtime/scalar/float16.js";

/** In ulps of float32. Any operator that is not here is exact. */
export const DEVICE_ULPS: Readonly<Record<string, number>> = {
  ...{ "**": 1, cbrt: 1, hypot: 1, exp: 1, log: 1, log2: 1, log10: 1 },
  ...{ expm1: 2, log1p: 2, sin: 2, cos: 2, asin: 2, acos: 2, atan: 2, atan2: 2 },
  ...{ tan: 4, sinh: 3, cosh: 3, tanh: 3, asinh: 3, acosh: 3, atanh: 3 },
};

const single = new Float32Array(1);
const word = new Uint32Array(single.buffer);

function bitsOf(x: number, dtype: string): number {
  single[0] = x;
  return dtype === "float16" ? toHalf(x) : word[0];
}

/** The steps from one float of the dtype to another. Another sign, or NaN on one side only, is infinitely far. */
export function ulpsBetween(x: number, y: number, dtype: string): number {
  if (Object.is(x, y)) return 0;
  if (Number.isNaN(x) || Number.isNaN(y) || (x || 1 / x) < 0 !== (y || 1 / y) < 0) return Infinity;
  return Math.abs(bitsOf(x, dtype) - bitsOf(y, dtype));
}

/** A float16 is worked out as a float32 and rounded again, so it is at most one step off. Zeros and infinities are exact. */
export function isCloseOnDevice(operator: string, dtype: string, item, expected): boolean {
  if (!dtype.startsWith("float") || expected === 0 || !Number.isFinite(expected)) return Object.is(item, expected);
  const bound = DEVICE_ULPS[operator] ?? 0;
  return ulpsBetween(item, expected, dtype) <= (dtype === "float16" ? Math.min(bound, 1) : bound);
}
