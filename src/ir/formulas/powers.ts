/** Powers, and `hypot`. Those of float32 are worked out in doubles, which neither overflow nor lose digits on the way. */
import { allOf, anyOf, apply, constant, not } from "../build.js";
import { isApplied, type Term } from "../term.js";
import { coarseExp2 } from "./exponentials.js";
import { add, cast, clamp, divide, is, multiply, of, where } from "./floats.js";
import { coarseLog2, isOrdinary } from "./logarithms.js";

const MAX_FACTORS = 64;

/** The exponents for which a power is products. Each product adds a rounding to a float64 result. */
const SMALL_EXPONENTS: Readonly<Record<string, readonly [least: number, greatest: number]>> = {
  float32: [-MAX_FACTORS, MAX_FACTORS],
  float64: [-2, 4],
};

/** The exponent of a power, if it is a whole constant that is small enough for products. */
export function smallExponentOf(term: Term): number | undefined {
  if (!isApplied(term, "**") || !/^(?:u?int\d+|float32|float64)$/.test(term.type)) return undefined;
  const [{ kind, min: n }, [least, greatest]] = [term.args[1], SMALL_EXPONENTS[term.type] ?? [0, MAX_FACTORS]];
  return kind === "constant" && Number.isInteger(n) && n >= least && n <= greatest ? n : undefined;
}

/** x^n by squaring, for n ≥ 1. */
export function product(x: Term, n: number): Term {
  if (n === 1) return x;
  const [left, right] = n % 2 ? [n - 1, 1] : [n / 2, n / 2];
  return apply("*", x.type, product(x, left), product(x, right));
}

/** Of an integer or a float. */
export function wholePower(x: Term, n: number): Term {
  if (n === 0) return apply("cast", x.type, constant(1, "int"));
  if (x.type !== "float32") {
    // 1 / x^n would be 0 where the result is subnormal.
    return n > 0 ? product(x, n) : divide(wholePower(x, n + 1), x);
  }
  const wide = product(cast("float64", x), Math.abs(n));
  return cast("float32", n > 0 ? wide : divide(1, wide));
}

/** size^y = 2^(y log2 size), for a size that is not negative. It is NaN where that exponent is 0 × ∞. */
function positivePower(size: Term, y: Term): Term {
  // This logarithm is finite even for 0, ∞ and NaN. There its factor is made infinite or NaN instead.
  const factor = where(isOrdinary(size), y, multiply(y, add(size, Infinity)));
  const logarithm = coarseLog2(cast("float64", clamp(size, 2 ** -149, 2 ** 128 - 2 ** 104)));
  const { scale, rise } = coarseExp2(multiply(logarithm, cast("float64", factor)));
  return cast("float32", multiply(add(rise, 1), scale));
}

/** With the special cases of C's `powf`. Most of their tests fold away if x or y is a constant. */
export function power(x: Term, y: Term): Term {
  const [size, isWhole] = [of("abs", x), (z: Term): Term => apply("isWhole", "bool", z)];
  const isOne = anyOf([is(y, "==", 0), is(x, "==", 1), allOf([is(x, "==", -1), is(of("abs", y), "==", Infinity)])]);
  const isComplex = allOf([is(x, "<", 0), is(x, ">", -Infinity), is(of("floor", y), "!=", y)]);
  // The inverse shows the sign of −0.
  const isNegative = allOf([isWhole(y), not(isWhole(multiply(y, 0.5))), is(add(x, divide(1, x)), "<", 0)]);
  const result = positivePower(size, y);
  return where(isOne, 1, where(isComplex, NaN, where(isNegative, multiply(result, -1), result)));
}

/** An infinity wins over a NaN. */
export function hypot(x: Term, y: Term): Term {
  const [xSquared, ySquared] = [x, y].map((own) => product(cast("float64", own), 2));
  const isInfinite = anyOf([x, y].map((own) => is(of("abs", own), "==", Infinity)));
  return where(isInfinite, Infinity, cast("float32", of("sqrt", add(xSquared, ySquared))));
}
