/** Keeps a selection that is too large, or an index that cannot be computed, from being found out late. */
import { argumentsFirst } from "../../runtime/graph.js";
import { apply, constant, sizeTerm, test, TRUE } from "./build.js";
import { addCheck, type Context } from "./context.js";
import type { Check } from "./program.js";
import type { Subscript } from "./subscript.js";
import type { Term } from "./term.js";

/** Arrays that each act on their own axis multiply to a size that none of their own limits holds. */
const MAX_SELECTED = 2 ** 34;

/** Whether a term's value is known before any stage has run. */
function isEarly(term: Term): boolean {
  return argumentsFirst([term]).every(({ kind }) => !["load", "entry", "count", "nonzero"].includes(kind));
}

/**
 * Limits the size of the whole selection where the work could be far more than the operands' memory. If it can, the
 * check goes before the first loop. There a step may still be 0, which makes a size infinite and has its own error.
 */
export function limitSelection(context: Context, subscripts: readonly Subscript[], shape: readonly Term[]): void {
  const { stages, source } = context;
  const gathers = subscripts.flatMap(({ steps }) => steps).filter(({ op }) => op === "GatherNd").length;
  const isComputed = stages.some((stage) => stage.kind === "check" && stage.shape.length > 0 && !stage.range);
  if (shape.length < 2 || gathers < (isComputed ? 1 : 2)) return;
  const limit = constant(MAX_SELECTED);
  const check: Check = {
    kind: "check",
    when: shape.reduce((all, size) => test(all, "&", test(size, "<", constant(Infinity))), TRUE),
    shape: [],
    fails: test(sizeTerm(shape), ">", apply("cast", "float64", limit)),
    fault: "tooLarge",
    details: [shape, limit],
    span: [0, source.length],
  };
  const firstLoop = shape.every(isEarly) ? stages.findIndex((stage) => stage.shape.length > 0) : -1;
  const later = firstLoop < 0 ? [] : stages.splice(firstLoop);
  addCheck(context, check);
  for (const stage of later) stages.push(stage);
}

/** Whether working a term out can throw: it orders objects, or does arithmetic on integers of any size. */
export function mayThrow(term: Term): boolean {
  return argumentsFirst([term], ({ axes }) => axes.length === 0).some(
    (own) =>
      own.kind === "apply" &&
      (own.operator === "compareItems" ||
        (own.type === "int" && "+-*".includes(own.operator) && !Number.isFinite(own.max - own.min))),
  );
}
