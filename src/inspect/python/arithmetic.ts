/**
 * The operators in Python. NumPy's integers wrap around and ndidx's do not, so they are widened to int64, or to
 * Python's own integers where the ranges show that int64 may not do.
 */
import { DTYPES, integerRange, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import { resultType } from "../../lower/expressions/promote.js";
import { ANY, FLAG, rangeOf, rangeOfType } from "../../ir/ranges.js";
import type { Range } from "../../ir/term.js";
import type { ArrayValue } from "../../lower/value.js";
import type { BinaryOperator, UnaryOperator } from "../../parser/ast.js";
import { COMPARISON, PRECEDENCE, UNARY } from "../../parser/operators.js";
import {
  asArray,
  asNumber,
  enclosed,
  FAR,
  fitsInt64,
  holderOf,
  integerCode,
  isWithin,
  PRIMARY,
  type Code,
} from "./code.js";
import type { Script } from "./script.js";

/** A part of an index: its code, and what it is to ndidx. */
export interface Part extends Code {
  readonly value: ArrayValue;
}

/** An operation's result. If it `isIndex`, it is used as an index array and for nothing else. */
export interface Goal {
  readonly value: ArrayValue;
  readonly isIndex: boolean;
}

type IntegerOperator = Parameters<typeof rangeOf>[0];

function includes({ min, max }: Range, value: number): boolean {
  return min <= value && value <= max;
}

/**
 * An index up to this size may overflow int64. Wrapping moves it by `4 * FAR`, which leaves it more than `FAR` from
 * zero, so it is outside every axis and raises as it should.
 */
const MAX_WRAPPED_INDEX = 3 * FAR;

/** `&` and `|` of tensors broadcast at most this many axes. */
const MAX_TENSOR_RANK = 5;

/** Whether the operation can be done in int64, and needs none of Python's own integers. */
function staysInInt64(operator: IntegerOperator, operands: readonly Code[], range: Range, { isIndex }: Goal): boolean {
  if (!operands.every(fitsInt64)) return false;
  if (operator === "//" && !includes(operands[1].range, -1)) return true;
  return ["%", "&", "|", "^"].includes(operator) || isWithin(range, isIndex ? MAX_WRAPPED_INDEX : FAR);
}

/** The operands in `dtype`. A Python number takes on the dtype of an array beside it, so it can stay as it is. */
function inType(script: Script, operands: readonly Code[], dtype: DType): Code[] {
  const hasArray = operands.some(({ form }) => form !== "number");
  return operands.map((code) => (hasArray && code.form === "number" ? code : asArray(script, code, dtype)));
}

function infix(operator: BinaryOperator, [x, y]: readonly Code[]): Pick<Code, "text" | "level"> {
  const level = PRECEDENCE[operator];
  const left = enclosed(x, level === COMPARISON ? level + 1 : level);
  return { text: `${left} ${operator} ${enclosed(y, level + 1)}`, level };
}

function integerOperation(
  script: Script,
  operator: IntegerOperator,
  operands: readonly Code[],
  goal: Goal,
  write: (operands: readonly Code[]) => Pick<Code, "text" | "level">,
): Code {
  const { form, shape } = goal.value;
  const range = rangeOf(
    operator,
    operands.map((code) => code.range),
  );
  // Python's integers raise on a division by zero, and NumPy's give 0.
  const givesZero = form !== "number" && (operator === "//" || operator === "%") && includes(operands[1].range, 0);
  if (shape.length === 0 && !givesZero) {
    const numbers = operands.map((code) => asNumber(script, code, "int64"));
    return { ...write(numbers), form: "number", held: holderOf(range), range };
  }
  if (staysInInt64(operator, operands, range, goal)) {
    return { ...write(inType(script, operands, "int64")), form: "numpy", held: "int64", range };
  }
  const exact = inType(script, operands, "object");
  if (!givesZero) return { ...write(exact), form: "numpy", held: "object", range };
  const divide = script.np("frompyfunc", `lambda p, q: q and p ${operator} q`, "2", "1");
  const text = `${divide}(${exact[0].text}, ${exact[1].text})`;
  return { text, level: PRIMARY, form: shape.length > 0 ? "numpy" : "number", held: "object", range };
}

/** Whether TensorFlow can compare `tensor` with `number`, which it first converts to the tensor's dtype. */
function takesNumber(tensor: Part, number: Part): boolean {
  const { dtype } = tensor.value;
  if (tensor.form !== "tensor" || number.value.form !== "number" || number.held === "bool") return false;
  if (number.held !== "int64") return DTYPES[dtype].kind === "float" && number.held === "float64";
  if (!isInteger(dtype)) return DTYPES[dtype].kind === "float";
  const range = rangeOfType(dtype);
  return includes(range, number.range.min) && includes(range, number.range.max);
}

/** Whether an operator that gives booleans needs no conversion to NumPy, and so also runs under `tf.function`. */
function staysTensor(operator: BinaryOperator, x: Part, y: Part, { value }: Goal): boolean {
  if (value.dtype !== "bool") return false;
  if (PRECEDENCE[operator] === COMPARISON) return takesNumber(x, y) || takesNumber(y, x);
  const areMasks = x.form === "tensor" && y.form === "tensor";
  return areMasks && ["&", "|", "^"].includes(operator) && value.shape.length <= MAX_TENSOR_RANK;
}

export function binaryCode(script: Script, operator: BinaryOperator, x: Part, y: Part, goal: Goal): Code {
  const { dtype, form } = goal.value;
  if (isInteger(dtype))
    return integerOperation(script, operator as IntegerOperator, [x, y], goal, (both) => infix(operator, both));
  const facts = { held: dtype, range: dtype === "bool" ? FLAG : ANY };
  if (form === "number") return { ...infix(operator, [x, y]), form, ...facts };
  if (staysTensor(operator, x, y, goal)) return { ...infix(operator, [x, y]), form: "tensor", ...facts };
  const common = resultType(x.value, y.value);
  // NumPy compares integers exactly, whichever dtypes hold them.
  const compares = isInteger(common) || (isInteger(x.value.dtype) && isInteger(y.value.dtype));
  const operands = compares
    ? [x, y].map((code) =>
        code.value.form === "number" ? code : asArray(script, code, code.held === "bool" ? "int64" : code.held),
      )
    : inType(script, [x, y], common);
  return { ...infix(operator, operands), form: "numpy", ...facts };
}

export function unaryCode(script: Script, operator: Exclude<UnaryOperator, "not"> | "abs", x: Part, goal: Goal): Code {
  const { dtype, form } = goal.value;
  const write = (code: Code): Pick<Code, "text" | "level"> =>
    operator === "abs"
      ? { text: `${script.global("abs")}(${code.text})`, level: PRIMARY }
      : { text: operator + enclosed(code, UNARY), level: UNARY };
  if (!isInteger(dtype)) {
    const own = form === "number" || (x.form === "tensor" && operator === "~") ? x : asArray(script, x);
    return { ...own, ...write(own), held: dtype };
  }
  if (operator === "abs") return integerOperation(script, operator, [x], goal, ([own]) => write(own));
  if (operator === "~" && DTYPES[dtype].kind === "uint") {
    // The widened integer has more bits than are to be flipped.
    const ones = integerCode(BigInt(integerRange(dtype)[1]) - 1n);
    return integerOperation(script, "-", [ones, x], goal, (both) => infix("-", both));
  }
  // -x is 0 - x, and ~x is -1 - x.
  const left = integerCode(operator === "~" ? -1n : 0n);
  return integerOperation(script, operator === "+" ? "+" : "-", [left, x], goal, ([, own]) => write(own));
}
