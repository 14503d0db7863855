/** The functions that only put elements in other places. */
import { checkRank, MAX_SIZE } from "../../../runtime/array/layout.js";
import { anyOf, apply, constant, flatIndex, minus, ONE, plus, test, times, unravel, ZERO } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { decide, limitElements, placeOf, refusal, violateIf, type Context } from "../context.js";
import { select } from "../expressions/arithmetic.js";
import { broadcastShapes, broadcastTo } from "../expressions/broadcast.js";
import {
  asArray,
  axesOf,
  axesToRemove,
  axisOf,
  checkCast,
  converted,
  integerOf,
  itemsOf,
  oneOrMany,
  sizeOf,
} from "../expressions/conversions.js";
import { commonType } from "../expressions/promote.js";
import { range } from "../indexing/subscript.js";
import { copied, derived, inputOf, moved, readOnly, reused, store } from "../memory.js";
import { arrayValue, integerValue, tupleValue } from "../value.js";
import type { ArrayValue, Coordinates, DTypeValue, Element, SequenceValue, Value } from "../value.js";
import { unlessEmpty } from "./helpers.js";
import type { Optional, Row } from "./row.js";

/** A concatenation of more pieces is stored, since each element would cost a choice among all of them. */
const MAX_CHOSEN_PIECES = 8;

export function shapeOf(context: Context, { node, items }: SequenceValue): Term[] {
  checkRank(items.length, placeOf(context, node));
  return items.map((item) => sizeOf(context, item));
}

function permuted(node: Node, a: ArrayValue, axes: readonly number[]): ArrayValue {
  const shape = axes.map((axis) => a.shape[axis]);
  return moved(node, a, shape, (at) => a.shape.map((_, axis) => at[axes.indexOf(axis)]));
}

function transpose(context: Context, node: Node, a: ArrayValue, order: Value): Value {
  const rank = a.shape.length;
  const axes = order.kind === "none" ? range(rank).reverse() : axesOf(context, order, rank);
  if (axes.length === rank) return permuted(node, a, axes);
  const fix = axes.length === 2 ? "to swap two axes, write swapaxes" : undefined;
  throw refusal(context, order.node, "value", `${axes.length} axes are given, but the array has rank ${rank}`, fix);
}

function swapAxes(context: Context, node: Node, a: ArrayValue, ...given: Value[]): Value {
  const [first, second] = given.map((axis) => axisOf(context, axis, a.shape.length));
  return permuted(node, a, range(a.shape.length).with(first, second).with(second, first));
}

function moveAxes(context: Context, node: Node, a: ArrayValue, ...given: Value[]): Value {
  const rank = a.shape.length;
  const [from, to] = given.map((axes) => axesOf(context, axes, rank));
  if (from.length !== to.length) throw refusal(context, node, "value", "source and destination have different lengths");
  const others = range(rank).filter((axis) => !from.includes(axis));
  return permuted(
    node,
    a,
    range(rank).map((axis) => from[to.indexOf(axis)] ?? others.shift()),
  );
}

function expandDims(context: Context, node: Node, a: ArrayValue, given: SequenceValue): Value {
  const rank = a.shape.length + given.items.length;
  checkRank(rank, placeOf(context, node));
  const [axes, sizes] = [axesOf(context, given, rank), a.shape.slice()];
  const shape = range(rank).map((axis) => (axes.includes(axis) ? ONE : (sizes.shift() as Term)));
  return moved(node, a, shape, (at) => at.filter((_, axis) => !axes.includes(axis)));
}

function squeeze(context: Context, node: Node, a: ArrayValue, given: Value): Value {
  const isOne = (axis: number): Term => test(a.shape[axis], "==", ONE);
  const axes = axesToRemove(context, given, a.shape.length).filter(
    (axis) => given.kind !== "none" || decide(context, node, isOne(axis)),
  );
  for (const axis of given.kind === "none" ? [] : axes) {
    const words = ["value", `axis ${axis} has size {}, so it cannot be squeezed out`] as const;
    violateIf(context, node, test(a.shape[axis], "!=", ONE), words, a.shape[axis]);
  }
  const kept = range(a.shape.length).filter((axis) => !axes.includes(axis));
  const shape = kept.map((axis) => a.shape[axis]);
  return moved(node, a, shape, (at) => a.shape.map((_, axis) => at[kept.indexOf(axis)] ?? ZERO));
}

function flip(context: Context, node: Node, a: ArrayValue, given: Value): Value {
  const axes = axesOf(context, given, a.shape.length);
  if (a.shape.length === 0) return arrayValue(node, "scalar", a.dtype, [], a.at);
  const mirrored = (at: Term, axis: number): Term => plus(minus(a.shape[axis], ONE), times(at, constant(-1)));
  return moved(node, a, a.shape, (at) => at.map((own, axis) => (axes.includes(axis) ? mirrored(own, axis) : own)));
}

/** The shape that is asked for, with its one negative size worked out. */
function resolveShape(context: Context, node: Node, a: ArrayValue, { items }: SequenceValue): Term[] {
  checkRank(items.length, placeOf(context, node));
  const [given, size] = [items.map((item) => integerOf(context, item)), a.shape.reduce(times, ONE)];
  const isOpen = given.map((own, k) => own.min < 0 && !!decide(context, items[k].node, test(own, "<", ZERO)));
  if (isOpen.indexOf(true) < isOpen.lastIndexOf(true)) throw refusal(context, node, "value", "only one size can be -1");
  const sizes = items.map((item, k) => (isOpen[k] ? ONE : sizeOf(context, item)));
  const known = sizes.reduce(times, ONE);
  const open = known === ONE ? size : apply("//", "size", size, known);
  const fails = !isOpen.includes(true)
    ? [test(known, "!=", size)]
    : known === ONE
      ? []
      : [test(known, "==", ZERO), test(times(open, known), "!=", size)];
  violateIf(context, node, anyOf(fails), ["value", "the elements of shape {} do not make shape {}"], a.shape, given);
  return sizes.map((own, k) => (isOpen[k] ? open : own));
}

function reordered(from: readonly Term[], to: readonly Term[]): (at: Coordinates) => Coordinates {
  const [before, after] = [from, to].map((shape) => range(shape.length).filter((axis) => shape[axis] !== ONE));
  if (before.length === after.length && before.every((axis, k) => from[axis] === to[after[k]]))
    return (at) => from.map((_, axis) => at[after[before.indexOf(axis)]] ?? ZERO);
  return (at) => unravel(flatIndex(at, to), from);
}

/** Where axes are merged, the strides decide whether it is a view. A lone subscript need not know. */
function reshape(context: Context, node: Node, a: ArrayValue, sizes: SequenceValue): Value {
  const shape = resolveShape(context, node, a, sizes);
  const locate = reordered(a.shape, shape);
  const isLinear = a.shape.filter((size) => size !== ONE).length <= 1;
  if (isLinear || !a.view || !context.isProgram) return moved(node, isLinear ? a : copied(node, a), shape, locate);
  const base = store(context, a, "a view with another shape is taken of it");
  return derived(context, base, { ...a, node, shape }, "reshapedOrNew", [inputOf(base), shape]);
}

function contiguous(context: Context, node: Node, a: ArrayValue): Value {
  if (!a.view || !context.isProgram) return { ...a, node };
  const base = store(context, a, "it has to lie in C order");
  return derived(context, base, { ...a, node }, "denseOrNew", [inputOf(base)]);
}

function broadcast(context: Context, node: Node, a: ArrayValue, sizes: SequenceValue): Value {
  const shape = shapeOf(context, sizes);
  if (shape.length < a.shape.length)
    throw refusal(
      context,
      node,
      "broadcast",
      `an array of rank ${a.shape.length} cannot be broadcast to rank ${shape.length}`,
    );
  limitElements(context, node, shape, MAX_SIZE);
  return readOnly(broadcastTo(context, node, a, shape));
}

function diagonal(context: Context, node: Node, a: ArrayValue, offset: Value, ...given: Value[]): Value {
  const axes = axesOf(context, tupleValue(node, given), a.shape.length);
  const shift = integerOf(context, offset);
  const firsts = [apply("-", "int", ZERO, shift), shift].map((own, k) =>
    apply("cast", "size", apply("min", "int", apply("max", "int", own, ZERO), a.shape[axes[k]])),
  );
  const length = apply("min", "size", ...axes.map((axis, k) => minus(a.shape[axis], firsts[k])));
  const others = range(a.shape.length).filter((axis) => !axes.includes(axis));
  const locate = (at: Coordinates): Coordinates =>
    a.shape.map((_, axis) => at[others.indexOf(axis)] ?? plus(firsts[axes.indexOf(axis)], at[others.length]));
  return readOnly(moved(node, a, [...others.map((axis) => a.shape[axis]), length], locate));
}

function windows(context: Context, node: Node, x: ArrayValue, sizes: SequenceValue, given: Value): Value {
  const [rank, window, outer] = [x.shape.length, shapeOf(context, sizes), x.shape.slice()];
  const axes =
    given.kind === "none" ? range(rank) : oneOrMany(context, given).map((axis) => axisOf(context, axis, rank));
  if (axes.length !== window.length)
    throw refusal(context, node, "value", `the window has ${window.length} sizes, but is for ${axes.length} axes`);
  checkRank(rank + window.length, placeOf(context, node));
  axes.forEach((axis, k) => {
    violateIf(
      context,
      sizes.node,
      test(window[k], ">", outer[axis]),
      ["value", "a window of {} is longer than its axis of {}"],
      window[k],
      outer[axis],
    );
    outer[axis] = plus(minus(outer[axis], window[k]), ONE);
  });
  const locate = (at: Coordinates): Coordinates =>
    axes.reduce((own, axis, k) => own.with(axis, plus(own[axis], at[rank + k])), at.slice(0, rank));
  return readOnly(moved(node, reused(context, x, "the windows overlap"), [...outer, ...window], locate));
}

function checkAligned(context: Context, first: ArrayValue, piece: ArrayValue, axis: number): void {
  if (piece.shape.length !== first.shape.length)
    throw refusal(
      context,
      piece.node,
      "value",
      `arrays of ranks ${first.shape.length} and ${piece.shape.length} cannot be joined`,
    );
  const differences = piece.shape.flatMap((size, k) =>
    k === axis || size === first.shape[k] ? [] : test(size, "!=", first.shape[k]),
  );
  violateIf(
    context,
    piece.node,
    anyOf(differences),
    ["value", `shapes {} and {} cannot be joined on axis ${axis}`],
    first.shape,
    piece.shape,
  );
}

/** The element of the piece that `at` falls in. The other pieces are asked for their nearest. */
function joinedAt(pieces: readonly ArrayValue[], axis: number, at: Coordinates): Element {
  if (pieces.length === 1) {
    const [{ shape, at: elementAt }] = pieces;
    const nearest = apply("max", "size", apply("min", "size", at[axis], minus(shape[axis], ONE)), ZERO);
    return unlessEmpty(shape[axis], elementAt(at.with(axis, shape[axis] === ONE ? ZERO : nearest)));
  }
  const [low, high] = [pieces.slice(0, pieces.length >> 1), pieces.slice(pieces.length >> 1)];
  const middle = low.reduce((sum, { shape }) => plus(sum, shape[axis]), ZERO);
  const [ifLow, ifHigh] = [joinedAt(low, axis, at), joinedAt(high, axis, at.with(axis, minus(at[axis], middle)))];
  return select(test(at[axis], "<", middle), ifLow, ifHigh);
}

function concatenate(context: Context, node: Node, arrays: Value, given: Value, wanted: Optional<DTypeValue>): Value {
  const items = itemsOf(context, arrays).map((item) => asArray(context, item));
  if (items.length === 0) throw refusal(context, node, "value", "there are no arrays to join");
  if (items[0].shape.length === 0)
    throw refusal(context, items[0].node, "value", "an array of rank 0 cannot be joined", "write np.stack");
  const axis = axisOf(context, given, items[0].shape.length);
  for (const item of items) checkAligned(context, items[0], item, axis);
  const dtype = wanted.kind === "dtype" ? wanted.dtype : commonType(items);
  for (const item of items) checkCast(context, item.node, item.dtype, dtype);
  const pieces = items.map((item) => converted(context, item.node, item, dtype));
  const shape = items[0].shape.with(
    axis,
    pieces.reduce((sum, piece) => plus(sum, piece.shape[axis]), ZERO),
  );
  limitElements(context, node, shape);
  const array = arrayValue(node, "array", dtype, shape, (at) => joinedAt(pieces, axis, at));
  if (!context.isProgram) return array;
  const joined = { ...array, joined: { axis, pieces } };
  return pieces.length > MAX_CHOSEN_PIECES ? store(context, joined, "it is put together from many pieces") : joined;
}

export const MOVES: readonly Row[] = [
  ["np.transpose(a: array, axes=None)", transpose],
  ["np.swapaxes(a: array, axis1, axis2)", swapAxes],
  ["np.moveaxis(a: array, source: ints, destination: ints)", moveAxes],
  ["np.expand_dims(a: array, axis: ints)", expandDims],
  ["np.squeeze(a: array, axis=None)", squeeze],
  ["np.flip(m: array, axis=None)", flip],
  ["np.broadcast_to(array: array, shape: ints, subok=False)", broadcast],
  ["np.diagonal(a: array, offset=0, axis1=0, axis2=1)", diagonal],
  ["np.lib.stride_tricks.sliding_window_view(x: array, window_shape: ints, axis=None)", windows],
  [
    "np.broadcast_shapes(*shapes)",
    (context, node, { items }: SequenceValue): Value => {
      const shapes = items.map((item) => shapeOf(context, tupleValue(item.node, oneOrMany(context, item))));
      return tupleValue(
        node,
        broadcastShapes(context, node, shapes).map((size) => integerValue(node, size)),
      );
    },
  ],
  ["_reshape(a, shape: ints)", reshape],
  ["_contiguous(a)", contiguous],
  ["_concatenate(arrays, axis, dtype)", concatenate],
  ["_copy(a)", (_, node, a: ArrayValue): Value => copied(node, a)],
];
