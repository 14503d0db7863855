/** What an integer index does on its axis, under each `bounds` mode. */
import type { Bounds } from "../../runtime/options.js";
import { allOf, apply, constant, coordinatesOf, labelled, ONE, test, TRUE, ZERO } from "./build.js";
import { addCheck, limitElements, type Context } from "./context.js";
import { mayThrow } from "./limits.js";
import { asView } from "./patterns.js";
import type { Check } from "./program.js";
import type { Term } from "./term.js";
import type { ArrayValue } from "./value.js";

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
  const coordinates = coordinatesOf(shape);
  const [index] = array.at(coordinates);
  const details = [index, constant(axis), size, coordinates];
  const check = (condition: Term, fails: Term, range?: Check["range"]): void =>
    addCheck(context, {
      kind: "check",
      when: condition,
      shape,
      fails,
      fault: "outOfBounds",
      details,
      span: node.span,
      range,
    });
  // This one never fails. It works every index out before a write has stored anything.
  if (bounds !== "raise" && mayThrow(index)) check(when, test(index, "!=", index));
  if (bounds === "fill") return;
  const indices = shape.length > 0 ? asView(index, shape) : undefined;
  const applies = bounds === "raise" ? when : test(when, "&", test(size, "==", ZERO));
  check(applies, isOutside(index, size), indices && { indices, size });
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
