/** Which terms the host works out, and what it has to fetch from the device to do so. */
import type { Check } from "../../ir/program.js";
import { isApplied, isScalar, type Slot, type Term } from "../../ir/term.js";
import { termsUnder } from "../../ir/walk.js";

/** A slice's bounds and length are only computed on the host, which downloads any array that they depend on. */
function isHostRule(term: Term): boolean {
  return isApplied(term, "clampBound") || isApplied(term, "rangeLength");
}

/** The terms that are passed as uniforms: scalars that read no element, and the bounds and lengths of slices. */
export function uniformsAmong(roots: readonly Term[]): Set<Term> {
  const uniforms = new Set<Term>();
  for (const term of termsUnder(roots)) {
    const isPlain =
      isScalar(term) &&
      !["load", "nonzero", "reduce"].includes(term.kind) &&
      term.args.every((arg) => uniforms.has(arg));
    if (isPlain || isHostRule(term)) uniforms.add(term);
  }
  return uniforms;
}

/** The arrays and masks whose elements `roots` look at. */
export function slotsReadBy(roots: readonly Term[]): Slot[] {
  return [
    ...new Set(termsUnder(roots).flatMap((term) => (term.kind === "load" || term.kind === "nonzero" ? term.slot : []))),
  ];
}

/** The arrays and masks that a check reads, including the masks that its loops walk. */
export function slotsCheckedBy({ loops, filter }: Check): Slot[] {
  return [...slotsReadBy([filter]), ...loops.flatMap(({ walk }) => walk?.mask ?? [])];
}

export function hostRulesIn(roots: readonly Term[]): Term[] {
  return termsUnder(roots).filter(isHostRule);
}
