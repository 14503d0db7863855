/** What each operation of an access map computes. Folding, `explain` and targets with no code all ask here. */
import { compareItems } from "../items.js";
import type { Comparison } from "../loops/types.js";
import * as math from "../math.js";
import { clampBound, rangeLength } from "../slices.js";

/**
 * `size` is an integer that is known to fit the target's positions, so it is computed unchecked. An `int` is exact
 * whatever its magnitude. A `bool` is 0 or 1. A float is rounded to its type after every operation.
 */
export type ScalarType = "bool" | "size" | "int" | "float16" | "float32" | "float64" | "object";

export type Scalar = math.Int;

type Operation = (x: Scalar, y: Scalar, z: Scalar) => Scalar;
type FloatOperation = (x: number, y: number, z: number) => number;

type Arithmetic = "+" | "-" | "*" | "//" | "%" | "&" | "|" | "^" | "abs" | "min" | "max" | "hypot" | "compareItems";

/** `fromEnd(index, size)` adds `size` to a negative index. The last two are those of `slices.ts`, on scalars only. */
export type Operator = Comparison | Arithmetic | "not" | "where" | "cast" | "fromEnd" | "clampBound" | "rangeLength";

const EXACT: Record<Operator, Operation> = {
  "+": math.add,
  "-": math.subtract,
  "*": math.multiply,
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
  abs: (x) => (typeof x === "number" ? Math.abs(x) : x < 0 ? -x : x),
  min: (x, y) => (x < y ? x : y),
  max: (x, y) => (x > y ? x : y),
  where: (condition, x, y) => (condition ? x : y),
  cast: (x) => x,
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
  "//": math.floatFloorDivide,
  "%": math.floatModulo,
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
  const round = ROUNDING[type];
  const special = (round ? ON_FLOATS : type === "bool" ? ON_FLAGS : {})[operator] as Operation | undefined;
  const compute: Operation = special ?? EXACT[operator];
  // JavaScript's -0 can come out of integer arithmetic, and must not get into a float.
  if (type === "int" && operator !== "where") return (x, y, z) => compute(x, y, z) || 0;
  if (round) return (x, y, z) => round(Number(compute(x, y, z)));
  return type === "size" && operator === "cast" ? Number : compute;
}
