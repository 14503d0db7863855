/** The functions that find indices, or write through them. */
import { checkRank } from "../../../runtime/array/layout.js";
import { apply, constant, minus, not, ONE, plus, reduce, test, ZERO } from "../../ir/build.js";
import { call } from "../../ir/stages.js";
import type { Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { defineArray, placeOf, refusal, type Context } from "../context.js";
import { compare } from "../expressions/arithmetic.js";
import { knownInteger, knownTruth } from "../expressions/conversions.js";
import { promote, promoteTypes } from "../expressions/promote.js";
import { toArray } from "../expressions/sequences.js";
import { select } from "../expressions/subscripts.js";
import { nonzeroOf } from "../indexing/nonzero.js";
import { fetched, inputOf, moved, reused, store } from "../memory.js";
import { arrayIn } from "../operands.js";
import { accumulate } from "../statements/write.js";
import { arrayValue, itemNode, tupleValue } from "../value.js";
import type { ArrayValue, Element, SequenceValue, TextValue, Value } from "../value.js";
import type { Optional, Row } from "./row.js";

export function nonzeroTuple(context: Context, node: Node, value: Value): Value {
  const array = toArray(context, value);
  if (array.shape.length === 0) throw refusal(context, node, "value", "nonzero needs an array with an axis");
  return tupleValue(
    node,
    nonzeroOf(context, array).map((item, axis) => ({ ...item, node: itemNode(node, axis) })),
  );
}

function openMesh(context: Context, node: Node, { items: args }: SequenceValue): Value {
  checkRank(args.length, placeOf(context, node));
  const items = args.map((arg, axis) => {
    const given = toArray(context, arg);
    if (given.shape.length !== 1)
      throw refusal(context, arg.node, "value", `ix_ takes arrays of rank 1, not of rank ${given.shape.length}`);
    const array = given.dtype === "bool" ? nonzeroOf(context, given)[0] : given;
    const shape = args.map((_, k) => (k === axis ? array.shape[0] : ONE));
    return moved(itemNode(node, axis), array, shape, (at) => [at[axis]]);
  });
  return tupleValue(node, items);
}

export function checkOrdered(context: Context, node: Node, ...arrays: ArrayValue[]): void {
  if (arrays.some(({ dtype }) => dtype === "object"))
    throw refusal(context, node, "unsupported", "this function does not take object arrays");
}

/** If it is `lexical`, the first axis lists the keys, and the last of them counts most. */
function order(context: Context, node: Node, a: ArrayValue, axis: Value, lexical: Value): Value {
  checkOrdered(context, node, a);
  const isLexical = Number(knownTruth(context, lexical));
  const shape = a.shape.slice(isLexical);
  const keys = inputOf(store(context, a, "it is sorted"));
  const into = defineArray(context, "order", { node, dtype: "int64", shape }, "a sort needs all its elements at once");
  context.stages.push(call("sortedOrder", [keys, knownInteger(context, axis), isLexical], into));
  return arrayIn(node, into.slot, "int64", shape);
}

/** The order of a sort, in which NaN comes last. */
function sortsBefore(x: Element, y: Element): Term {
  return test(compare("<", x, y), "|", test(compare("==", x, x), "&", compare("!=", y, y)));
}

const MAX_HALVINGS = 53;

/** A binary search. It takes the same number of steps for every value, and the last may find nothing left to halve. */
function search(context: Context, node: Node, sorted: ArrayValue, values: ArrayValue, right: Value): Value {
  checkOrdered(context, node, sorted, values);
  const [a, isRight] = [reused(context, fetched(context, sorted), "it is searched"), knownTruth(context, right)];
  const [[size], dtype] = [a.shape, promoteTypes(a.dtype, values.dtype)];
  const sought = fetched(context, values);
  const log = apply("log2", "float64", apply("cast", "float64", plus(size, ONE)));
  // The bound changes nothing. It shows a target that the loop is short.
  const steps = apply("min", "size", apply("cast", "size", apply("ceil", "float64", log)), constant(MAX_HALVINGS));
  return arrayValue(node, "scalar", "int64", values.shape, (at) => {
    const value = promote(sought.at(at), dtype);
    const found = reduce(steps, [ZERO, size], ([low, high]) => {
      const middle = apply("//", "size", plus(low, high), constant(2));
      const item = promote(a.at([apply("min", "size", middle, minus(size, ONE))]), dtype);
      const isBefore = isRight ? not(sortsBefore(value, item)) : sortsBefore(item, value);
      const isAbove = test(test(low, "<", high), "&", isBefore);
      return [apply("where", "size", isAbove, plus(middle, ONE), low), apply("where", "size", isAbove, high, middle)];
    });
    return [found];
  });
}

function combineAt(context: Context, node: Node, ufunc: TextValue, a: Value, indices: Value, b: Optional): Value {
  if (a.kind !== "array" || b.kind === "none")
    throw refusal(context, node, "value", "at takes an array, indices and a value");
  const combine = (old: ArrayValue, value: ArrayValue): ArrayValue =>
    context.call(node, ufunc.text, [old, value]) as ArrayValue;
  accumulate(context, select(context, node, a, indices), b, combine);
  return { kind: "none", node };
}

export const INDICES: readonly Row[] = [
  ["np.nonzero(a)", nonzeroTuple],
  ["np.ix_(*args)", openMesh],
  ["_order(a, axis, lexical=False)", order],
  ["_search(a, v, right)", search],
  ["_ufunc_at(ufunc, a, indices, b: array=None)", combineAt],
];
