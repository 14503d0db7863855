/** Writes `exp` out as arithmetic, which every target rounds alike and vector code can do: e^x = 2^k × e^(x − k ln 2). */
import type { Operator } from "../../runtime/scalar/operations.js";
import { apply, constant } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { isApplied, isScalar, type Term } from "../ir/term.js";
import { rewriteProgram } from "../ir/walk.js";

/**
 * Past `limit` the result is 0 or infinite. `high + low` is ln 2, where `high` has so few bits that its product with k
 * is exact. The Taylor series up to `degree` is within a rounding on what is left of x.
 */
const FORMS = {
  float32: { limit: 110, high: 355 / 512, low: Math.LN2 - 355 / 512, degree: 7 },
  float64: { limit: 750, high: 2977044472 / 2 ** 32, low: -4.2009150726810846e-11, degree: 13 },
};

function expanded(term: Term): Term {
  if (!isApplied(term, "exp") || isScalar(term)) return term;
  const type = term.type === "float64" ? "float64" : "float32";
  const { limit, high, low, degree } = FORMS[type];
  const of = (operator: Operator, ...args: (Term | number)[]): Term =>
    apply(operator, type, ...args.map((arg) => (typeof arg === "number" ? of("cast", constant(arg, "float64")) : arg)));
  const x = of("max", of("min", of("cast", term.args[0]), limit), -limit);
  const k = of("floor", of("+", of("*", x, Math.LOG2E), 0.5));
  const rest = of("-", of("-", x, of("*", k, high)), of("*", k, low));
  const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
  // Two terms at a time, which halves the chain of operations that wait for one another.
  const square = of("*", rest, rest);
  const seriesFrom = (n: number): Term => {
    const pair = of("+", of("*", rest, 1 / factorial(n + 1)), 1 / factorial(n));
    return n + 1 === degree ? pair : of("+", of("*", seriesFrom(n + 2), square), pair);
  };
  const series = of("+", of("+", of("*", seriesFrom(2), square), rest), 1);
  // In two factors, since 2^k alone may be too large or too small for the type.
  const half = of("floor", of("*", k, 0.5));
  return apply("cast", term.type, of("*", of("*", series, of("twoTo", half)), of("twoTo", of("-", k, half))));
}

export function expandExp(program: Program): Program {
  return rewriteProgram(program, expanded);
}
