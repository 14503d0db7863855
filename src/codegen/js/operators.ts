/** Each operation as JavaScript: an operator where the ranges show that one is exact, else a call into the runtime. */
import { isNumber } from "../../../runtime/evaluate/formula.js";
import type { Application, Term } from "../../lower/term.js";
import { atom, call, conditional, infix, prefix, type Code } from "./syntax.js";
import type { Import, Writer } from "./writer.js";

export function mathCall(writer: Writer, name: Import, ...args: readonly Code[]): Code {
  return call(writer.use(name), ...args);
}

function isInt32(term: Term): boolean {
  return term.min >= -(2 ** 31) && term.max < 2 ** 31;
}

/** The operators whose code has an argument twice. */
export function repeatsArguments({ operator, args }: Application): boolean {
  if (operator === "abs" || operator === "min" || operator === "max") return !args.every(isNumber);
  return operator === "fromEnd";
}

function rounded(writer: Writer, { type }: Term, code: Code): Code {
  return type === "float32"
    ? call("Math.fround", code)
    : type === "float16"
      ? mathCall(writer, "roundToHalf", code)
      : code;
}

function cast(writer: Writer, term: Application, code: Code): Code {
  const from = term.args[0];
  if (from.type === "bool") return prefix("+", code);
  if (term.type === "object") return code;
  const number = isNumber(from) ? code : call("Number", code);
  // JavaScript's -0 can come out of integer arithmetic, and must not get into a float.
  const mayBeMinusZero = from.kind === "apply" && from.type === "int" && term.type.startsWith("float");
  return rounded(writer, term, mayBeMinusZero ? infix(number, "+", atom("0")) : number);
}

function modulo(writer: Writer, { args: [dividend, divisor] }: Application, x: Code, y: Code): Code {
  const isPowerOfTwo =
    divisor.kind === "constant" && isInt32(divisor) && divisor.min > 0 && !(divisor.min & (divisor.min - 1));
  if (isPowerOfTwo && isNumber(dividend)) return infix(x, "&", atom(String(divisor.min - 1)));
  const isPlain = isNumber(dividend) && isNumber(divisor) && dividend.min >= 0 && divisor.min > 0;
  return isPlain ? infix(x, "%", y) : mathCall(writer, "modulo", x, y);
}

const EXACT = { "+": "add", "-": "subtract", "*": "multiply" } as const;

export function operatorCode(writer: Writer, term: Application, x: Code, y: Code, z: Code): Code {
  const { operator, type, args } = term;
  const isFloat = type.startsWith("float");
  const isPlain = isNumber(term) && args.every(isNumber);
  switch (operator) {
    case "+":
    case "-":
    case "*":
      if (!isPlain) return mathCall(writer, EXACT[operator], x, y);
      return operator === "-" && x.text === "0" && !isFloat
        ? prefix("-", y)
        : rounded(writer, term, infix(x, operator, y));
    case "//":
      if (isFloat) return rounded(writer, term, mathCall(writer, "floatFloorDivide", x, y));
      return isPlain && args[1].min > 0 ? call("Math.floor", infix(x, "/", y)) : mathCall(writer, "floorDivide", x, y);
    case "%":
      return isFloat ? rounded(writer, term, mathCall(writer, "floatModulo", x, y)) : modulo(writer, term, x, y);
    case "&":
    case "|":
    case "^":
      // Inside a loop a mask stays free of branches.
      if (type === "bool" && term.axes.length === 0 && operator !== "^")
        return infix(x, operator === "&" ? "&&" : "||", y);
      return args.every(isInt32) ? infix(x, operator, y) : mathCall(writer, "bitwise", x, atom(`"${operator}"`), y);
    case "<":
    case "<=":
    case ">":
    case ">=":
      return infix(x, operator, y);
    case "==":
    case "!=":
      // A flag is a boolean in one place and 0 or 1 in another.
      return infix(x, args[0].type === "bool" ? operator : operator === "==" ? "===" : "!==", y);
    case "not":
      return prefix("!", x);
    case "abs":
      return isPlain ? call("Math.abs", x) : conditional(infix(x, "<", atom("0")), prefix("-", x), x);
    case "min":
    case "max":
      return isPlain ? call(`Math.${operator}`, x, y) : conditional(infix(x, operator === "min" ? "<" : ">", y), x, y);
    case "where":
      return conditional(x, y, z);
    case "cast":
      return cast(writer, term, x);
    case "fromEnd":
      if (args[0].min >= 0) return x;
      return conditional(infix(x, "<", atom("0")), isPlain ? infix(x, "+", y) : mathCall(writer, "add", x, y), x);
    case "hypot":
      return rounded(writer, term, call("Math.hypot", x, y));
    case "compareItems":
    case "clampBound":
    case "rangeLength":
      return mathCall(writer, operator, x, y, z);
  }
}
