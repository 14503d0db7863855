/** What each scalar operation computes: the interpreter's table, which folding uses too. */
import { DTYPES, isDType, isInteger, type DType } from "../array/dtypes.js";
import { compareItems } from "./items.js";
import type { Comparison } from "../loops/types.js";
import * as math from "./math.js";
import { clampBound, rangeLength } from "./slices.js";

/**
 * An integer dtype wraps around, and a float is rounded after every operation. `int` is Python's, exact whatever its
 * magnitude. `size` is an integer that is known to fit a position, so it is computed unchecked. A `bool` is 0 or 1.
 */
export type ScalarType = Exclude<DType, `complex${string}`> | "int" | "size";

export type Scalar = math.Int;

type Operation = (x: Scalar, y: Scalar, z: Scalar) => Scalar;
type FloatOperation = (x: number, y: number, z: number) => number;

/** On integers `/` truncates, and any division by 0 gives 0. */
type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%" | "&" | "|" | "^" | "abs" | "min" | "max" | "hypot";

/** `fromEnd(index, size)` adds `size` to a negative index. The other two are those of `slices.ts`, on scalars only. */
type Indexing = "fromEnd" | "clampBound" | "rangeLength";

export type Operator = Comparison | Arithmetic | Indexing | "not" | "where" | "cast" | "isWhole" | "compareItems";

const EXACT: Record<Operator, Operation> = {
  "+": math.add,
  "-": math.subtract,
  "*": math.multiply,
  "/": (x, y) => (y ? math.toInt(BigInt(x) / BigInt(y)) : 0),
  "//": math.floorDivide,
  "%": math.modulo,
  "&": (x, y) => math.bitwise(x, "&", y),
  "|": (x, y) => math.bitwise(x, "|", y),
  "^": (x, y) => math.bitwise(x, "^", y),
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
  min: (x, y) => Math.min(x, y),
  max: (x, y) => Math.max(x, y),
  cast: (x) => Number(x),
};

const ON_FLAGS: Partial<Record<Operator, FloatOperation>> = {
  "&": (x, y) => x & y,
  "|": (x, y) => x | y,
  "^": (x, y) => x ^ y,
};

const ROUNDING: Partial<Record<ScalarType, (x: number) => number>> = {
  float16: math.roundToHalf,
  float32: Math.fround,
  float64: (x) => x,
};

/** The function that computes `operator` with a result of `type`. */
export function operation(operator: Operator, type: ScalarType): Operation {
  const exact = EXACT[operator];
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
  return (x, y, z) => math.wrapInteger(exact(x, y, z), 8 * bytes, kind === "int");
}
