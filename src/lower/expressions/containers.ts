/** Operators on any values. On what is no array they are Python's: sequences are joined and repeated, and compared whole. */
import { allOf, FALSE, not, TRUE } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import type { BinaryOperator, Node } from "../../parser/ast.js";
import { countItems, refusal, type Context } from "../context.js";
import { booleanValue, describe, isPythonNumber, isSequence, type SequenceValue, type Value } from "../value.js";
import { asArray, dtypeNamed, itemsOf, knownInteger, truthOf } from "./conversions.js";
import { binary, isSquare } from "./operators.js";
import { toArray } from "./sequences.js";

function isListLike(value: Value): boolean {
  return isSequence(value) || value.kind === "series";
}

function asSequence(context: Context, value: Value): Value {
  return value.kind === "series" ? { kind: "list", node: value.node, items: itemsOf(context, value) } : value;
}

/** Python's `==`, where it gives one boolean. */
function equals(context: Context, node: Node, left: Value, right: Value): Term {
  const [x, y] = [asSequence(context, left), asSequence(context, right)];
  if (x.kind === "array" && y.kind === "array")
    return truthOf(context, binary(context, node, "==", x, y), "compare arrays with np.array_equal");
  if (isSequence(x) && isSequence(y) && x.kind === y.kind && x.items.length === y.items.length)
    return allOf(itemsOf(context, x).map((item, k) => equals(context, node, item, y.items[k])));
  const nameOf = (value: Value, other: Value): string | undefined => {
    if ("text" in value) return other.kind === "dtype" ? dtypeNamed(value.text) : `${value.kind} ${value.text}`;
    return value.kind === "dtype"
      ? value.dtype
      : value.kind === "none" || value.kind === "ellipsis"
        ? value.kind
        : undefined;
  };
  if (x.kind === y.kind && !isSequence(x) && !nameOf(x, y))
    throw refusal(context, node, "unsupported", `== is not supported on ${describe(x)}`);
  return nameOf(x, y) && nameOf(x, y) === nameOf(y, x) ? TRUE : FALSE;
}

function repeat(context: Context, node: Node, { kind, items }: SequenceValue, times: Value): Value {
  const length = items.length * Math.max(0, knownInteger(context, times));
  countItems(context, node, length);
  return { kind, node, items: Array.from({ length }, (_, k) => items[k % items.length]) };
}

function onContainers(context: Context, node: Node, operator: BinaryOperator, left: Value, right: Value): Value {
  const listed = [left, right].find((value) => value.kind === "list" && value.items.every(isPythonNumber));
  const isEquality = operator === "==" || operator === "!=";
  const isRepeat = operator === "*" && (left.kind === "array" || right.kind === "array");
  const isJoin = operator === "+" && isListLike(left) && isListLike(right);
  // In an index, `[0, 1] + k` or `[0, 1] * 2` is always meant element by element.
  if ((listed && context.scope.kind === "subscript") || !(isEquality || isRepeat || isJoin)) {
    const hasList = isListLike(left) || isListLike(right);
    const what = hasList ? "does not work element by element" : "is not defined";
    const summary = `in Python, ${operator} on ${describe(left)} and ${describe(right)} ${what}`;
    throw refusal(
      context,
      node,
      hasList ? "unsupported" : "value",
      summary,
      hasList ? "write np.array([…])" : undefined,
    );
  }
  if (isEquality) {
    const areEqual = equals(context, node, left, right);
    return booleanValue(node, operator === "==" ? areEqual : not(areEqual));
  }
  const [x, y] = [asSequence(context, left), asSequence(context, right)];
  if (isRepeat && (isSequence(x) || isSequence(y)))
    return isSequence(x) ? repeat(context, node, x, y) : repeat(context, node, y as SequenceValue, x);
  if (isSequence(x) && x.kind === y.kind)
    return { ...x, node, items: [...itemsOf(context, x), ...itemsOf(context, y)] };
  throw refusal(context, node, "value", `${operator} is not defined on ${describe(x)} and ${describe(y)}`);
}

/** Only an array beside it makes a list an array. */
export function operate(context: Context, node: Node, operator: BinaryOperator, left: Value, right: Value): Value {
  if (operator === "@") return context.call(node, "np.matmul", [left, right]);
  const isArrayBeside = (value: Value, other: Value): boolean =>
    value.kind === "array" ||
    (isListLike(value) &&
      other.kind === "array" &&
      (other.form === "array" || (other.form === "scalar" && operator !== "*")));
  if (!isArrayBeside(left, right) || !isArrayBeside(right, left)) {
    const array = [left, right].find((value) => value.kind === "array" && value.form === "array");
    if (!array) return onContainers(context, node, operator, left, right);
  }
  const [x, y] = [left, right].map((value) =>
    value.kind === "array" || context.scope.kind === "subscript" ? toArray(context, value) : asArray(context, value),
  );
  // Unlike np.power, the operator squares booleans as int8.
  if (x.dtype === "bool" && x.form === "array" && isSquare(operator, y)) return context.call(node, "np.square", [x]);
  return binary(context, node, operator, x, y);
}
