/** The unary and binary operators, element by element, with NumPy's promotion and Python's rules for numbers. */
import { DTYPES, integerRange, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import { toInt } from "../../../runtime/scalar/math.js";
import type { BinaryNode, BinaryOperator, ComparisonOperator, UnaryNode } from "../../parser/ast.js";
import { combine, compare } from "./arithmetic.js";
import { broadcastAt, broadcastShapes } from "./broadcast.js";
import { apply, constant, not, ZERO } from "../../ir/build.js";
import { refusal, refuseIf, type Context } from "../context.js";
import { promote, resultType, scalarType, truth } from "./promote.js";
import { toArray } from "./sequences.js";
import type { Term } from "../../ir/term.js";
import { arrayValue, describe, isSequence, type ArrayValue, type Value } from "../value.js";

const PRECEDENCE_NOTE = "& | ^ bind tighter than comparisons: write (a > 1) & (a < 5)";

function isComparison(operator: BinaryOperator): operator is ComparisonOperator {
  return /[<>=]/.test(operator);
}

function isBitwise(operator: string): boolean {
  return "&|^~".includes(operator);
}

/** The dtype in which an operator works. */
function workingType(operator: BinaryOperator, x: ArrayValue, y: ArrayValue): DType {
  const dtype = resultType(x, y);
  if (isComparison(operator)) return isInteger(x.dtype) && isInteger(y.dtype) ? "int64" : dtype;
  if (dtype !== "bool" || isBitwise(operator)) return dtype;
  if (x.form === "number" && y.form === "number") return "int64";
  return operator === "//" || operator === "%" ? "int8" : dtype;
}

function checkOperator(context: Context, node: BinaryNode | UnaryNode, dtype: DType): void {
  const { operator } = node;
  const { kind } = DTYPES[dtype];
  if (kind === "object") throw refusal(context, node, "unsupported", `${operator} is not supported on object arrays`);
  const refuse = (note?: string): Error =>
    refusal(context, node, "value", `${operator} is not defined on ${dtype}`, note);
  if (isBitwise(operator) && (kind === "float" || kind === "complex")) throw refuse(PRECEDENCE_NOTE);
  if (kind === "complex" && (operator === "//" || operator === "%")) throw refuse();
  if (kind === "bool" && operator === "-") throw refuse(`use ${node.kind === "unary" ? "~" : "^"}`);
  if (kind === "bool" && operator === "+" && node.kind === "unary") throw refuse();
}

/** In Python a list beside a list or a number is joined, repeated or compared whole. Only an array makes it one. */
function checkSequence(context: Context, node: BinaryNode, value: Value, other: Value): void {
  const isArray =
    other.kind === "array" && other.form !== "number" && (other.form === "array" || node.operator !== "*");
  if (!isSequence(value) || isArray) return;
  const summary = `in Python, ${node.operator} on a ${value.kind} and ${describe(other)} does not work element by element`;
  throw refusal(context, node, "unsupported", summary, "write the list out, or pass it in as an operand");
}

export function binary(context: Context, node: BinaryNode, left: Value, right: Value): ArrayValue {
  checkSequence(context, node, left, right);
  checkSequence(context, node, right, left);
  const { operator } = node;
  const [x, y] = [toArray(context, left), toArray(context, right)];
  const dtype = workingType(operator, x, y);
  const hasComplex = DTYPES[x.dtype].lanes === 2 || DTYPES[y.dtype].lanes === 2;
  if (dtype === "object" && hasComplex) {
    throw refusal(context, node, "unsupported", `${operator} is not supported between objects and complex numbers`);
  }
  if (!isComparison(operator)) checkOperator(context, node, dtype);
  const form = x.form === "number" && y.form === "number" ? "number" : "scalar";
  if (form === "number" && (operator === "//" || operator === "%")) {
    refuseIf(context, node.right, not(truth(y.at([]))), "zeroDivisor");
  }
  const shape = broadcastShapes(context, node, [x.shape, y.shape]);
  return arrayValue(node, form, isComparison(operator) ? "bool" : dtype, shape, (at) => {
    const [a, b] = [x, y].map((array) => promote(broadcastAt(array, shape, at), dtype));
    return isComparison(operator) ? [compare(operator, a, b)] : combine(operator, scalarType(dtype), a, b);
  });
}

/** Flips every bit. Of an unsigned dtype there are only so many, so the result is not negative. */
function invert(term: Term, dtype: DType): Term {
  if (dtype === "bool") return not(term);
  const ones = DTYPES[dtype].kind === "uint" ? toInt(BigInt(integerRange(dtype)[1]) - 1n) : -1;
  return apply("-", "int", constant(ones, "int"), term);
}

function negate(term: Term): Term {
  const { type } = term;
  return type === "int" || type === "size" ? apply("-", "int", ZERO, term) : apply("*", type, term, constant(-1, type));
}

export function unary(context: Context, node: UnaryNode, operand: Value): ArrayValue {
  if (isSequence(operand))
    throw refusal(context, node, "value", `${node.operator} is not defined on a ${operand.kind}`);
  const x = toArray(context, operand);
  const dtype = x.form === "number" && x.dtype === "bool" ? "int64" : x.dtype;
  checkOperator(context, node, dtype);
  return arrayValue(node, x.form === "number" ? "number" : "scalar", dtype, x.shape, (at) => {
    const element = promote(x.at(at), dtype);
    if (node.operator === "+") return element;
    return node.operator === "~" ? [invert(element[0], dtype)] : element.map(negate);
  });
}
