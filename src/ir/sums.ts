/** What the pass that cuts float sums into blocks and the targets that run reductions in pieces have to agree on. */
import { isApplied, type Application, type Reduction, type Term } from "./term.js";
import { termsUnder } from "./walk.js";

/** The items in a block of a float sum. */
export const SUM_BLOCK = 256;

/**
 * What a sum of floats adds at each count, or nothing for any other term. Only `total + item` counts as a sum. A sum whose
 * order is already fixed is written `item + total`, which gives the same bits and is not cut again.
 */
export function addendOf(term: Term): Term | undefined {
  if (term.kind !== "reduce" || !term.type.startsWith("float") || term.totals.length > 1) return undefined;
  const [step] = term.steps;
  return isApplied(step, "+") && step.args[0] === term.totals[0] ? step.args[1] : undefined;
}

/** Of sums within sums, only the innermost is cut into blocks. */
export function hasBlocks(term: Reduction): boolean {
  return (
    !!addendOf(term) &&
    !termsUnder(term.steps).some((own) => own.kind === "reduce" && own.variables.includes(term.counter))
  );
}

/** A reduction that stops after a multiple of this many counts, and goes on from its totals, gives the same bits. */
export function pieceOf(term: Reduction): number {
  return hasBlocks(term) ? SUM_BLOCK : 1;
}

/** If the order of a reduction's items makes no difference: the step that combines its total with one. */
export function unorderedStepOf({ totals: [total, other], steps: [step] }: Reduction): Application | undefined {
  if (other || step.kind !== "apply" || step.args[0] !== total || step.args[1]?.variables.includes(total))
    return undefined;
  const isExactSum = step.operator === "+" && !step.type.startsWith("float");
  return isExactSum || ["min", "max", "&", "|"].includes(step.operator) ? step : undefined;
}
