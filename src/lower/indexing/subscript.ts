/** Plans one subscript: NumPy's rules for what its items do together, and those of `oindex` and `vindex`. */
import { checkRank } from "../../../runtime/array/layout.js";
import type { Mode } from "../../parser/ast.js";
import { ONE } from "../../ir/build.js";
import { placeOf, type Context } from "../context.js";
import { encodeSlice } from "./encode.js";
import { nonzeroOf } from "./nonzero.js";
import { itemsOf, slicedRank, type Item } from "./items.js";
import { placeBroadcastAxes } from "./placement.js";
import type { Indices, Step } from "./plan.js";
import { arrayValue, type ArrayValue, type Value } from "../value.js";

export interface Subscript {
  readonly items: readonly Item[];
  readonly steps: readonly Step[];
  /** `view` for a basic index. One of integers alone gives a `scalar`, which is a copy too. */
  readonly gives: "view" | "scalar" | "copy";
  /** Of one that was written with index arrays. */
  readonly mode?: Mode;
}

/** An index array or a mask, on the axes of what the `StridedSlice` leaves. */
interface Selector {
  readonly array: ArrayValue;
  readonly axes: readonly number[];
  readonly writtenAxis: number;
}

function takesAll(item: Item): boolean {
  if (item.kind === "slice") return !item.start && !item.stop && !item.step;
  return item.kind !== "integer" && item.kind !== "newaxis" && (item.kind !== "mask" || item.taken > 0);
}

export function range(length: number, first: number = 0): number[] {
  return Array.from({ length }, (_, k) => first + k);
}

function transpose(perm: readonly number[]): Step[] {
  return perm.every((axis, k) => axis === k) ? [] : [{ op: "Transpose", perm }];
}

/** The step, if one is needed, that takes `axes` out and puts them back in at `to`. */
export function moveAxes(rank: number, axes: readonly number[], to: number): Step[] {
  return transpose(
    range(rank)
      .filter((axis) => !axes.includes(axis))
      .toSpliced(to, 0, ...axes),
  );
}

/** A bare `True` or `False` is a mask of size 1 on a new axis. */
function withAxis(flag: ArrayValue): ArrayValue {
  const { node } = flag;
  return arrayValue({ kind: "list", span: node.span, items: [node] }, "array", "bool", [ONE], () => flag.at([]));
}

function selectorsOf(items: readonly Item[]): Selector[] {
  return items.flatMap((item, k) => {
    if (item.kind !== "array" && item.kind !== "mask") return [];
    const axes = range(slicedRank([item]), slicedRank(items.slice(0, k)));
    return [{ array: item.taken === 0 ? withAxis(item.array) : item.array, axes, writtenAxis: item.axis }];
  });
}

function indicesOf(context: Context, { array, writtenAxis }: Selector): Indices[] {
  if (array.dtype !== "bool") return [{ array, axis: writtenAxis }];
  return nonzeroOf(context, array).map((own, k) => ({ array: own, axis: writtenAxis + k, maskSize: array.shape[k] }));
}

function selectedRank({ array }: Selector): number {
  return array.dtype === "bool" ? 1 : array.shape.length;
}

/** Applies selectors together to an array of `rank`, and puts their broadcast axes at `place`. */
function select(context: Context, rank: number, selectors: readonly Selector[], place: number): Step[] {
  const axes = selectors.flatMap((selector) => selector.axes);
  const broadcastRank = Math.max(...selectors.map(selectedRank));
  const resultRank = rank - axes.length + broadcastRank;
  const [{ array, writtenAxis }] = selectors;
  checkRank(resultRank, placeOf(context, array.node));
  if (selectors.length === 1 && array.dtype === "bool") {
    return [{ op: "BooleanMask", mask: array, axis: axes[0], writtenAxis }, ...moveAxes(resultRank, [axes[0]], place)];
  }
  const indices = selectors.flatMap((selector) => indicesOf(context, selector));
  return [
    ...moveAxes(rank, axes, 0),
    { op: "GatherNd", indices },
    ...moveAxes(resultRank, range(broadcastRank), place),
  ];
}

/** Each selector on its own and in place. The last goes first, so that the others' axes stay where they are. */
function selectEach(context: Context, rank: number, selectors: readonly Selector[]): Step[] {
  return selectors.toReversed().flatMap((selector) => {
    const steps = select(context, rank, [selector], selector.axes[0]);
    rank += selectedRank(selector) - selector.axes.length;
    return steps;
  });
}

/** Slices and masks never select an element twice. */
export function mayRepeat({ steps }: Subscript): boolean {
  return steps.some(
    (step) => step.op === "GatherNd" && step.indices.some(({ array, maskSize }) => !maskSize && array.shape.length > 0),
  );
}

export function planSubscript(context: Context, rank: number, index: Value, mode: Mode): Subscript {
  const items = itemsOf(context, index, rank);
  const sliced = slicedRank(items) + rank - items.reduce((sum, item) => sum + item.taken, 0);
  const selectors = selectorsOf(items);
  const isScalar =
    items.length === rank &&
    items.every((item) => item.kind === "integer" || (item.kind === "array" && !item.array.shape.length));
  // An array of rank 0 is planned as the integer that it holds, but gives a copy like any other array.
  const isBasic = selectors.length === 0 && !items.some((item) => item.kind === "integer" && item.isArray);
  const gives = isScalar ? "scalar" : isBasic ? "view" : "copy";
  if (selectors.length === 0) return { items, steps: [encodeSlice(items)], gives };
  const slicing = items.every(takesAll) ? [] : [encodeSlice(items)];
  const selecting =
    mode === "oindex"
      ? selectEach(context, sliced, selectors)
      : select(context, sliced, selectors, placeBroadcastAxes(items, mode));
  return { items, steps: [...slicing, ...selecting], gives, mode };
}
