/** The functions that go along axes. A reduction is a loop inside a term, so what it reduces need not be stored. */
import { DTYPES, integerRange, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import type { ScanOperator } from "../../../runtime/program/scan.js";
import { toInt } from "../../../runtime/scalar/math.js";
import { anyOf, apply, constant, ONE, reduce, test, typeOfCell, ZERO } from "../../ir/build.js";
import { call, reference } from "../../ir/stages.js";
import { isNumber, type Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { limitElements, refusal, violateIf, type Context } from "../context.js";
import { combine, compare, select } from "../expressions/arithmetic.js";
import { broadcastTo } from "../expressions/broadcast.js";
import { asArray, axesOf, axesToRemove, knownInteger, knownTruth } from "../expressions/conversions.js";
import { cast, promote, stored, truth } from "../expressions/promote.js";
import { fetched, storeCopy } from "../memory.js";
import { arrayIn } from "../operands.js";
import {
  arrayValue,
  type ArrayValue,
  type Coordinates,
  type DTypeValue,
  type Element,
  type TextValue,
  type Value,
} from "../value.js";
import { checkOrdered } from "./indices.js";
import type { Optional, Row } from "./row.js";

/** More elements than any memory holds can still be reduced, but not in any time that is worth waiting. */
const MAX_REDUCED = 2 ** 36;

/** What an operator leaves every element of a dtype unchanged by. */
function neutralOf(operator: ScanOperator, dtype: DType): Element {
  if (operator === "+" || operator === "*") return cast([operator === "+" ? ZERO : ONE], dtype);
  if (dtype === "bool") return cast([operator === "max" ? ZERO : ONE], dtype);
  if (!isInteger(dtype))
    return new Array<Term>(DTYPES[dtype].lanes).fill(
      constant(operator === "max" ? -Infinity : Infinity, typeOfCell(dtype)),
    );
  const [least, past] = integerRange(dtype).map(BigInt);
  return [constant(toInt(operator === "max" ? least : past - 1n), "int")];
}

/** Combines the items of a count. Each part of a complex result has a loop of its own. */
function foldOver(operator: ScanOperator, size: Term, initial: Element, itemAt: (k: Term) => Element): Element {
  const { type } = initial[0];
  return initial.map((part, lane) => {
    if (operator === "+" || initial.length === 1)
      return reduce(size, [part], ([total], k) => combine(operator, type, [total], [itemAt(k)[lane]]));
    const inOrder = (parts: Element): Element => (lane ? parts.toReversed() : parts);
    return reduce(size, inOrder(initial), (totals, k) => inOrder(combine(operator, type, inOrder(totals), itemAt(k))));
  });
}

/**
 * How a reduction holds its total. float16 is summed as float32, as in NumPy. Narrow integers are summed exactly, which
 * is quicker than a target's 64-bit arithmetic may be.
 */
function holderOf(operator: ScanOperator, dtype: DType, sample: Element): (element: Element) => Element {
  if (operator === "+" && dtype === "float16") return ([term]) => [apply("cast", "float32", term)];
  if (operator !== "+" || !dtype.endsWith("int64") || !isNumber(sample[0])) return (element) => stored(element, dtype);
  return ([term]) => [term.kind === "constant" ? constant(term.value, "int") : apply("cast", "int", term)];
}

function reducedShape(shape: readonly Term[], axes: readonly number[], keepsAxes: boolean): Term[] {
  return shape.flatMap((size, axis) => (!axes.includes(axis) ? size : keepsAxes ? ONE : []));
}

/** The coordinates in the array at which the reduction for a point of the result starts. */
function startOf({ shape }: ArrayValue, axes: readonly number[], at: Coordinates): Coordinates {
  const rest = at.slice();
  return at.length === shape.length
    ? at
    : shape.map((_, axis) => (axes.includes(axis) ? ZERO : (rest.shift() as Term)));
}

function checkFilled(context: Context, node: Node, { shape }: ArrayValue, axes: readonly number[], fix: string): void {
  const isEmpty = anyOf(axes.map((axis) => test(shape[axis], "==", ZERO)));
  violateIf(
    context,
    node,
    isEmpty,
    ["value", `an empty axis has no least or greatest element: the shape is {}${fix}`],
    shape,
  );
}

function reduction(
  context: Context,
  node: Node,
  ...args: [TextValue, ArrayValue, Value, DTypeValue, Value, Value, Optional]
): Value {
  const [{ text }, given, axis, { dtype }, keepdims, initial, where] = args;
  const a = fetched(context, given);
  const [operator, axes] = [text as ScanOperator, axesToRemove(context, axis, a.shape.length)];
  checkOrdered(context, node, a);
  limitElements(context, node, a.shape, MAX_REDUCED);
  if (initial.kind === "none" && (operator === "min" || operator === "max")) {
    if (where.kind === "array")
      throw refusal(context, node, "value", `${operator} needs an initial value beside where`);
    checkFilled(context, node, a, axes, "\npass initial=");
  }
  const mask = where.kind === "array" && broadcastTo(context, node, fetched(context, where), a.shape);
  if (initial.kind !== "none" && (initial.kind !== "array" || initial.shape.length > 0))
    throw refusal(context, initial.node, "value", "initial is one number");
  const neutral = neutralOf(operator, dtype);
  const first = initial.kind === "none" ? neutral : asArray(context, initial, dtype).at([]);
  const itemAt = (at: Coordinates): Element => {
    const element = cast(a.at(at), dtype);
    return mask ? select(truth(mask.at(at)), element, neutral) : element;
  };
  const hold = holderOf(operator, dtype, itemAt(a.shape.map(() => ZERO)));
  const totalAt = (at: Coordinates, [own, ...inner]: readonly number[], start: Element): Element =>
    foldOver(operator, a.shape[own] ?? ONE, hold(start), (k) => {
      const where = own === undefined ? at : at.with(own, k);
      return inner.length > 0 ? totalAt(where, inner, neutral) : hold(itemAt(where));
    });
  const shape = reducedShape(a.shape, axes, knownTruth(context, keepdims));
  return arrayValue(node, "scalar", dtype, shape, (at) =>
    promote(stored(totalAt(startOf(a, axes, at), axes, first), dtype), dtype),
  );
}

/** The place of the first extreme on an axis, or of the first NaN. */
function extremePlace(
  context: Context,
  node: Node,
  { text }: TextValue,
  given: ArrayValue,
  axis: Value,
  keepdims: Value,
): Value {
  const a = fetched(context, given);
  checkOrdered(context, node, a);
  limitElements(context, node, a.shape, MAX_REDUCED);
  const [operator, axes] = [text as "min" | "max", axesOf(context, axis, a.shape.length)];
  if (axis.kind !== "array") throw refusal(context, axis.node, "value", `arg${operator} takes one axis`);
  checkFilled(context, node, a, axes, "");
  const neutral = stored(neutralOf(operator, a.dtype), a.dtype);
  return arrayValue(node, "scalar", "int64", reducedShape(a.shape, axes, knownTruth(context, keepdims)), (at) => {
    const place = reduce(a.shape[axes[0]], [ZERO, ...neutral], ([found, ...best], k) => {
      const item = stored(a.at(startOf(a, axes, at).with(axes[0], k)), a.dtype);
      const isFirstNaN = /float|complex/.test(a.dtype)
        ? [test(compare("!=", item, item), "&", compare("==", best, best))]
        : [];
      const isBetter = anyOf([compare(operator === "min" ? "<" : ">", item, best), ...isFirstNaN]);
      return select(isBetter, [k, ...item], [found, ...best]);
    });
    return [place];
  });
}

function scan(context: Context, node: Node, { text }: TextValue, a: ArrayValue, axis: Value): Value {
  checkOrdered(context, node, a);
  if ((text === "min" || text === "max") && DTYPES[a.dtype].lanes === 2)
    throw refusal(context, node, "unsupported", "complex numbers have no running minimum or maximum");
  const along = knownInteger(context, axis);
  const slot = storeCopy(context, { ...a, node }, "each element needs the one before it");
  context.stages.push(call("scan", [text, reference(slot), along]));
  return arrayIn(node, slot, a.dtype, a.shape);
}

export const REDUCTIONS: readonly Row[] = [
  ["_reduce(operator, a, axis, dtype: dtype, keepdims, initial=None, where: array=None)", reduction],
  ["_place(operator, a, axis, keepdims)", extremePlace],
  ["_scan(operator, a, axis)", scan],
];
