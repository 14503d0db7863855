/** `exp` and the functions that are made of it: e^x = 2^k × e^r, where r = x − k ln 2 is small. */
import type { Term } from "../term.js";
import {
  add,
  cast,
  clamp,
  divide,
  is,
  LN2,
  multiply,
  nearest,
  of,
  polynomial,
  subtract,
  where,
  widthOf,
} from "./floats.js";

/** (e^r − 1 − r) / r², for |r| ≤ 0.3466. */
const EXP = {
  float32: [0.5, 0.16666577, 0.0416665546, 0.00836317763, 0.00139261818],
  float64: [
    0.5, 0.1666666666666667, 0.04166666666666667, 0.008333333333326136, 0.001388888888888375, 0.00019841269874815834,
    2.480158732554432e-5, 2.7557255406285044e-6, 2.7557273647451087e-7, 2.5105214474751413e-8, 2.0914685161418067e-9,
  ],
};

const SMALL_FOR_TANH = 0.625;

/** (tanh(x) / x − 1) / x² as a polynomial in x², for |x| ≤ `SMALL_FOR_TANH`. */
const TANH = [
  -0.3333333333333332, 0.13333333333326658, -0.05396825396139557, 0.021869488260559115, -0.008863229830925709,
  0.0035920589774734554, -0.001455309297534642, 0.0005874372860094381, -0.00023077616269519857, 7.959955735264808e-5,
  -1.724487449484433e-5,
];

/** (2^r − 1) / r, for |r| ≤ ½. */
const EXP2 = [
  0.6931471805599453, 0.24022650922288757, 0.055504108839096185, 0.009618056678524637, 0.001333350238616277,
  0.0001546144469856913, 1.5297323760701075e-5,
];

/** 2 to this power is infinite as a float32, and its inverse is 0. */
const PAST_SINGLES = 160;

/** e^x rounds to 0 at the first and to infinity at the second. */
const LIMITS = { float32: [-104, 89], float64: [-746, 710] } as const;

/** From here on e^−x is lost beside 1. */
const SATURATED = 40;

/** e^x = 2^k × (1 + head + tail). `head` has no rounding error, and `tail` is much smaller. */
function reduced(x: Term): { k: Term; head: Term; tail: Term } {
  const [high, low] = LN2[widthOf(x)];
  const k = nearest(multiply(x, Math.LOG2E));
  const [head, excess] = [subtract(x, multiply(k, high)), multiply(k, low)];
  const r = subtract(head, excess);
  return { k, head, tail: subtract(multiply(polynomial(r, EXP[widthOf(x)]), multiply(r, r)), excess) };
}

export function exp(x: Term): Term {
  const [least, greatest] = LIMITS[widthOf(x)];
  const { k, head, tail } = reduced(clamp(x, least, greatest));
  // In two factors, since 2^k alone may be too large or too small for the type.
  const half = of("floor", multiply(k, 0.5));
  return multiply(multiply(add(add(head, tail), 1), of("twoTo", half)), of("twoTo", subtract(k, half)));
}

/** 2^x = scale × (1 + rise), in doubles, but only as closely and as far as a float32 needs. */
export function coarseExp2(x: Term): { scale: Term; rise: Term } {
  const bounded = clamp(x, -PAST_SINGLES, PAST_SINGLES);
  const k = nearest(bounded);
  const r = subtract(bounded, k);
  return { scale: of("twoTo", k), rise: multiply(polynomial(r, EXP2), r) };
}

/** e^(factor × x) − 1 of a float32, as a double. The order of the differences keeps the sign of −0. */
function coarseExpm1(x: Term, factor: number): Term {
  const { scale, rise } = coarseExp2(multiply(cast("float64", x), factor * Math.LOG2E));
  return subtract(multiply(scale, rise), subtract(1, scale));
}

export function expm1(x: Term): Term {
  if (x.type === "float32") return cast("float32", coarseExpm1(x, 1));
  const { k, head, tail } = reduced(clamp(x, -SATURATED, LIMITS.float64[1]));
  // Half of the result comes first, since 2^k may be too large for the type.
  const scale = of("twoTo", subtract(k, 1));
  const half = add(add(multiply(scale, head), subtract(scale, 0.5)), multiply(scale, tail));
  return where(is(of("abs", x), "<", 2 ** -54), x, add(half, half));
}

export function tanh(x: Term): Term {
  if (x.type === "float32") {
    const grown = coarseExpm1(x, 2);
    return cast("float32", divide(grown, add(grown, 2)));
  }
  const twice = clamp(add(x, x), -SATURATED, SATURATED);
  const [size, square] = [of("abs", twice), multiply(x, x)];
  const { k, head, tail } = reduced(size);
  const scale = of("twoTo", k);
  // Away from 0 it is ±(1 − 2 / (e^2|x| + 1)).
  const far = subtract(1, divide(2, add(multiply(add(head, tail), scale), add(scale, 1))));
  const near = add(multiply(polynomial(square, TANH), square), 1);
  return where(is(size, "<", 2 * SMALL_FOR_TANH), multiply(near, x), multiply(far, clamp(twice, -1, 1)));
}
