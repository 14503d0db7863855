/** The unary and binary operators, element by element, with NumPy's promotion and Python's rules for numbers. */
import { DTYPES, integerRange, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import { toInt } from "../../../runtime/scalar/math.js";
import { allOf, apply, constant, not, test, TRUE, ZERO } from "../../ir/build.js";
import { coordinatesOf, loopsOver } from "../../ir/stages.js";
import { isConstant, type Term } from "../../ir/term.js";
import type { ComparisonOperator, Node } from "../../parser/ast.js";
import { decide, refusal, refuseIf, violateIf, type Context } from "../context.js";
import type { ArrayValue, Element } from "../value.js";
import { combine, compare, wrapping, type Arithmetic } from "./arithmetic.js";
import { elementwise } from "./broadcast.js";
import { checkFits, checkFitsFloat, converted, isFinite } from "./conversions.js";
import { promote, resultType, scalarType, truth } from "./promote.js";

/** The operators of two arrays, with `np.minimum` and `np.maximum`. */
export type Binary = Arithmetic | ComparisonOperator;

const PRECEDENCE_NOTE = "& | ^ bind tighter than comparisons: write (a > 1) & (a < 5)";

/** In a lone subscript these never wrap around, so that arithmetic on narrow indices is right. */
const EXACT_IN_SUBSCRIPTS: readonly string[] = ["+", "-", "*", "//", "%", "&", "|", "^", "~", "abs"];

export function isComparison(operator: string): operator is ComparisonOperator {
  return /^(?:[<>]=?|[=!]=)$/.test(operator);
}

export function isExact(context: Context, operator: string, form: ArrayValue["form"]): boolean {
  return form === "number" || (context.scope.kind === "subscript" && EXACT_IN_SUBSCRIPTS.includes(operator));
}

export function isSquare(operator: Binary, y: ArrayValue): boolean {
  return operator === "**" && y.form === "number" && y.dtype === "int64" && isConstant(y.at([])[0], 2);
}

/** The dtype in which an operator works. */
function workingType(context: Context, operator: Binary, x: ArrayValue, y: ArrayValue): DType {
  const dtype = resultType(x, y);
  const areNumbers = x.form === "number" && y.form === "number";
  if (isComparison(operator)) return isInteger(x.dtype) && isInteger(y.dtype) ? "int64" : dtype;
  if (dtype !== "bool" && !isInteger(dtype)) return dtype;
  if (operator === "/") return "float64";
  if (operator === "**" && areNumbers) {
    const [exponent] = y.at([]);
    return exponent.min < 0 && decide(context, y.node, test(exponent, "<", ZERO)) ? "float64" : "int64";
  }
  if (dtype !== "bool" || /^(?:[&|^]|min|max)$/.test(operator)) return dtype;
  return areNumbers ? "int64" : /^[-+*]$/.test(operator) ? dtype : "int8";
}

function checkOperator(context: Context, node: Node, operator: string, dtype: DType, isUnary: boolean = false): void {
  const { kind } = DTYPES[dtype];
  if (kind === "object") throw refusal(context, node, "unsupported", `${operator} is not supported on object arrays`);
  const refuse = (note?: string): Error =>
    refusal(context, node, "value", `${operator} is not defined on ${dtype}`, note);
  const isInexact = kind === "float" || kind === "complex";
  if (isInexact && "&|^~".includes(operator)) throw refuse(PRECEDENCE_NOTE);
  if (isInexact && (operator === "<<" || operator === ">>")) throw refuse();
  if (kind === "complex" && (operator === "//" || operator === "%")) throw refuse();
  if (kind === "bool" && operator === "-") throw refuse(`use ${isUnary ? "~" : "^"}`);
  if (kind === "bool" && operator === "+" && isUnary) throw refuse();
}

/** Python's own numbers raise an error where NumPy's give an infinity, a NaN or 0. */
function checkNumbers(context: Context, operator: Binary, x: ArrayValue, y: ArrayValue, dtype: DType): void {
  if (/^[/%]/.test(operator)) refuseIf(context, y.node, not(truth(y.at([]))), "zeroDivisor");
  const [[a], [b]] = [x, y].map((number) => promote(number.at([]), dtype));
  const zero = constant(0, a.type);
  if ((operator === "<<" || operator === ">>") && b.min < 0)
    violateIf(context, y.node, test(b, "<", zero), ["value", "a shift cannot be by {} bits"], b);
  if (dtype !== "float64") return;
  for (const { node, at } of [x, y]) checkFitsFloat(context, node, at([])[0]);
  if (operator !== "**") return;
  refuseIf(context, x.node, allOf([test(a, "==", zero), test(b, "<", zero), isFinite(b)]), "zeroDivisor");
  const isRoot = allOf([test(a, "<", zero), isFinite(a), isFinite(b), not(apply("isWhole", "bool", b))]);
  violateIf(context, x.node, isRoot, ["unsupported", "{} ** {} is complex\nwrite (x + 0j) ** y"], a, b);
  const overflows = allOf([isFinite(a), isFinite(b), not(isFinite(apply("math.pow", a.type, a, b)))]);
  violateIf(context, x.node, overflows, ["value", "{} ** {} is too large for a float\nnp.power gives inf"], a, b);
}

function checkExponents(context: Context, { node, shape, at }: ArrayValue): void {
  const loops = loopsOver(shape);
  const [exponent] = promote(at(coordinatesOf(loops)), "int64");
  if (exponent.min >= 0) return;
  const words = ["value", "an integer cannot be raised to the power {}\nconvert it to a float first"] as const;
  const filter = test(exponent, "<", ZERO);
  context.stages.push({
    kind: "check",
    when: TRUE,
    loops,
    filter,
    fault: "violation",
    words,
    details: [exponent],
    span: node.span,
  });
}

/** NumPy has quicker ways for a few exponents, and they round differently. */
function floatPower(x: Term, y: Term): Term {
  if (isConstant(y, 0.5)) return apply("sqrt", x.type, x);
  return isConstant(y, -1) ? apply("/", x.type, constant(1, x.type), x) : apply("**", x.type, x, y);
}

export function binary(context: Context, node: Node, operator: Binary, x: ArrayValue, y: ArrayValue): ArrayValue {
  const dtype = workingType(context, operator, x, y);
  const form = x.form === "number" && y.form === "number" ? "number" : "scalar";
  if (dtype === "object" && (DTYPES[x.dtype].lanes === 2 || DTYPES[y.dtype].lanes === 2))
    throw refusal(context, node, "unsupported", `${operator} is not supported between objects and complex numbers`);
  if (isComparison(operator)) {
    if (form === "number" && dtype === "complex128" && /[<>]/.test(operator))
      throw refusal(context, node, "value", "Python's complex numbers have no order", "compare abs(z) or z.real");
    return elementwise(context, node, [x, y], [form, "bool"], (a, b) => [
      compare(operator, promote(a, dtype), promote(b, dtype)),
    ]);
  }
  checkOperator(context, node, operator, dtype);
  if (form === "number") checkNumbers(context, operator, x, y, dtype);
  const wraps = isInteger(dtype) && !isExact(context, operator, form);
  for (const own of wraps ? [x, y] : []) if (own.form === "number") checkFits(context, own.node, own.at([])[0], dtype);
  if (wraps && operator === "**") checkExponents(context, y);
  if (operator === "**" && DTYPES[dtype].lanes === 2 && !isSquare(operator, y)) {
    const operands = [x, y].map((own) => converted(context, own.node, own, dtype));
    const power = context.call(node, "_complex_power", operands) as ArrayValue;
    return form === "number" ? { ...power, form } : power;
  }
  const compute = (own: Arithmetic, a: Element, b: Element): Element => {
    if (own === "**" && !isInteger(dtype))
      return [form === "number" ? apply("math.pow", "float64", a[0], b[0]) : floatPower(a[0], b[0])];
    return wraps ? [wrapping(own, dtype, a[0], b[0])] : combine(own, scalarType(dtype), a, b);
  };
  return elementwise(context, node, [x, y], [form, dtype], (...elements) => {
    const [a, b] = elements.map((element) => promote(element, dtype));
    return operator === "**" && isConstant(b[0], 2) ? compute("*", a, a) : compute(operator, a, b);
  });
}

/** Flips every bit. Of an unsigned dtype there are only so many, so the result is not negative. */
function invert(term: Term, dtype: DType): Term {
  if (dtype === "bool") return not(term);
  const ones = DTYPES[dtype].kind === "uint" ? toInt(BigInt(integerRange(dtype)[1]) - 1n) : -1;
  return apply("-", "int", constant(ones, "int"), term);
}

export function unary(context: Context, node: Node, operator: "+" | "-" | "~" | "abs", x: ArrayValue): ArrayValue {
  const form = x.form === "number" ? "number" : "scalar";
  const dtype = form === "number" && x.dtype === "bool" ? "int64" : x.dtype;
  checkOperator(context, node, operator, dtype, true);
  const type = scalarType(dtype);
  const ofIntegers = (own: "-" | "abs", ...args: Term[]): Term =>
    isExact(context, operator, form) ? apply(own, type, ...args) : wrapping(own, dtype, ...args);
  const result = operator === "abs" && DTYPES[dtype].lanes === 2 ? (type as DType) : dtype;
  return elementwise(context, node, [x], [form, result], (given) => {
    const element = promote(given, dtype);
    const [real, imaginary] = element;
    if (operator === "+" || (operator === "abs" && dtype === "bool")) return element;
    if (operator === "~") return [invert(real, dtype)];
    if (isInteger(dtype)) return [operator === "-" ? ofIntegers("-", ZERO, real) : ofIntegers("abs", real)];
    if (operator === "-") return element.map((part) => apply("*", type, part, constant(-1, type)));
    return [imaginary ? apply("hypot", type, real, imaginary) : apply("abs", type, real)];
  });
}
