/** Which terms the host works out, and what it has to fetch from the device to do so. */
import { argumentsFirst } from "../../../runtime/graph.js";
import type { Term } from "../../lower/term.js";

/** The rules of slices only run on the host, which fetches what they depend on. */
function isHostRule(term: Term): boolean {
  return term.kind === "apply" && (term.operator === "clampBound" || term.operator === "rangeLength");
}

function isElement(term: Term): boolean {
  return term.kind === "load" || term.kind === "nonzero";
}

/** A uniform is a scalar that the host can tell without looking at an element. */
export function uniformsAmong(roots: readonly Term[]): Set<Term> {
  const uniforms = new Set<Term>();
  for (const term of argumentsFirst(roots)) {
    const isPlain = term.axes.length === 0 && !isElement(term) && term.args.every((arg) => uniforms.has(arg));
    if (isPlain || isHostRule(term)) uniforms.add(term);
  }
  return uniforms;
}

export interface Needs {
  readonly slots: number[];
  readonly masks: number[];
}

/** The operands and masks whose elements `roots` look at. */
export function needsOf(roots: readonly Term[]): Needs {
  const terms = argumentsFirst(roots);
  return {
    slots: [...new Set(terms.flatMap((term) => (term.kind === "load" ? term.slot : [])))],
    masks: [...new Set(terms.flatMap((term) => (term.kind === "nonzero" ? term.mask : [])))],
  };
}

export function hostRulesIn(roots: readonly Term[]): Term[] {
  return argumentsFirst(roots).filter(isHostRule);
}
