/** Python's own functions, and those of `math`. */
import { MAX_ITEMS } from "../../../runtime/array/strided.js";
import { DTYPES, isInteger } from "../../../runtime/array/dtypes.js";
import { MAX_RANK } from "../../../runtime/array/layout.js";
import { PYTHON_FUNCTIONS, type Operator } from "../../../runtime/scalar/operations.js";
import { allOf, anyOf, apply, not, ONE, test } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { limitElements, refusal, violateIf, type Context } from "../context.js";
import { compare, select } from "../expressions/arithmetic.js";
import { operate } from "../expressions/containers.js";
import { asArray, integerOf, isFinite, itemsOf, knownTruth, pythonNumber } from "../expressions/conversions.js";
import { checkFitsFloat, soleElement, truncated, truthOf } from "../expressions/conversions.js";
import { unary } from "../expressions/operators.js";
import { promote } from "../expressions/promote.js";
import { copied } from "../memory.js";
import { arrayValue, booleanValue, describe, floatValue, integerValue, isSequence, numberValue } from "../value.js";
import type { ArrayValue, DictValue, Element, SequenceValue, Value } from "../value.js";
import type { Primitive, Row } from "./row.js";

function listOf(context: Context, node: Node, array: ArrayValue): Value {
  limitElements(
    context,
    node,
    array.shape.map((size) => apply("max", "size", size, ONE)),
    MAX_ITEMS,
  );
  return { kind: "series", node, array };
}

export function checkCount(
  context: Context,
  node: Node,
  name: string,
  { items }: SequenceValue,
  counts: number[],
): void {
  if (!counts.includes(items.length))
    throw refusal(context, node, "syntax", `${name} takes ${counts.join(" or ")} arguments, not ${items.length}`);
}

function length(context: Context, node: Node, value: Value): Value {
  if (isSequence(value)) return integerValue(node, value.items.length);
  if (value.kind === "dict") return integerValue(node, value.entries.size);
  if (value.kind === "string") return integerValue(node, [...value.text].length);
  const array = value.kind === "series" ? value.array : value;
  if (array.kind === "array" && array.shape.length > 0) return integerValue(node, array.shape[0]);
  throw refusal(context, value.node, "value", `${describe(value)} has no len`);
}

function slice(context: Context, node: Node, args: SequenceValue): Value {
  checkCount(context, node, "slice", args, [1, 2, 3]);
  const [start, stop, step] = args.items.length === 1 ? [undefined, ...args.items] : args.items;
  return { kind: "slice", node, start, stop, step };
}

function range(context: Context, node: Node, args: SequenceValue): Value {
  checkCount(context, node, "range", args, [1, 2, 3]);
  const bounds = args.items.map((item) => integerValue(item.node, integerOf(context, item)));
  return { kind: "series", node, array: context.call(node, "np.arange", bounds) as ArrayValue };
}

function absolute(context: Context, node: Node, x: Value): Value {
  if (x.kind === "array") return unary(context, node, "abs", x);
  const code = context.scope.kind === "subscript" && !isSequence(x) ? "index-type" : "value";
  throw refusal(
    context,
    node,
    code,
    `abs is not defined on ${describe(x)}`,
    isSequence(x) ? "write np.abs" : undefined,
  );
}

/** The one element of `x`, as `name` takes it. */
function elementOf(context: Context, name: string, x: Value, isReal: boolean = true): Element {
  if (x.kind !== "array" || x.dtype === "object" || (isReal && DTYPES[x.dtype].lanes === 2))
    throw refusal(context, x.node, "value", `${name} takes a ${isReal ? "real " : ""}number, not ${describe(x)}`);
  return soleElement(
    context,
    x,
    `${name} takes one element, not {}\nfor each element of an array, use astype or np's functions`,
  );
}

function floatOf(context: Context, node: Node, x: Value, name: string = "float"): ArrayValue {
  if (x.kind === "string" && /^[-+]?(?:inf|infinity|nan)$/i.test(x.text) && name === "float") {
    const number = /nan/i.test(x.text) ? NaN : x.text.startsWith("-") ? -Infinity : Infinity;
    return floatValue(node, number);
  }
  const element = elementOf(context, name, x);
  checkFitsFloat(context, x.node, element[0]);
  return numberValue(node, "float64", ...promote(element, "float64"));
}

/** The first of the items that none is less than, or greater than. */
function extreme(name: "min" | "max"): Primitive {
  const sign = name === "min" ? "<" : ">";
  return (context, node, { items: args }: SequenceValue) => {
    const [first] = args;
    if (args.length === 1 && first.kind === "array" && first.shape.length === 1)
      return context.call(node, `_${name}`, args);
    const items = args.length === 1 ? itemsOf(context, first) : args;
    if (items.length === 0) throw refusal(context, node, "value", `${name} needs at least one item`);
    const best = items.reduce((x, y) => {
      const isAlike = x.kind === "array" && y.kind === "array" && x.dtype === y.dtype && x.form === y.form;
      if (!isAlike || x.form === "array") {
        const fix = `write np.${name}imum(x, y)`;
        return knownTruth(context, operate(context, node, sign, y, x), fix) ? y : x;
      }
      const [a, b] = [x.at([]), y.at([])];
      const element = isInteger(x.dtype) ? [apply(name, "int", a[0], b[0])] : select(compare(sign, b, a), b, a);
      return arrayValue(node, x.form, x.dtype, [], () => element);
    });
    return { ...best, node };
  };
}

function sequence(kind: "tuple" | "list"): Primitive {
  return (context, node, value: Value) => {
    const isShort = (size: Term): boolean => size.kind === "constant" && size.min <= MAX_RANK;
    // A list of axes is there to be assigned to, which a series cannot be.
    if (kind === "list" && value.kind === "series" && !isShort(value.array.shape[0]))
      return listOf(context, node, value.array);
    return { kind, node, items: value.kind === "none" ? [] : itemsOf(context, value) };
  };
}

function item(context: Context, node: Node, a: ArrayValue): Value {
  return pythonNumber(context, node, soleElement(context, a, "item() needs exactly one element, not {}"), a.dtype);
}

/** The result of one of NumPy's functions, as `Math` gives it. */
function inPython(term: Term): Term {
  const own = term.kind === "apply" && (PYTHON_FUNCTIONS as Partial<Record<Operator, Operator>>)[term.operator];
  return own ? apply(own, term.type, ...term.args) : term;
}

/** NumPy's function on floats, with Python's error where that gives NaN or an infinity for finite numbers. */
function ofMath(name: string, numpy: string): Primitive {
  return (context, node, ...given: Value[]) => {
    const args = given.map((arg) => floatOf(context, arg.node, arg, `math.${name}`));
    const result = context.call(
      node,
      `np.${numpy}`,
      args.map((arg) => asArray(context, arg)),
    ) as ArrayValue;
    const [y, xs] = [inPython(result.at([])[0]), args.map((arg) => arg.at([])[0])];
    if (result.dtype === "float64") {
      const isNewNaN = allOf([test(y, "!=", y), ...xs.map((x) => test(x, "==", x))]);
      const fails = anyOf([isNewNaN, allOf([not(isFinite(y)), ...xs.map(isFinite)])]);
      violateIf(context, node, fails, ["value", `math.${name} has no finite value at {}`], xs[0]);
    }
    return numberValue(node, result.dtype, y);
  };
}

function rounding(name: "floor" | "ceil" | "trunc" | "rint", shown: string = `math.${name}`): Primitive {
  return (context, node, x: Value) => {
    const [term] = elementOf(context, shown, x);
    return integerValue(
      node,
      truncated(context, node, term.type.startsWith("float") ? apply(name, term.type, term) : term),
    );
  };
}

const MATH = "sqrt cbrt exp exp2 expm1 log1p log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";

export const PYTHON: readonly Row[] = [
  ["len(x)", length],
  ["abs(x)", absolute],
  ["min(*args)", extreme("min")],
  ["max(*args)", extreme("max")],
  ["int(x=0)", rounding("trunc", "int")],
  ["float(x=0.0)", floatOf],
  [
    "bool(x=False)",
    (context, node, x: Value): Value => booleanValue(node, truthOf(context, x, "write x.any() or x.all()")),
  ],
  ["range(*args)", range],
  ["slice(*args)", slice],
  ["tuple(iterable=None)", sequence("tuple")],
  ["list(iterable=None)", sequence("list")],
  ["dict(**entries)", (_, __, entries: DictValue): Value => entries],
  ["_item(a)", item],
  [
    ".tolist(a)",
    (context, node, a: ArrayValue): Value =>
      a.shape.length > 0 ? listOf(context, node, copied(node, a)) : item(context, node, a),
  ],
  ["_nearest(x)", rounding("rint", "round")],
  ...(["floor", "ceil", "trunc"] as const).map((name): Row => [`math.${name}(x)`, rounding(name)]),
  ...`${MATH} fabs degrees radians isnan isinf isfinite`
    .split(" ")
    .map((name): Row => [`math.${name}(x)`, ofMath(name, name)]),
  ...["atan2", "pow", "copysign", "fmod"].map((name): Row => [`math.${name}(x, y)`, ofMath(name, name)]),
  ["_log(x)", ofMath("log", "log")],
];
