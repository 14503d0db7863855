/** Classifies the items of one subscript, and finds the axes that each one takes. */
import { DTYPES, isInteger } from "../../../runtime/array/dtypes.js";
import { checkRank } from "../../../runtime/array/layout.js";
import type { Node } from "../../parser/ast.js";
import { apply } from "../../ir/build.js";
import { isAtHand, placeOf, refusal, type Context } from "../context.js";
import { pinned, reused } from "../memory.js";
import type { Bound } from "./plan.js";
import { toArray } from "../expressions/sequences.js";
import { describe, type ArrayValue, type Value } from "../value.js";

type Unplaced = { readonly node: Node } & (
  | { readonly kind: "integer"; readonly index: Bound; readonly isArray: boolean }
  | { readonly kind: "slice"; readonly start?: Bound; readonly stop?: Bound; readonly step?: Bound }
  | { readonly kind: "ellipsis" | "newaxis" }
  | { readonly kind: "array" | "mask"; readonly array: ArrayValue }
);

/** An item acts on `taken` axes from `axis` on. */
export type Item = Unplaced & { readonly axis: number; readonly taken: number };

const ROW_WISE_NOTE =
  'to cut each row at its own length, use a[rows[:, None], starts[:, None] + arange(n)] with bounds: "fill"';

function sliceBound(context: Context, value: Value | undefined): Bound | undefined {
  if (!value || value.kind === "none") return undefined;
  const isArray = value.kind === "list" || value.kind === "tuple" || (value.kind === "array" && value.shape.length > 0);
  if (
    value.kind === "array" &&
    !isArray &&
    (isInteger(value.dtype) || (value.dtype === "bool" && value.form === "number"))
  ) {
    return { node: value.node, term: apply("cast", "int", pinned(context, value.at([])[0])) };
  }
  const summary = `a slice's bound is an integer or None, not ${describe(value)}`;
  throw refusal(context, value.node, "index-type", summary, isArray ? ROW_WISE_NOTE : floatNote(context, value));
}

function floatNote({ isProgram }: Context, value: Value): string {
  if (value.kind !== "array" || DTYPES[value.dtype].kind !== "float") return "";
  const { kind } = value.node;
  if (value.form === "number")
    return kind === "binary" ? "write // for /, or int(…)" : "write a whole number, or round it first";
  if (kind === "list") return "write whole numbers";
  // A program's name may have got its value in the program, where JavaScript's options are of no use.
  const isMadeOutside = kind === "hole" || (kind === "name" && !isProgram);
  return isMadeOutside ? 'make it with { dtype: "int32" }' : "add .astype(int)";
}

/** An array as an index: of integers, or a mask. */
export function indexArray(context: Context, value: Value): ArrayValue {
  const array = toArray(context, value);
  if (array.dtype === "bool" || isInteger(array.dtype)) return array;
  const summary = `an index holds integers or booleans, but this is ${describe(array)}`;
  throw refusal(context, value.node, "index-type", summary, floatNote(context, array));
}

function classify(context: Context, value: Value): Unplaced {
  const { node } = value;
  if (value.kind === "none") return { kind: "newaxis", node };
  if (value.kind === "ellipsis") return { kind: "ellipsis", node };
  if (value.kind === "slice") {
    const [start, stop, step] = [value.start, value.stop, value.step].map((bound) => sliceBound(context, bound));
    return { kind: "slice", node, start, stop, step };
  }
  const array = indexArray(context, value);
  if (array.dtype === "bool") return { kind: "mask", node, array };
  if (!isAtHand(context, array))
    return { kind: "array", node, array: reused(context, array, "its indices are checked before they are used") };
  const index = { node, term: pinned(context, array.at([])[0]) };
  return { kind: "integer", node, index, isArray: array.form === "array" };
}

function axesTaken(item: Unplaced): number {
  if (item.kind === "mask") return item.array.shape.length;
  return item.kind === "ellipsis" || item.kind === "newaxis" ? 0 : 1;
}

/** How many axes the items leave after the `StridedSlice`. */
export function slicedRank(items: readonly Item[]): number {
  const left = ({ kind, taken }: Item): number => (kind === "integer" ? 0 : kind === "ellipsis" ? taken : taken || 1);
  return items.reduce((rank, item) => rank + left(item), 0);
}

/** The items of `index` on an array of `rank`. A tuple is several items; an `...` takes the axes that are spare. */
export function itemsOf(context: Context, index: Value, rank: number): Item[] {
  const items = (index.kind === "tuple" ? index.items : [index]).map((value) => classify(context, value));
  const [, second] = items.filter((item) => item.kind === "ellipsis");
  if (second) throw refusal(context, second.node, "multiple-ellipses", "an index can have only one ellipsis (...)");
  const indexed = items.reduce((sum, item) => sum + axesTaken(item), 0);
  const added = items.filter((item) => item.kind !== "ellipsis" && axesTaken(item) === 0).length;
  const dropped = items.filter((item) => item.kind === "integer").length;
  if (indexed <= rank) checkRank(rank + added - dropped, placeOf(context, index.node));
  let next = 0;
  return items.map((item) => {
    const axis = next;
    const taken = item.kind === "ellipsis" ? Math.max(0, rank - indexed) : axesTaken(item);
    next += taken;
    if (next <= rank) return { ...item, axis, taken };
    const summary = `too many indices: the array has rank ${rank}, but ${indexed} ${indexed === 1 ? "axis is" : "axes are"} indexed`;
    throw refusal(context, item.node, "too-many-indices", summary);
  });
}
