/** Broadcasting over symbolic sizes. */
import type { Node } from "../../parser/ast.js";
import { anyOf, apply, labelled, ONE, test, times, ZERO } from "../../ir/build.js";
import { refuseIf, type Context } from "../context.js";
import { isConstant, type Term } from "../../ir/term.js";
import type { ArrayValue, Element } from "../value.js";

/** The shape that `shapes` broadcast to. They are aligned at their last axes, and a size of 1 stretches. */
export function broadcastShapes(
  context: Context,
  node: Node,
  shapes: readonly (readonly Term[])[],
  fault: "broadcast" | "indexBroadcast" = "broadcast",
): Term[] {
  const rank = Math.max(0, ...shapes.map((shape) => shape.length));
  const clashes: Term[] = [];
  const merge = (a: Term, b: Term): Term => {
    if (a === b || isConstant(b, 1)) return a;
    if (isConstant(a, 1)) return b;
    const size = a.kind === "constant" ? a : b.kind === "constant" ? b : labelled("size", stretch(a, b));
    const misfits = [a, b].filter((own) => own !== size);
    clashes.push(...misfits.map((own) => test(test(own, "!=", size), "&", test(own, "!=", ONE))));
    return size;
  };
  const sizesOn = (axis: number): Set<Term> => new Set(shapes.map((shape) => shape[axis - rank + shape.length] ?? ONE));
  const result = Array.from({ length: rank }, (_, axis) => [...sizesOn(axis)].reduce(merge));
  refuseIf(context, node, anyOf(clashes), fault, ...shapes.filter((shape) => shape.length > 0));
  return result;
}

function stretch(a: Term, b: Term): Term {
  return apply("where", "size", test(a, "==", ONE), b, a);
}

/** The element of `array` at `coordinates` of a shape that it was broadcast to. */
export function broadcastAt(array: ArrayValue, shape: readonly Term[], coordinates: readonly Term[]): Element {
  const skipped = shape.length - array.shape.length;
  const own = array.shape.map((size, axis) => {
    const coordinate = coordinates[skipped + axis];
    if (size === shape[skipped + axis]) return coordinate;
    return times(coordinate, apply("where", "size", test(size, "==", ONE), ZERO, ONE));
  });
  return array.at(own);
}
