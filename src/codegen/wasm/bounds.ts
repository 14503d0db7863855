/** What is known of a float from its term. A cast to an integer takes fewer instructions if the float is small. */
import { ANY, rangeOf } from "../../ir/ranges.js";
import type { Range, Term } from "../../ir/term.js";
import { isFloat } from "./lanes.js";

/** The range is that of the values other than NaN. */
export interface Bounds extends Range {
  readonly mayBeNaN: boolean;
}

export const UNBOUNDED: Bounds = { ...ANY, mayBeNaN: true };

const known = new WeakMap<Term, Bounds>();

function unrounded(term: Term, args: readonly Range[]): Range {
  if (term.kind === "constant") return { min: Number(term.value), max: Number(term.value) };
  if (term.kind !== "apply") return ANY;
  const [{ operator }, [x, y]] = [term, args];
  if (/^(?:[-+*]|min|max|abs|where|cast)$/.test(operator)) return rangeOf(operator, args);
  if (/^(?:floor|ceil|trunc|rint)$/.test(operator)) return { min: Math.floor(x.min), max: Math.ceil(x.max) };
  return operator === "/" && y.min === y.max && y.min > 0 ? { min: x.min / y.min, max: x.max / y.min } : ANY;
}

function computed(term: Term): Bounds {
  if (!isFloat(term.type)) return { min: term.min, max: term.max, mayBeNaN: false };
  const args = term.kind === "apply" ? term.args.map(boundsOf) : [];
  // Rounding keeps the order, so the ends are rounded as the values are.
  const round = term.type === "float32" ? Math.fround : Number;
  const exact = unrounded(term, args);
  const [min, max] = [round(exact.min), round(exact.max)];
  if (!(min <= max)) return UNBOUNDED;
  return { min, max, mayBeNaN: !Number.isFinite(max - min) || args.some(({ mayBeNaN }) => mayBeNaN) };
}

export function boundsOf(term: Term): Bounds {
  if (!known.has(term)) known.set(term, computed(term));
  return known.get(term) as Bounds;
}
