/** What each scalar operation computes: the interpreter's table, which folding uses too. */
import { DTYPES, isDType, isInteger, type DType } from "../array/dtypes.js";
import { compareItems } from "./items.js";
import * as math from "./math.js";
import * as powers from "./powers.js";
import { clampBound, rangeLength } from "./slices.js";

/**
 * An integer dtype wraps around, and a float is rounded after every operation. `int` is Python's, exact whatever its
 * magnitude. `size` is an integer that is known to fit a position, so it is computed unchecked. A `bool` is 0 or 1.
 */
export type ScalarType = Exclude<DType, `complex${string}`> | "int" | "size";

export type Scalar = math.Int;

type Operation = (x: Scalar, y: Scalar, z: Scalar) => Scalar;
type FloatOperation = (x: number, y: number, z: number) => number;

export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";

/** On integers `/` truncates, and any division by 0 gives 0. */
type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%" | "&" | "|" | "^" | "abs" | "min" | "max" | "hypot";

/** A count of bits that is negative, or past the type's width, shifts all of them out. A power's exponent is not negative. */
type Powers = "**" | "<<" | ">>";

/** These are `Math`'s functions of the same names, on floats. Targets compute the common ones by formulas instead. */
export const MATH_FUNCTIONS = [
  ...(["sqrt", "cbrt", "floor", "ceil", "trunc", "exp", "expm1", "log", "log1p", "log2", "log10"] as const),
  ...([
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
  ] as const),
];

/** For Python's own floats. These stay `Math`'s functions, where NumPy's are computed by formulas. */
export const PYTHON_FUNCTIONS = {
  exp: "math.exp",
  expm1: "math.expm1",
  tanh: "math.tanh",
  log: "math.log",
  log2: "math.log2",
  log10: "math.log10",
  log1p: "math.log1p",
  "**": "math.pow",
} as const;

export type PythonFunction = (typeof PYTHON_FUNCTIONS)[keyof typeof PYTHON_FUNCTIONS];

/**
 * `twoTo(k)` is 2^k for a whole k. `significand(x, k)` is x / 2^k where k is `exponent(x)`, and lies between about √½
 * and √2. Targets agree on these only where x, and the result of `twoTo`, are positive normal floats of the type.
 */
type FloatPart = "twoTo" | "exponent" | "significand";

/** `rint` rounds ties to even. */
export type FloatFunction = (typeof MATH_FUNCTIONS)[number] | PythonFunction | FloatPart | "rint";

/** `fromEnd(index, size)` adds `size` to a negative index. The other two are those of `slices.ts`, on scalars only. */
type Indexing = "fromEnd" | "clampBound" | "rangeLength";

export type Operator =
  Comparison | Arithmetic | Powers | FloatFunction | Indexing | "not" | "where" | "cast" | "isWhole" | "compareItems";

const EXACT: Record<Exclude<Operator, FloatFunction>, Operation> = {
  "+": math.add,
  "-": math.subtract,
  "*": math.multiply,
  "/": (x, y) => (y ? math.toInt(BigInt(x) / BigInt(y)) : 0),
  "//": math.floorDivide,
  "%": math.modulo,
  "&": (x, y) => math.bitwise(x, "&", y),
  "|": (x, y) => math.bitwise(x, "|", y),
  "^": (x, y) => math.bitwise(x, "^", y),
  "**": powers.power,
  "<<": powers.shiftLeft,
  ">>": powers.shiftRight,
  "<": (x, y) => Number(x < y),
  "<=": (x, y) => Number(x <= y),
  ">": (x, y) => Number(x > y),
  ">=": (x, y) => Number(x >= y),
  "==": (x, y) => Number(x === y),
  "!=": (x, y) => Number(x !== y),
  not: (x) => Number(!x),
  isWhole: (x) => Number(Number.isInteger(x)),
  abs: (x) => (typeof x === "number" ? Math.abs(x) : x < 0 ? -x : x),
  min: (x, y) => (x < y ? x : y),
  max: (x, y) => (x > y ? x : y),
  where: (condition, x, y) => (condition ? x : y),
  cast: math.truncate,
  fromEnd: (index, size) => (index < 0 ? math.add(index, size) : index),
  hypot: (x, y) => Math.hypot(Number(x), Number(y)),
  compareItems,
  clampBound: clampBound as Operation,
  rangeLength: rangeLength as Operation,
};

const ON_FLOATS: Partial<Record<Operator, FloatOperation>> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "//": math.floatFloorDivide,
  "%": math.floatModulo,
  "**": powers.floatPower,
  rint: powers.rint,
  twoTo: powers.twoTo,
  exponent: powers.exponent,
  significand: (x, k) => x * powers.twoTo(-k),
  "math.exp": Math.exp,
  "math.expm1": Math.expm1,
  "math.tanh": Math.tanh,
  "math.log": Math.log,
  "math.log2": Math.log2,
  "math.log10": Math.log10,
  "math.log1p": Math.log1p,
  "math.pow": powers.floatPower,
  min: (x, y) => Math.min(x, y),
  max: (x, y) => Math.max(x, y),
  cast: (x) => Number(x),
};

const ON_FLAGS: Partial<Record<Operator, FloatOperation>> = {
  "&": (x, y) => x & y,
  "|": (x, y) => x | y,
  "^": (x, y) => x ^ y,
};

/** The exact result of these could have more digits than any memory holds. */
const ON_WRAPPING: Partial<Record<Operator, (x: Scalar, y: Scalar, bits: number) => Scalar>> = {
  "**": powers.wrappingPower,
  "<<": (x, y, bits) => (y >= 0 && y < bits ? powers.shiftLeft(x, y) : 0),
};

const ROUNDING: Partial<Record<ScalarType, (x: number) => number>> = {
  float16: math.roundToHalf,
  float32: Math.fround,
  float64: (x) => x,
};

/** The function that computes `operator` with a result of `type`. */
export function operation(operator: Operator, type: ScalarType): Operation {
  const exact =
    (EXACT as Record<Operator, Operation>)[operator] ?? (Math as unknown as Record<Operator, Operation>)[operator];
  if (operator === "where") return exact;
  if (operator === "cast" && type === "object") return (x) => x;
  if (operator === "cast" && type === "size") return Number;
  if (operator === "cast" && type === "float32") return math.toSingle;
  if (type === "bool") return (ON_FLAGS[operator] as Operation | undefined) ?? exact;
  const round = ROUNDING[type];
  const compute = ((round && ON_FLOATS[operator]) as Operation | undefined) ?? exact;
  if (round) return (x, y, z) => round(Number(compute(x, y, z)));
  // JavaScript's -0 can come out of integer arithmetic, and must not get into a float.
  if (!isDType(type) || !isInteger(type))
    return (x, y, z) => {
      const result = exact(x, y, z);
      return result === 0 ? 0 : result;
    };
  const { kind, bytes } = DTYPES[type];
  const wrapping = ON_WRAPPING[operator];
  if (wrapping) return (x, y) => math.wrapInteger(wrapping(x, y, 8 * bytes), 8 * bytes, kind === "int");
  return (x, y, z) => math.wrapInteger(exact(x, y, z), 8 * bytes, kind === "int");
}
