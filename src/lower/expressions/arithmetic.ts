/** What each binary operation does to two elements of one dtype. Expressions and updates both come here. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import type { Operator, ScalarType } from "../../../runtime/scalar/operations.js";
import { anyOf, apply, constant, FALSE, test, TRUE, typeOfCell } from "../../ir/build.js";
import { rangeOf } from "../../ir/ranges.js";
import { isNumber, type Term } from "../../ir/term.js";
import type { BinaryOperator, ComparisonOperator } from "../../parser/ast.js";
import type { Element } from "../value.js";
import { fits, stored } from "./promote.js";

export type Arithmetic = Exclude<BinaryOperator, ComparisonOperator | "@"> | "min" | "max";

const ON_FLAGS: Partial<Record<Arithmetic, Operator>> = { "+": "|", "*": "&", min: "&", max: "|" };

/** Complex numbers are ordered by their real parts first, and not at all if a part is NaN. */
export function compare(operator: ComparisonOperator, [a, b]: Element, [c, d]: Element): Term {
  if (a.type === "object") {
    const order = apply("compareItems", "float64", a, c, operator === "==" || operator === "!=" ? FALSE : TRUE);
    return test(order, operator, constant(0, "float64"));
  }
  if (!b) return test(a, operator, c);
  if (operator === "!=") return test(test(a, "!=", c), "|", test(b, "!=", d));
  const byImaginary = test(test(a, "==", c), "&", test(b, operator, d));
  if (operator === "==") return byImaginary;
  const areNumbers = test(test(b, "==", b), "&", test(d, "==", d));
  return test(test(test(a, operator.startsWith("<") ? "<" : ">", c), "&", areNumbers), "|", byImaginary);
}

export function select(condition: Term, x: Element, y: Element): Element {
  return x.map((part, lane) =>
    apply("where", part.type === "size" ? y[lane].type : part.type, condition, part, y[lane]),
  );
}

/** Smith's method, as in NumPy. It does not overflow where the quotient would not. */
function divideComplex(type: ScalarType, [a, b]: Element, [c, d]: Element): Element {
  const of = (operator: Operator, ...args: Term[]): Term => apply(operator, type, ...args);
  const zero = constant(0, type);
  const isWide = test(of("abs", c), ">=", of("abs", d));
  const [larger, smaller] = select(isWide, [c, d], [d, c]);
  const ratio = of("/", smaller, larger);
  const scale = of("/", constant(1, type), of("+", larger, of("*", smaller, ratio)));
  const [aScaled, bScaled] = [of("*", a, ratio), of("*", b, ratio)];
  const parts = select(isWide, [of("+", a, bScaled), of("-", b, aScaled)], [of("+", aScaled, b), of("-", bScaled, a)]);
  const quotient = parts.map((part) => of("*", part, scale));
  return select(compare("==", [c, d], [zero, zero]), [of("/", a, zero), of("/", b, zero)], quotient);
}

function combineComplex(operator: Arithmetic, type: ScalarType, x: Element, y: Element): Element {
  const [[a, b], [c, d]] = [x, y];
  const product = (p: Term, q: Term): Term => apply("*", type, p, q);
  switch (operator) {
    case "*":
      return [apply("-", type, product(a, c), product(b, d)), apply("+", type, product(a, d), product(b, c))];
    case "/":
      return divideComplex(type, x, y);
    case "min":
    case "max":
      // A NaN wins, and of two the first.
      return select(anyOf([compare("!=", x, x), compare(operator === "min" ? "<=" : ">=", x, y)]), x, y);
    default:
      return [apply(operator, type, a, c), apply(operator, type, b, d)];
  }
}

/** `type` is that of the parts of both elements. */
export function combine(operator: Arithmetic, type: ScalarType, x: Element, y: Element): Element {
  if (x.length === 2) return combineComplex(operator, type, x, y);
  return [apply((type === "bool" && ON_FLAGS[operator]) || operator, type, x[0], y[0])];
}

/** An operation on integers that wraps around in `dtype`. Where 64 bits cannot, it is done on plain numbers. */
export function wrapping(operator: Operator, dtype: DType, ...args: Term[]): Term {
  const isPlain =
    /^(?:[-+*%]|\/\/|abs)$/.test(operator) && args.every(isNumber) && fits(rangeOf(operator, args), dtype);
  if (operator === "min" || operator === "max" || (isPlain && DTYPES[dtype].bytes === 8))
    return apply(operator, "int", ...args);
  return apply("cast", "int", apply(operator, typeOfCell(dtype), ...args.map((arg) => stored([arg], dtype)[0])));
}
