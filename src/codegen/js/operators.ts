/** JavaScript's table of scalar operations: an operator where the ranges show that one is exact, else a call. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import {
  MATH_FUNCTIONS,
  PYTHON_FUNCTIONS,
  type Operator,
  type PythonFunction,
  type ScalarType,
} from "../../../runtime/scalar/operations.js";
import { isNumber, isScalar, type Application, type Term } from "../../ir/term.js";
import { atom, call, conditional, infix, prefix, type Code, type Infix } from "./syntax.js";

/** Calls a function of the runtime. */
export type Runtime = (name: string, ...args: Code[]) => Code;

type Row = (term: Application, runtime: Runtime, x: Code, y: Code, z: Code) => Code;

const [ZERO, BIG_ZERO] = [atom("0"), atom("0n")];

const shifted = (x: Code, bits: string): Code => infix(infix(x, "<<", atom(bits)), ">>", atom(bits));

/** Rounds a float to its type, or wraps an integer around. The 64-bit dtypes are bigints here. */
const FITS: Partial<Record<ScalarType, (x: Code, runtime: Runtime) => Code>> = {
  float16: (x, runtime) => runtime("roundToHalf", x),
  float32: (x) => call("Math.fround", x),
  int8: (x) => shifted(x, "24"),
  int16: (x) => shifted(x, "16"),
  int32: (x) => infix(x, "|", ZERO),
  uint8: (x) => infix(x, "&", atom("255")),
  uint16: (x) => infix(x, "&", atom("65535")),
  uint32: (x) => infix(x, ">>>", ZERO),
  int64: (x) => call("BigInt.asIntN", atom("64"), x),
  uint64: (x) => call("BigInt.asUintN", atom("64"), x),
};

function fitted(row: Row): Row {
  return (term, runtime, ...args) => {
    const code = row(term, runtime, ...args);
    return FITS[term.type]?.(code, runtime) ?? code;
  };
}

const isFloat = ({ type }: Term): boolean => type.startsWith("float");
const isBigint = ({ type }: Term): boolean => type === "int64" || type === "uint64";
const isInt32 = ({ min, max }: Term): boolean => min >= -(2 ** 31) && max < 2 ** 31;
const areNumbers = (term: Term): boolean => isNumber(term) && term.args.every(isNumber);

/** Whether JavaScript's own operator is exact. Only Python's integers change between numbers and bigints. */
const isPlain = (term: Term): boolean => areNumbers(term) || isBigint(term);

/** The operators whose code has an argument twice. */
export function repeatsArguments(term: Application): boolean {
  const { operator } = term;
  if (operator === "<<" || operator === ">>") return term.args[1].kind !== "constant";
  return operator === "fromEnd" || (["abs", "min", "max", "/"].includes(operator) && !areNumbers(term));
}

function arithmetic(sign: Infix, exact: string): Row {
  return fitted((term, runtime, x, y) => {
    if (sign === "*" && term.type.endsWith("int32")) return call("Math.imul", x, y);
    if (!isPlain(term)) return runtime(exact, x, y);
    return sign === "-" && x.text === "0" && !isFloat(term) ? prefix("-", y) : infix(x, sign, y);
  });
}

/** A function of the runtime on integers of any size. */
function exactly(name: string, term: Term, runtime: Runtime, x: Code, y: Code): Code {
  return isBigint(term) ? call("BigInt", runtime(name, x, y)) : runtime(name, x, y);
}

const divide: Row = (term, runtime, x, y) => {
  if (isBigint(term)) return conditional(y, infix(x, "/", y), BIG_ZERO);
  if (isFloat(term) || term.type in FITS) return infix(x, "/", y);
  return conditional(y, runtime("toInt", infix(call("BigInt", x), "/", call("BigInt", y))), ZERO);
};

const floorDivide: Row = (term, runtime, x, y) => {
  if (isFloat(term)) return runtime("floatFloorDivide", x, y);
  return areNumbers(term) && term.args[1].min > 0
    ? call("Math.floor", infix(x, "/", y))
    : exactly("floorDivide", term, runtime, x, y);
};

const modulo: Row = (term, runtime, x, y) => {
  const [dividend, divisor] = term.args;
  if (isFloat(term)) return runtime("floatModulo", x, y);
  if (!isNumber(dividend) || !isNumber(divisor) || divisor.min <= 0) return exactly("modulo", term, runtime, x, y);
  const isPowerOfTwo = divisor.kind === "constant" && isInt32(divisor) && !(divisor.min & (divisor.min - 1));
  if (isPowerOfTwo) return infix(x, "&", atom(String(divisor.min - 1)));
  return dividend.min >= 0 ? infix(x, "%", y) : runtime("modulo", x, y);
};

function bitwise(sign: "&" | "|" | "^"): Row {
  return fitted((term, runtime, x, y) => {
    // Inside a loop a mask stays free of branches.
    if (term.type === "bool" && isScalar(term) && sign !== "^") return infix(x, sign === "&" ? "&&" : "||", y);
    return term.type in FITS || term.args.every(isInt32)
      ? infix(x, sign, y)
      : runtime("bitwise", x, atom(`"${sign}"`), y);
  });
}

const power: Row = (term, runtime, x, y) => {
  if (isFloat(term)) return runtime("floatPower", x, y);
  if (!(term.type in FITS)) return runtime("power", x, y);
  const low = runtime("wrappingPower", x, y, atom(isBigint(term) ? "64" : "32"));
  return isBigint(term) ? call("BigInt", low) : low;
};

/** JavaScript takes a count of bits modulo 32, where NumPy shifts all bits out. */
function shift(sign: "<<" | ">>"): Row {
  return fitted((term, runtime, x, y) => {
    if (!(term.type in FITS)) return runtime(sign === "<<" ? "shiftLeft" : "shiftRight", x, y);
    const [{ min, max }, bits] = [term.args[1], 8 * DTYPES[term.type as DType].bytes];
    const [zero, minusOne] = isBigint(term) ? [BIG_ZERO, atom("-1n")] : [ZERO, atom("-1")];
    const shifted = infix(x, sign === ">>" && term.type === "uint32" ? ">>>" : sign, y);
    if (min >= 0 && max < bits) return shifted;
    const isWithin = infix(infix(y, ">=", ZERO), "&&", infix(y, "<", atom(String(bits))));
    return conditional(isWithin, shifted, sign === "<<" ? zero : conditional(infix(x, "<", ZERO), minusOne, zero));
  });
}

function comparison(sign: Infix, strict: Infix = sign): Row {
  // A flag is a boolean in one place and 0 or 1 in another.
  return ({ args }, _, x, y) => infix(x, args[0].type === "bool" ? sign : strict, y);
}

function extreme(name: string, sign: Infix): Row {
  return (term, _, x, y) => (areNumbers(term) ? call(`Math.${name}`, x, y) : conditional(infix(x, sign, y), x, y));
}

const cast: Row = (term, runtime, code) => {
  const [from] = term.args;
  const x = from.type === "bool" ? prefix("+", code) : code;
  if (term.type === "object") return x;
  if (term.type === "int") return isFloat(from) ? runtime("truncate", x) : isBigint(from) ? runtime("toInt", x) : x;
  if (isBigint(term)) return isBigint(from) ? x : call("BigInt", isFloat(from) ? runtime("truncate", x) : x);
  if (isNumber(from)) {
    // JavaScript's -0 can come out of integer arithmetic, and must not get into a float.
    return isFloat(term) && from.kind === "apply" && from.type === "int" ? infix(x, "+", ZERO) : x;
  }
  if (term.type === "float32") return runtime("toSingle", x);
  return call(
    "Number",
    isFloat(term) || term.type === "size" ? x : call("BigInt.asIntN", atom("32"), call("BigInt", x)),
  );
};

const inRuntime: Row = ({ operator }, runtime, ...args) => runtime(operator, ...args);

/** For a result that always fits the type of its argument. */
const exactInMath: Row = ({ operator }, _, ...args) => call(`Math.${operator}`, ...args);

const inMath = fitted(exactInMath);

const OF_PYTHON = Object.fromEntries(
  Object.entries(PYTHON_FUNCTIONS).map(([name, operator]): [PythonFunction, Row] => [
    operator,
    name === "**" ? power : (_, __, x): Code => call(`Math.${name}`, x),
  ]),
) as Record<PythonFunction, Row>;

export const OPERATIONS: Readonly<Record<Operator, Row>> = {
  ...(Object.fromEntries(MATH_FUNCTIONS.map((name) => [name, inMath])) as Record<(typeof MATH_FUNCTIONS)[number], Row>),
  ...OF_PYTHON,
  "+": arithmetic("+", "add"),
  "-": arithmetic("-", "subtract"),
  "*": arithmetic("*", "multiply"),
  "/": fitted(divide),
  "//": fitted(floorDivide),
  "%": fitted(modulo),
  "**": fitted(power),
  "<<": shift("<<"),
  ">>": shift(">>"),
  "&": bitwise("&"),
  "|": bitwise("|"),
  "^": bitwise("^"),
  "<": comparison("<"),
  "<=": comparison("<="),
  ">": comparison(">"),
  ">=": comparison(">="),
  "==": comparison("==", "==="),
  "!=": comparison("!=", "!=="),
  not: (_, __, x) => prefix("!", x),
  isWhole: (_, __, x) => call("Number.isInteger", x),
  abs: fitted((term, _, x) =>
    areNumbers(term) ? call("Math.abs", x) : conditional(infix(x, "<", ZERO), prefix("-", x), x),
  ),
  min: extreme("min", "<"),
  max: extreme("max", ">"),
  where: (_, __, x, y, z) => conditional(x, y, z),
  cast: fitted(cast),
  floor: exactInMath,
  ceil: exactInMath,
  trunc: exactInMath,
  hypot: inMath,
  rint: inRuntime,
  twoTo: inRuntime,
  exponent: inRuntime,
  significand: (_, runtime, x, k) => infix(x, "*", runtime("twoTo", prefix("-", k))),
  fromEnd: (term, runtime, x, y) =>
    conditional(infix(x, "<", ZERO), areNumbers(term) ? infix(x, "+", y) : runtime("add", x, y), x),
  compareItems: inRuntime,
  clampBound: inRuntime,
  rangeLength: inRuntime,
};
