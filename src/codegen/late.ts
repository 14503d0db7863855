/** What a write on the CPU has to keep from its own effects. */
import { argumentsFirst } from "../../runtime/graph.js";
import type { Slot, Term } from "../lower/term.js";

/** The operands whose elements `roots` load inside the loops, and so once the writing has begun. */
export function slotsLoadedBy(roots: readonly (Term | undefined)[]): Set<Slot> {
  const terms = argumentsFirst(
    roots.filter((root) => root !== undefined),
    (term) => term.axes.length === 0,
  );
  return new Set(terms.flatMap((term) => (term.kind === "load" ? term.slot : [])));
}
