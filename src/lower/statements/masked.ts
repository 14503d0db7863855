/** Spares a write such as `x[x < 0] = 0` its mask: the kernel visits every element, and tests the condition there. */
import { FALSE } from "../../ir/build.js";
import type { Kernel, Stage } from "../../ir/program.js";
import { coordinatesOf, isWalkedBy } from "../../ir/stages.js";
import { isCount, type Slot, type Term } from "../../ir/term.js";
import { mapStage, rewriter, termsOf, termsUnder } from "../../ir/walk.js";
import type { Context } from "../context.js";

/** The stages that `addMask` adds: one allocates, one fills and one counts. */
const MASK_STAGES = 3;

function uses(stage: Stage, mask: Slot): boolean {
  return termsUnder(termsOf(stage)).some((term) => "slot" in term && term.slot === mask);
}

/**
 * Gives the kernel with a filter in place of its loop over a mask, and cancels the stages of that mask. It gives the
 * kernel as it is if anything else needs the mask, if the value depends on how many true elements came before, or if
 * `isSafe` finds that the stores could change the condition.
 */
export function withoutMask(context: Context, kernel: Kernel, isSafe: (filtered: Kernel) => boolean): Kernel {
  const { stages, starts, scope, statement } = context;
  const [loop, other] = kernel.loops;
  // With several targets, or in a function's definition, a value that is still to come may use the mask.
  if (!loop || other || !isCount(loop.size) || scope.kind !== "program" || statement.isStepwise) return kernel;
  const [mask, start] = [loop.size.slot, starts[starts.length - 1].stage];
  const own = stages.slice(start);
  const first = own.findIndex((stage) => stage.kind === "call" && stage.into?.slot === mask);
  if (first < 0 || own.slice(first + MASK_STAGES).some((stage) => uses(stage, mask))) return kernel;

  const { loops, value } = own[first + 1] as Kernel;
  const coordinates = coordinatesOf(loops);
  const toCoordinate = (term: Term): Term => (isWalkedBy(loop, term) ? coordinates[term.axis] : term);
  const filtered = { ...mapStage(kernel, rewriter(toCoordinate)), loops, filter: value[0] };
  const counts = termsOf(filtered).some(({ variables }) => variables.includes(loop.variable));
  if (counts || uses(filtered, mask) || !isSafe(filtered)) return kernel;
  // They keep their places, since a value that was decided has had the stages before it counted and run.
  for (let k = first; k < first + MASK_STAGES; k++) stages[start + k] = { ...own[k], when: FALSE };
  return filtered;
}
