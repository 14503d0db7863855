/** Interval arithmetic: the range of an integer operation from those of its arguments. */
import { integerRange, isDType, isInteger, type DType } from "../../runtime/array/dtypes.js";
import { MAX_SIZE } from "../../runtime/array/layout.js";
import type { Operator, ScalarType } from "../../runtime/scalar/operations.js";
import type { Range } from "./term.js";

export const ANY: Range = { min: -Infinity, max: Infinity };
export const FLAG: Range = { min: 0, max: 1 };
export const SIZE: Range = { min: 0, max: MAX_SIZE };
export const DISTANCE: Range = { min: -MAX_SIZE, max: MAX_SIZE };

/** All the values of a type. */
export function rangeOfType(type: ScalarType | DType): Range {
  if (!isDType(type) || !isInteger(type)) return type === "bool" ? FLAG : type === "size" ? DISTANCE : ANY;
  const [least, past] = integerRange(type);
  return { min: least, max: past - 1 };
}

export function union(ranges: readonly Range[]): Range {
  let min = Infinity;
  let max = -Infinity;
  for (const range of ranges) {
    min = Math.min(min, range.min);
    max = Math.max(max, range.max);
  }
  return { min, max };
}

function magnitude({ min, max }: Range): number {
  return Math.max(-min, max);
}

function product(x: Range, y: Range): Range {
  // Zero times infinity counts as zero.
  const a = x.min * y.min || 0;
  const b = x.min * y.max || 0;
  const c = x.max * y.min || 0;
  const d = x.max * y.max || 0;
  return { min: Math.min(a, b, c, d), max: Math.max(a, b, c, d) };
}

function bits(x: Range, y: Range): Range {
  const needed = Math.max(-x.min, x.max + 1, -y.min, y.max + 1);
  if (needed > Number.MAX_SAFE_INTEGER) return ANY;
  let past = 1;
  while (past < needed) past *= 2;
  return { min: x.min < 0 || y.min < 0 ? -past : 0, max: past - 1 };
}

const RULES: Partial<Record<Operator, (x: Range, y: Range, z: Range) => Range>> = {
  "+": (x, y) => ({ min: x.min + y.min, max: x.max + y.max }),
  "-": (x, y) => ({ min: x.min - y.max, max: x.max - y.min }),
  "*": product,
  "//": (x, y) => ({ min: x.min < 0 || y.min < 0 ? -magnitude(x) : 0, max: magnitude(x) }),
  "%": (_, y) => ({ min: Math.min(y.min, 0), max: Math.max(y.max, 0) }),
  "&": bits,
  "|": bits,
  "^": bits,
  "<<": (x, y) => (y.min < 0 ? ANY : product(x, { min: 2 ** y.min, max: 2 ** y.max })),
  ">>": ({ min, max }) => ({ min: Math.min(min, 0), max: Math.max(max, 0) }),
  abs: (x) => ({ min: 0, max: magnitude(x) }),
  min: (x, y) => ({ min: Math.min(x.min, y.min), max: Math.min(x.max, y.max) }),
  max: (x, y) => ({ min: Math.max(x.min, y.min), max: Math.max(x.max, y.max) }),
  where: (_, x, y) => union([x, y]),
  cast: ({ min, max }) => ({ min, max }),
  fromEnd: (index, size) => ({ min: Math.min(index.min, 0), max: Math.max(index.max, size.max) }),
  clampBound: () => ({ min: -1, max: MAX_SIZE }),
  rangeLength: () => SIZE,
};

export function rangeOf(operator: Operator, args: readonly Range[]): Range {
  const range = RULES[operator]?.(args[0], args[1], args[2]) ?? ANY;
  return range.min <= range.max ? range : ANY;
}

export function rangeOfApplied(operator: Operator, type: ScalarType, args: readonly Range[]): Range {
  const all = rangeOfType(type);
  if (type !== "size" && !type.includes("int")) return all;
  const { min, max } = rangeOf(operator, args);
  // Near the ends of a 64-bit dtype, a double cannot tell whether a result has passed them.
  const isClear = !type.endsWith("int64") || Math.max(-min, max) < 2 ** 62;
  if (min >= all.min && max <= all.max && isClear) return { min, max };
  // A size is known to fit, and any other integer may have wrapped around.
  return type === "size" ? { min: Math.max(min, all.min), max: Math.min(max, all.max) } : all;
}
