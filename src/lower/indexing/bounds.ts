/** What an integer index does on its axis, under each `bounds` mode. */
import type { Bounds } from "../../../runtime/call/options.js";
import { allOf, apply, constant, FALSE, labelled, ONE, test, TRUE, ZERO } from "../../ir/build.js";
import { coordinatesOf, loopsOver } from "../../ir/stages.js";
import { isScalar, type Term } from "../../ir/term.js";
import { termsUnder } from "../../ir/walk.js";
import { limitElements, type Context } from "../context.js";
import type { ArrayValue } from "../value.js";

/** Whether working a term out can throw: it orders objects, or does arithmetic on integers of any size. */
function mayThrow(term: Term): boolean {
  return termsUnder([term], isScalar).some(
    (own) =>
      own.kind === "apply" &&
      (own.operator === "compareItems" ||
        (own.type === "int" && "+-*".includes(own.operator) && !Number.isFinite(own.max - own.min))),
  );
}

function isOutside(index: Term, size: Term): Term {
  const isPast = test(index, ">=", size);
  return index.min >= 0
    ? isPast
    : test(test(index, "<", labelled("least", apply("-", "size", ZERO, size))), "|", isPast);
}

/** Checks a whole index array against an axis, provided that `when` holds. Only `fill` can index an empty axis. */
export function checkIndices(
  context: Context,
  bounds: Bounds,
  array: ArrayValue,
  axis: number,
  size: Term,
  when: Term,
): void {
  const { node, shape } = array;
  if (shape.length > 0) limitElements(context, node, shape);
  const loops = loopsOver(shape);
  const coordinates = coordinatesOf(loops);
  const [index] = array.at(coordinates);
  const details = [index, constant(axis), size, coordinates];
  const check = (applies: Term, filter: Term): void => {
    if (applies === FALSE || filter === FALSE) return;
    context.stages.push({
      kind: "check",
      when: applies,
      loops,
      filter,
      fault: "outOfBounds",
      details,
      span: node.span,
    });
  };
  // This one never fails. It works every index out before a write has stored anything.
  if (bounds !== "raise" && mayThrow(index)) check(when, test(index, "!=", index));
  if (bounds !== "fill")
    check(bounds === "raise" ? when : test(when, "&", test(size, "==", ZERO)), isOutside(index, size));
}

export interface Resolved {
  readonly coordinate: Term;
  readonly inside: Term;
}

/** The coordinate that a checked index stands for. Where it is not `inside`, the coordinate is the nearest one. */
export function resolveIndex(bounds: Bounds, index: Term, size: Term): Resolved {
  const narrow = (term: Term): Term => labelled("index", apply("cast", "size", term));
  if (bounds === "raise") return { coordinate: apply("fromEnd", "size", narrow(index), size), inside: TRUE };
  if (bounds === "wrap") return { coordinate: narrow(apply("%", "int", index, size)), inside: TRUE };
  const counted = labelled("index", apply("fromEnd", "int", index, size));
  const coordinate = narrow(apply("max", "int", apply("min", "int", counted, apply("-", "size", size, ONE)), ZERO));
  return {
    coordinate,
    inside: bounds === "clip" ? TRUE : allOf([test(counted, ">=", ZERO), test(counted, "<", size)]),
  };
}
