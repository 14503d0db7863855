/** Formulas on floats, in which a plain number stands for a constant of the width of the terms beside it. */
import type { Comparison, Operator } from "../../../runtime/scalar/operations.js";
import { apply, constant, test } from "../build.js";
import type { Term } from "../term.js";

type Width = "float32" | "float64";

type Operand = Term | number;

export function widthOf(...operands: Operand[]): Width {
  return operands.some((own) => typeof own !== "number" && own.type === "float32") ? "float32" : "float64";
}

export function cast(width: Width, x: Operand): Term {
  return apply("cast", width, typeof x === "number" ? constant(x, "float64") : x);
}

export function of(operator: Operator, ...args: Operand[]): Term {
  const width = widthOf(...args);
  return apply(operator, width, ...args.map((arg) => cast(width, arg)));
}

export const add = (x: Operand, y: Operand): Term => of("+", x, y);
export const subtract = (x: Operand, y: Operand): Term => of("-", x, y);
export const multiply = (x: Term, y: Operand): Term => (y === 1 ? x : of("*", x, y));
export const divide = (x: Operand, y: Operand): Term => of("/", x, y);

export function is(x: Term, comparison: Comparison, y: Operand): Term {
  return test(x, comparison, cast(widthOf(x), y));
}

export function where(condition: Term, x: Operand, y: Operand, width: Width = widthOf(x, y)): Term {
  return apply("where", width, condition, cast(width, x), cast(width, y));
}

/** NaN stays NaN. */
export function clamp(x: Term, least: number, greatest: number): Term {
  return of("max", of("min", x, greatest), least);
}

/** A whole number within about ½ of x. It is quicker in JavaScript than `rint`, which has to mind ties. */
export function nearest(x: Term): Term {
  return of("floor", add(x, 0.5));
}

/**
 * The constant coefficient comes first. It takes two terms at a time, which halves the chain of operations that wait
 * for one another.
 *
 * All coefficients in this folder interpolate their function at the Chebyshev nodes of the range that is given with
 * them. They were worked out to 80 digits with `chebyfit` of Python's mpmath.
 */
export function polynomial(x: Term, [first, second, ...rest]: readonly number[]): Term {
  if (second === undefined) return cast(widthOf(x), first);
  const pair = add(multiply(x, second), first);
  return rest.length > 0 ? add(multiply(polynomial(x, rest), multiply(x, x)), pair) : pair;
}

/** ln 2 as `high + low`, where `high` has so few bits that its product with a float's exponent is exact. */
export const LN2: Record<Width, readonly [high: number, low: number]> = {
  float32: [2839 / 2 ** 12, 3.1946184945309415e-5],
  float64: [2977044472 / 2 ** 32, -4.2009150726810846e-11],
};
