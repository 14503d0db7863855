/**
 * Logarithms: x = 2^k × (1 + f), and ln(1 + f) = 2 atanh(s), where s = f / (2 + f) is small. Those of float32 are worked
 * out in doubles, since JavaScript is slow to round each step to float32.
 */
import { allOf } from "../build.js";
import type { Term } from "../term.js";
import { add, cast, divide, is, LN2, multiply, of, polynomial, subtract, where } from "./floats.js";

/** (2 atanh(s) / s − 2) / s² as a polynomial in s², for s² ≤ 0.02946. */
const ATANH = [
  0.666666666666667, 0.39999999999899033, 0.28571428626190487, 0.22222211099711295, 0.18182891680439733,
  0.15331636699545695, 0.1461749869387011,
];

/** 2 atanh(s) / (s ln 2) as a polynomial in s², on the same range. */
const COARSE_LOG2 = [
  2.8853900817900344, 0.961796673387185, 0.5770835791406528, 0.41167293259402415, 0.3407282324193605,
];

/** A subnormal double is normal once it is multiplied by 2 to this power. */
const LIFT = 52;

/** The logarithms of 2 and of e to a base. The products of each first part with k or f are exact. */
interface Base {
  readonly ofTwo: readonly [high: number, low: number];
  readonly ofE: readonly [power: number, rest: number];
}

const E: Base = { ofTwo: LN2.float64, ofE: [1, 0] };
const TWO: Base = { ofTwo: [1, 0], ofE: [1, 0.4426950408889634] };
const TEN: Base = { ofTwo: [1292913986 / 2 ** 32, 1.1451100898021838e-10], ofE: [0.5, -0.06570551809674817] };

/** For a normal double. */
function reduced(x: Term): { k: Term; f: Term; s: Term } {
  const k = of("exponent", x);
  const f = subtract(of("significand", x, k), 1);
  return { k, f, s: divide(f, add(f, 2)) };
}

/** log2 to 37 bits, of a positive normal double. */
export function coarseLog2(x: Term): Term {
  const { k, s } = reduced(x);
  return add(multiply(polynomial(multiply(s, s), COARSE_LOG2), s), k);
}

function ofSingle(x: Term, { ofTwo: [high, low] }: Base): Term {
  return cast("float32", multiply(coarseLog2(cast("float64", x)), high + low));
}

/** `correction` is added to the natural logarithm, and is smaller than a rounding of x. */
function ofDouble(x: Term, { ofTwo: [high, low], ofE: [power, rest] }: Base, correction?: Term): Term {
  const isTiny = is(x, "<", 2 ** -1022);
  const { k: lifted, f, s } = reduced(where(isTiny, multiply(x, 2 ** LIFT), x));
  const [k, square] = [subtract(lifted, where(isTiny, LIFT, 0)), multiply(s, s)];
  // ln(1 + f) = f − excess, since 2s = f − s f. The small parts are added first.
  const excess = multiply(s, subtract(f, multiply(polynomial(square, ATANH), square)));
  const small = [
    ...(low ? [multiply(k, low)] : []),
    ...(rest ? [multiply(f, rest)] : []),
    ...(correction ? [correction] : []),
  ].reduce(add);
  return add(multiply(k, high), add(multiply(f, power), subtract(small, multiply(excess, power + rest))));
}

/** Whether x has a finite logarithm. */
export function isOrdinary(x: Term): Term {
  return allOf([is(x, ">", 0), is(x, "<", Infinity)]);
}

/** `result` where x is positive and finite. Elsewhere it is −∞ for ±0, ∞ for ∞, and NaN for the rest. */
function withEdges(x: Term, result: Term): Term {
  const edge = multiply(subtract(of("sqrt", x), 1), Infinity);
  return where(isOrdinary(x), result, edge);
}

function logarithm(x: Term, base: Base): Term {
  return withEdges(x, x.type === "float32" ? ofSingle(x, base) : ofDouble(x, base));
}

export const log = (x: Term): Term => logarithm(x, E);
export const log2 = (x: Term): Term => logarithm(x, TWO);
export const log10 = (x: Term): Term => logarithm(x, TEN);

/** What the sum 1 + x loses of a double comes back through the logarithm's slope. */
export function log1p(x: Term): Term {
  const sum = add(x, 1);
  const [least, result] =
    x.type === "float32"
      ? [2 ** -25, ofSingle(add(cast("float64", x), 1), E)]
      : [2 ** -54, ofDouble(sum, E, divide(subtract(x, subtract(sum, 1)), sum))];
  return where(is(of("abs", x), "<", least), x, withEdges(sum, result));
}
