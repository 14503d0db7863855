/** `target[index]`, for each kind of target. */
import { isInteger } from "../../../runtime/array/dtypes.js";
import { zeroStep } from "../../../runtime/errors/faults.js";
import { clampBound, rangeLength } from "../../../runtime/scalar/slices.js";
import type { Term } from "../../ir/term.js";
import type { Mode, Node, SubscriptNode } from "../../parser/ast.js";
import { countItems, decide, placeOf, refusal, type Context } from "../context.js";
import { transformsOf } from "../indexing/steps.js";
import { planSubscript, type Subscript } from "../indexing/subscript.js";
import { locateThrough } from "../indexing/transform.js";
import { moved } from "../memory.js";
import { arrayValue, describe, integerValue, isPythonNumber, isSequence } from "../value.js";
import type { ArrayValue, SequenceValue, SliceValue, Value, View } from "../value.js";
import { propertyOf } from "./attributes.js";
import { integerOf, pythonNumber } from "./conversions.js";
import { toArray } from "./sequences.js";

/** The elements of an array that an index selects, to read or to write. */
export interface Selection {
  readonly array: ArrayValue;
  readonly subscript: Subscript;
  readonly shape: readonly Term[];
  readonly locate: View["locate"];
}

export function select(context: Context, node: Node, array: ArrayValue, index: Value, mode: Mode = "numpy"): Selection {
  const subscript = planSubscript(context, array.shape.length, index, mode);
  const transforms = transformsOf(context, array.shape, subscript.steps);
  if (context.scope.kind === "program") context.planned.push({ node, target: array, subscript, transforms });
  const { shape } = transforms[transforms.length - 1];
  return { array, subscript, shape, locate: (at) => locateThrough(transforms, at).coordinates };
}

export function read(node: Node, { array, subscript: { gives }, shape, locate }: Selection): ArrayValue {
  if (gives === "view") return moved(node, array, shape, locate);
  return arrayValue(node, gives === "scalar" ? "scalar" : "array", array.dtype, shape, (at) => array.at(locate(at)));
}

function sliced(context: Context, node: Node, { kind, items }: SequenceValue, slice: SliceValue): Value {
  const [item] = planSubscript(context, 1, slice, "numpy").items;
  const bounds = item.kind === "slice" ? [item.start, item.stop, item.step] : [];
  const [start, stop, step = 1] = bounds.map((bound) => bound && Number(decide(context, bound.node, bound.term)));
  if (step === 0) throw zeroStep(placeOf(context, slice.node));
  const first = clampBound(start ?? -step * Infinity, items.length, step);
  const length = rangeLength(first, clampBound(stop ?? step * Infinity, items.length, step), step);
  countItems(context, node, length);
  return { kind, node, items: Array.from({ length }, (_, k) => items[first + k * step]) };
}

function checkPosition(context: Context, node: SubscriptNode, kind: string, index: Value): asserts index is ArrayValue {
  if (node.mode !== "numpy" || index.kind !== "array" || index.shape.length > 0 || !isInteger(index.dtype))
    throw refusal(context, index.node, "index-type", `a ${kind} takes an integer or a slice, not ${describe(index)}`);
}

/** The place in a list or a tuple that an index stands for. */
export function positionIn(
  context: Context,
  node: SubscriptNode,
  { kind, items }: SequenceValue,
  index: Value,
): number {
  checkPosition(context, node, kind, index);
  const at = Number(decide(context, index.node, index.at([])[0]));
  if (at >= -items.length && at < items.length) return at < 0 ? at + items.length : at;
  const summary = `index ${at} is out of bounds for a ${kind} of ${items.length} items`;
  throw refusal(context, index.node, "out-of-bounds", summary);
}

/** A list or a tuple takes one integer or a slice, and is no array afterwards. */
function ofSequence(context: Context, node: SubscriptNode, sequence: SequenceValue, index: Value): Value {
  const { kind, items } = sequence;
  if (index.kind === "slice" && node.mode === "numpy") return sliced(context, node, sequence, index);
  checkPosition(context, node, kind, index);
  const [term] = index.at([]);
  const item = term.kind === "constant" ? items.at(term.min) : undefined;
  if (item) return { ...item, node };
  // Where the items make an array, the index need not be known.
  const areNumbers = items.every(isPythonNumber);
  const isAlike = areNumbers && items.every(({ dtype }) => dtype === items[0].dtype);
  if (!isAlike && context.scope.kind !== "subscript")
    return { ...items[positionIn(context, node, sequence, index)], node };
  const array = read(node, select(context, node, toArray(context, sequence), index));
  return areNumbers ? { ...array, form: "number" } : array;
}

export function subscript(context: Context, node: SubscriptNode, target: Value, index: Value): Value {
  // To a list or a tuple, Python's booleans are 0 and 1.
  if ((isSequence(target) || target.kind === "series") && isPythonNumber(index) && index.dtype === "bool")
    return subscript(context, node, target, integerValue(index.node, integerOf(context, index)));
  if (isSequence(target)) return ofSequence(context, node, target, index);
  if (target.kind === "array" && target.form !== "number") {
    if (!target.flatOf || index.kind !== "tuple") return read(node, select(context, node, target, index, node.mode));
    throw refusal(context, index.node, "too-many-indices", "flat takes one index");
  }
  if (target.kind === "series") {
    if (index.kind !== "slice") checkPosition(context, node, "list", index);
    const array = read(node, select(context, node, target.array, index));
    return array.shape.length > 0 ? { ...target, node, array } : pythonNumber(context, node, array.at([]), array.dtype);
  }
  if ((target.kind === "dict" || target.kind === "object") && index.kind === "string")
    return propertyOf(context, node, target, index.text);
  if (target.kind === "global" && /^np\.(?:[src]_|[mo]grid)$/.test(target.text))
    return context.call(node, `${target.text}[]`, [index]);
  throw refusal(context, target.node, "index-type", `${describe(target)} cannot be subscripted by ${describe(index)}`);
}
