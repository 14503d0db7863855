/** Broadcasting over symbolic sizes. */
import type { Node } from "../../parser/ast.js";
import { anyOf, apply, labelled, ONE, test, times, ZERO } from "../../ir/build.js";
import type { DType } from "../../../runtime/array/dtypes.js";
import { refuseIf, violateIf, type Context } from "../context.js";
import { moved, reused } from "../memory.js";
import { isConstant, type Term } from "../../ir/term.js";
import { arrayValue, type ArrayValue, type Coordinates, type Element } from "../value.js";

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

/** Where an element of `shape` lies in an array that was broadcast to it. */
function stretched(own: readonly Term[], shape: readonly Term[], coordinates: Coordinates): Coordinates {
  const skipped = shape.length - own.length;
  return own.map((size, axis) => {
    const coordinate = coordinates[skipped + axis] ?? ZERO;
    if (size === shape[skipped + axis]) return coordinate;
    return times(coordinate, apply("where", "size", test(size, "==", ONE), ZERO, ONE));
  });
}

/** The element of `array` at `coordinates` of a shape that it was broadcast to. */
export function broadcastAt(array: ArrayValue, shape: readonly Term[], coordinates: Coordinates): Element {
  return array.at(stretched(array.shape, shape, coordinates));
}

/** The array, stored first if it is costly and broadcasting is sure to repeat its elements. */
function repeated(context: Context, array: ArrayValue, shape: readonly Term[]): ArrayValue {
  const skipped = shape.length - array.shape.length;
  const repeats = (size: Term, axis: number): boolean =>
    !isConstant(size, 1) && isConstant(array.shape[axis - skipped] ?? ONE, 1);
  return shape.some(repeats) ? reused(context, array, "it is broadcast") : array;
}

/** A view of another shape. The array may have extra leading axes of size 1. */
export function broadcastTo(context: Context, node: Node, array: ArrayValue, shape: readonly Term[]): ArrayValue {
  const skipped = shape.length - array.shape.length;
  const misfits = array.shape.flatMap((size, axis) =>
    size === shape[axis + skipped]
      ? []
      : test(test(size, "!=", shape[axis + skipped] ?? ONE), "&", test(size, "!=", ONE)),
  );
  const words = ["broadcast", "shape {} cannot be broadcast to {}"] as const;
  violateIf(context, array.node, anyOf(misfits), words, array.shape, shape);
  return moved(node, repeated(context, array, shape), shape, (at) => stretched(array.shape, shape, at));
}

/** A new array, each element of which is computed from one element of each of `arrays`, broadcast together. */
export function elementwise(
  context: Context,
  node: Node,
  arrays: readonly ArrayValue[],
  [form, dtype]: readonly [ArrayValue["form"], DType],
  compute: (...elements: Element[]) => Element,
): ArrayValue {
  const shapes = arrays.map(({ shape }) => shape);
  const shape = arrays.length > 1 ? broadcastShapes(context, node, shapes) : shapes[0];
  const kept = arrays.map((array) => repeated(context, array, shape));
  return arrayValue(node, form, dtype, shape, (at) => compute(...kept.map((array) => broadcastAt(array, shape, at))));
}
