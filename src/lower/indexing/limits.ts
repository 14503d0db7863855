/** Keeps a selection that is too large from being found out only after much work. */
import { affineOf } from "../../ir/affine.js";
import { allOf, constant, test } from "../../ir/build.js";
import type { Check, Stage } from "../../ir/program.js";
import { isCount, type Term } from "../../ir/term.js";
import { termsUnder } from "../../ir/walk.js";
import { exceeds, type Context } from "../context.js";
import type { Subscript } from "./subscript.js";

/** Arrays that each act on their own axis multiply to a size that none of their own limits holds. */
const MAX_SELECTED = 2 ** 34;

/** Whether a term's value may only be used after some stage has run. */
function isLate(term: Term): boolean {
  return ["load", "entry", "nonzero"].includes(term.kind) || isCount(term);
}

function hasLoops(stage: Stage): boolean {
  return "loops" in stage && stage.loops.length > 0;
}

/** Whether a stage checks an index array that is no view of an operand, and so may be larger than any. */
function checksComputedIndex(stage: Stage): boolean {
  if (stage.kind !== "check" || !hasLoops(stage)) return false;
  const index = stage.details[0] as Term;
  return index.kind !== "load" || index.args.some((at) => affineOf(at).lookups.length > 0);
}

/**
 * Limits the size of the whole selection where the work could be far more than the operands' memory. If it can, the
 * check goes before the first loop. There a step may still be 0, which makes a size infinite and has its own error.
 */
export function limitSelection(
  { stages, source }: Context,
  subscripts: readonly Subscript[],
  shape: readonly Term[],
): void {
  const gathers = subscripts.flatMap(({ steps }) => steps).filter(({ op }) => op === "GatherNd").length;
  if (shape.length < 2 || gathers < (stages.some(checksComputedIndex) ? 1 : 2)) return;
  const limit = constant(MAX_SELECTED);
  const check: Check = {
    kind: "check",
    when: allOf(shape.map((size) => test(size, "<", constant(Infinity)))),
    loops: [],
    filter: exceeds(shape, limit),
    fault: "tooLarge",
    details: [shape, limit],
    span: [0, source.length],
  };
  const firstLoop = termsUnder(shape).some(isLate) ? -1 : stages.findIndex(hasLoops);
  stages.splice(firstLoop < 0 ? stages.length : firstLoop, 0, check);
}
