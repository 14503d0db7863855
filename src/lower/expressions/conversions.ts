/** One kind of value as another, where Python or NumPy converts by itself: to an array, an integer, a dtype, items. */
import { DTYPES, integerRange, isDType, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import { MAX_SIZE } from "../../../runtime/array/layout.js";
import { toInt } from "../../../runtime/scalar/math.js";
import { anyOf, apply, constant, FALSE, not, ONE, test, times, ZERO } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { countItems, decide, refusal, violateIf, type Context } from "../context.js";
import { moved, pinned, reused } from "../memory.js";
import {
  arrayValue,
  describe,
  integerValue,
  isSequence,
  itemNode,
  numberValue,
  type ArrayValue,
  type Element,
  type Value,
} from "../value.js";
import { cast, castsWithinKind, fits, promote, promoteTypes, PYTHON_DTYPES, truth } from "./promote.js";
import { toArray } from "./sequences.js";

/** Other names of dtypes: Python's types, C's, and PyTorch's. */
const DTYPE_NAMES = new Map<string, DType>([
  ...Object.entries<DType>({ int: "int64", float: "float64", complex: "complex128", bool_: "bool", int_: "int64" }),
  ...Object.entries<DType>({ intp: "int64", uintp: "uint64", uint: "uint64", long: "int64", intc: "int32" }),
  ...Object.entries<DType>({ short: "int16", byte: "int8", ubyte: "uint8", half: "float16", single: "float32" }),
  ...Object.entries<DType>({ double: "float64", csingle: "complex64", cdouble: "complex128" }),
  ...Object.entries<DType>({ f: "float32", d: "float64", i: "int32", B: "uint8", "?": "bool", b1: "bool" }),
  ...Object.entries<DType>({ e: "float16", b: "int8", h: "int16", H: "uint16", I: "uint32", l: "int64", q: "int64" }),
  ...Object.entries<DType>({ F: "complex64", D: "complex128", ushort: "uint16", uintc: "uint32", longlong: "int64" }),
]);

/** The dtype of a name such as `float32`, `double` or `<f4`. */
export function dtypeNamed(name: string): DType | undefined {
  const [, letter, bytes] = /^[<=|]?([iufc])(\d+)$/.exec(name) ?? [];
  const full = letter ? `${{ i: "int", u: "uint", f: "float", c: "complex" }[letter]}${8 * Number(bytes)}` : name;
  return isDType(full) ? full : DTYPE_NAMES.get(name);
}

export function dtypeOf(context: Context, value: Value): DType {
  if (value.kind === "none") return "float64";
  const dtype = value.kind === "dtype" ? value.dtype : "text" in value ? dtypeNamed(value.text) : undefined;
  if (dtype) return dtype;
  const what = value.kind === "string" ? JSON.stringify(value.text.slice(0, 40)) : describe(value);
  throw refusal(context, value.node, "value", `${what} is no dtype`, "write one such as np.float32");
}

export function isFinite(x: Term): Term {
  return test(test(x, ">", constant(-Infinity, x.type)), "&", test(x, "<", constant(Infinity, x.type)));
}

/** Towards zero. Python refuses NaN and the infinities. */
export function truncated(context: Context, node: Node, term: Term): Term {
  if (term.type.startsWith("float")) violateIf(context, node, not(isFinite(term)), ["value", "{} is no integer"], term);
  return apply("cast", "int", term);
}

/** NumPy wraps an array's integers around, but refuses one of Python's that a dtype cannot hold. */
export function checkFits(context: Context, node: Node, integer: Term, dtype: DType): void {
  if (fits(integer, dtype)) return;
  const [least, past] = integerRange(dtype).map((end) => constant(toInt(BigInt(end)), "int"));
  const fails = anyOf([test(integer, "<", least), test(integer, ">=", past)]);
  violateIf(
    context,
    node,
    fails,
    ["value", `the integer {} does not fit ${dtype}\nconvert the array with astype first`],
    integer,
  );
}

/** Python refuses an integer that would become an infinity. */
export function checkFitsFloat(context: Context, node: Node, term: Term): void {
  if (term.type !== "int" || Number.isFinite(term.max - term.min)) return;
  violateIf(context, node, not(isFinite(apply("cast", "float64", term))), [
    "value",
    "this integer is too large for a float",
  ]);
}

const CASTING_RULES = new Map<string, (from: DType, to: DType) => boolean>([
  ["no", (from, to): boolean => from === to],
  ["equiv", (from, to): boolean => from === to],
  ["safe", (from, to): boolean => promoteTypes(from, to) === to],
  ["same_kind", castsWithinKind],
  ["unsafe", (): boolean => true],
]);

/** The rule by which a function may cast what it takes or gives. */
export function checkCast(context: Context, node: Node, from: DType, to: DType, casting?: Value): void {
  const rule = !casting ? "same_kind" : casting.kind === "string" && casting.text;
  const allows = CASTING_RULES.get(rule || "");
  if (!allows)
    throw refusal(context, casting?.node ?? node, "value", `casting is one of ${[...CASTING_RULES.keys()].join(", ")}`);
  if (!allows(from, to))
    throw refusal(context, node, "value", `${from} cannot be cast to ${to} here`, "convert it with astype");
}

/** A new array with another dtype. */
export function converted(context: Context, node: Node, array: ArrayValue, dtype: DType): ArrayValue {
  const { form, shape, joined } = array;
  const isItem = form === "number" && DTYPES[array.dtype].lanes === 1 && array.dtype !== "bool";
  if ((dtype === "object") !== (array.dtype === "object") && !isItem)
    throw refusal(
      context,
      node,
      "unsupported",
      `${array.dtype} cannot be converted to ${dtype} here`,
      "use Tensor.astype",
    );
  let { at } = array;
  if (form === "number" && array.dtype === "complex128" && DTYPES[dtype].lanes === 1 && dtype !== "bool")
    throw refusal(context, node, "value", `a complex number cannot be converted to ${dtype}`);
  if (form === "number" && isInteger(dtype)) {
    const integer = truncated(context, array.node, at([])[0]);
    checkFits(context, array.node, integer, dtype);
    at = (): Element => [integer];
  }
  const convert = form === "number" && dtype !== "bool" ? promote : cast;
  const own = arrayValue(node, form === "number" ? "scalar" : form, dtype, shape, (where) => convert(at(where), dtype));
  return joined && dtype === array.dtype ? { ...own, joined } : own;
}

/** The items of a list are Python's numbers, so they have to fit too. */
function checkItemsFit(context: Context, node: Node, items: ArrayValue, dtype: DType): void {
  if (!isInteger(dtype) || promoteTypes(items.dtype, dtype) === dtype) return;
  const initial = new Map([["initial", integerValue(node, 0)]]);
  for (const extreme of ["np.min", "np.max"])
    converted(
      context,
      node,
      context.call(node, "_item", [context.call(node, extreme, [items], initial)]) as ArrayValue,
      dtype,
    );
}

/** `np.asarray`: the value itself if it is an array of that dtype. */
export function asArray(context: Context, value: Value, dtype?: DType): ArrayValue {
  const convert = (item: ArrayValue): ArrayValue =>
    item.form === "number" || (dtype && dtype !== item.dtype)
      ? converted(context, item.node, item, dtype ?? item.dtype)
      : item;
  const array = toArray(context, value, convert);
  if (value.kind === "series" && dtype) checkItemsFit(context, value.node, array, dtype);
  const isEmpty = value.kind !== "array" && array.shape.includes(ZERO) && array.dtype === "int64";
  const result = isEmpty ? converted(context, value.node, array, dtype ?? "float64") : convert(array);
  return result.form === "array" && !result.flatOf ? result : { ...result, form: "array", flatOf: undefined };
}

/** The element of an array that must have exactly one. */
export function soleElement(context: Context, array: ArrayValue, message: string): Element {
  const size = array.shape.reduce(times, ONE);
  violateIf(context, array.node, test(size, "!=", ONE), ["value", message], size);
  return array.at(array.shape.map(() => ZERO)).map((part) => pinned(context, part));
}

/** An element as one of Python's own numbers. */
export function pythonNumber(context: Context, node: Node, element: Element, dtype: DType): ArrayValue {
  const { kind } = DTYPES[dtype];
  if (kind === "object") throw refusal(context, node, "unsupported", "an item of an object array is no number");
  return numberValue(node, PYTHON_DTYPES[kind], ...promote(element, PYTHON_DTYPES[kind]));
}

/** What Python's `bool` gives. `fix` is for an array of several elements. */
export function truthOf(context: Context, value: Value, fix: string): Term {
  if (value.kind === "array") {
    const summary = "an array is neither true nor false, unless it has one element";
    if (context.scope.kind === "subscript" && value.shape.length > 0)
      throw refusal(context, value.node, "syntax", summary, fix);
    return truth(soleElement(context, value, `${summary}; this one has {}\n${fix}`));
  }
  if (value.kind === "series") return test(value.array.shape[0], ">", ZERO);
  const isEmpty = isSequence(value) ? value.items.length === 0 : value.kind === "string" && !value.text;
  return isEmpty || value.kind === "none" ? FALSE : not(FALSE);
}

export function integerOf(context: Context, value: Value): Term {
  if (value.kind === "array" && value.shape.length === 0 && (isInteger(value.dtype) || value.dtype === "bool"))
    return apply("cast", "int", pinned(context, value.at([])[0]));
  const isFloat = value.kind === "array" && value.shape.length === 0;
  const fix = isFloat ? "write int(…), or // for /" : undefined;
  throw refusal(context, value.node, "value", `an integer is needed here, not ${describe(value)}`, fix);
}

/** An integer as a size, which is not negative. */
export function sizeOf(context: Context, value: Value): Term {
  const integer = integerOf(context, value);
  const [node, most] = [value.node, constant(MAX_SIZE)];
  if (integer.min < 0) violateIf(context, node, test(integer, "<", ZERO), ["value", "a size cannot be {}"], integer);
  if (integer.max > MAX_SIZE)
    violateIf(context, node, test(integer, ">", most), ["limit", "a size of {} is too large"], integer);
  return apply("cast", "size", integer.min < 0 ? apply("max", "int", integer, ZERO) : integer);
}

export function knownInteger(context: Context, value: Value): number {
  return Number(decide(context, value.node, integerOf(context, value)));
}

export function knownTruth(context: Context, value: Value, fix: string = "write x.any() or x.all()"): boolean {
  return !!decide(context, value.node, truthOf(context, value, fix));
}

/** An axis of an array of `rank`, counted from the first. */
export function axisOf(context: Context, value: Value, rank: number): number {
  const axis = knownInteger(context, value);
  if (axis >= -rank && axis < rank) return axis < 0 ? axis + rank : axis;
  throw refusal(context, value.node, "value", `axis ${axis} is out of bounds for an array of rank ${rank}`);
}

/** One axis or several, or for None all. */
export function axesOf(context: Context, value: Value, rank: number): number[] {
  if (value.kind === "none") return Array.from({ length: rank }, (_, axis) => axis);
  const axes = oneOrMany(context, value).map((item) => axisOf(context, item, rank));
  if (new Set(axes).size < axes.length) throw refusal(context, value.node, "value", "an axis is given twice");
  return axes;
}

/** The axes to reduce or to squeeze out, in rising order. An array of rank 0 has none, but allows axis 0 or −1. */
export function axesToRemove(context: Context, value: Value, rank: number): number[] {
  return axesOf(context, value, rank || Number(value.kind === "array"))
    .filter((axis) => axis < rank)
    .sort((x, y) => x - y);
}

/** What a `for` would go through. Of an array these are its rows. `count` is their number, if it has been checked. */
export function itemsOf(context: Context, value: Value, count?: number): Value[] {
  if (isSequence(value)) return (countItems(context, value.node, value.items.length), value.items.slice());
  const given = value.kind === "series" ? value.array : value;
  if (given.kind !== "array" || given.shape.length === 0)
    throw refusal(context, value.node, "value", `${describe(value)} has no items`);
  const length = count ?? Number(decide(context, value.node, given.shape[0]));
  // Each item costs a stage or a view, which is far more than a place in a tuple does.
  countItems(context, value.node, 100 * length);
  const array = given.view ? given : reused(context, given, "it is taken apart");
  return Array.from({ length }, (_, k): Value => {
    const node = itemNode(value.node, k);
    const row = moved(node, array, array.shape.slice(1), (at) => [constant(k), ...at]);
    if (row.shape.length > 0) return value.kind === "series" ? { kind: "series", node, array: row } : row;
    const element = row.at([]).map((part) => pinned(context, part));
    if (value.kind === "series") return pythonNumber(context, node, element, row.dtype);
    return arrayValue(node, "scalar", row.dtype, [], () => element);
  });
}

/** Where NumPy takes a number or a sequence of them. */
export function oneOrMany(context: Context, value: Value): Value[] {
  const isMany = isSequence(value) || value.kind === "series" || (value.kind === "array" && value.shape.length > 0);
  return isMany ? itemsOf(context, value) : [value];
}
