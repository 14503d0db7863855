/** Which terms the host works out, and which elements it has to know for that. */
import { argumentsFirst } from "../../../runtime/graph.js";
import { isApplied, isScalar, type Slot, type Term } from "../../ir/term.js";
import { loadsUnder, outermost } from "../../ir/walk.js";
import { canCompute } from "./operators.js";

const reading = new WeakMap<Term, boolean>();

/** Whether a term loads an element or has a loop. */
export function readsElements(root: Term): boolean {
  for (const term of argumentsFirst([root], (own) => reading.has(own)))
    reading.set(term, term.kind === "load" || term.kind === "reduce" || term.args.some((arg) => reading.get(arg)));
  return reading.get(root) as boolean;
}

/** Whether a shader gets the term as a uniform. */
export function isUniform(term: Term): boolean {
  return isScalar(term) && !readsElements(term);
}

/** A slice's bounds and length, the items of a list, and what a shader cannot compute, such as a sum of Python's floats. */
function isForHost(term: Term): boolean {
  if (!isScalar(term) || !readsElements(term)) return false;
  if (term.kind !== "apply") return term.kind === "list";
  return isApplied(term, "clampBound") || isApplied(term, "rangeLength") || !canCompute(term);
}

/** The scalars under `roots` that load elements, and that the host has to work out all the same. */
export function hostTermsIn(roots: readonly Term[]): Term[] {
  return outermost(roots, isForHost);
}

/** The arrays and masks whose elements `roots` look at. */
export function slotsReadBy(roots: readonly Term[]): Slot[] {
  return [...new Set(loadsUnder(roots).map(({ slot }) => slot))];
}
