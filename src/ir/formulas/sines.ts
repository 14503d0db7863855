/** `sin` and `cos` of float32. The angle is converted to turns in doubles, so closely that it may have any size. */
import type { Term } from "../term.js";
import { add, cast, is, multiply, of, polynomial, subtract, where } from "./floats.js";

/** The first bits of 1 / 2π, 29 at a time, so that the product of each chunk with a float32 is an exact double. */
const CHUNKS = [0x145f306d, 0x19391054, 0x14fe13ab, 0x1d1f534d, 0x1b81b6c5].map(
  (bits, k) => bits * 2 ** (-31 - 29 * k),
);

/** What they leave of 1 / 2π. */
const REST = 9.458140970740169e-46;

/** sin(2π r) / r as a polynomial in r², for |r| ≤ ¼. */
const SINE = [
  6.283185307072264, -41.341702116744, 81.60522617402967, -76.70427987604262, 42.009779303153906, -14.393966295455941,
];

/** The sine of the angle that is `lead` turns ahead of x. */
function sine(x: Term, lead: number): Term {
  const angle = cast("float64", x);
  const fractions = CHUNKS.map((chunk) => multiply(angle, chunk)).map((turns) => subtract(turns, of("trunc", turns)));
  const zero = multiply(of("floor", add(multiply(fractions.reduce(add), 2), 2 * lead + 0.5)), 0.5);
  // The sine is 0 at each half turn. The nearest one is taken off before the small parts are added, to keep their digits.
  const r = [...fractions, multiply(angle, REST)].reduce(add, subtract(lead, zero));
  const sign = subtract(1, multiply(subtract(zero, of("floor", zero)), 4));
  return cast("float32", multiply(polynomial(multiply(r, r), SINE), multiply(r, sign)));
}

export const sin = (x: Term): Term => where(is(x, "==", 0), x, sine(x, 0));
export const cos = (x: Term): Term => sine(x, 0.25);
