/** Finds the terms that vector routines can evaluate: views, and comparisons of them. */
import type { Comparison } from "../../runtime/loops/types.js";
import { DTYPES } from "../../runtime/dtypes.js";
import { apply } from "./build.js";
import { linearize, stridesOf } from "./linear.js";
import type { ConditionTerms, ViewTerms } from "./program.js";
import type { Term } from "./term.js";

/** A condition with more levels than this gains nothing from a pass over the data for each. */
const MAX_DEPTH = 8;

const MIRRORED: Partial<Record<string, Comparison>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};

/** Whether every value of the argument is also one of the cast's type, so that a comparison can do without it. */
function isLosslessCast(term: Term): boolean {
  if (term.kind !== "apply" || term.operator !== "cast" || term.type !== "float64") return false;
  return term.args[0].type !== "int" || term.args[0].max <= Number.MAX_SAFE_INTEGER;
}

/** The view that `term` reads over `shape`, if it is a plain load. */
export function asView(term: Term, shape: readonly Term[]): ViewTerms | undefined {
  if (term.kind !== "load" || DTYPES[term.dtype].lanes === 2 || term.dtype === "object") return undefined;
  const position = linearize(term.args[0]);
  if (position.lookups.length > 0) return undefined;
  const { slot, dtype } = term;
  const { offset } = position;
  const strides = stridesOf(position, shape);
  const isOwn = (field: Term, axis: number): boolean =>
    field.kind === "layout" && field.slot === slot && field.axis === axis && field.rank === shape.length;
  return {
    slot,
    dtype,
    shape,
    strides,
    offset,
    isWhole: isOwn(offset, 0) && shape.every(isOwn) && strides.every(isOwn),
  };
}

function asComparison(op: Comparison, x: Term, y: Term, shape: readonly Term[]): ConditionTerms | undefined {
  const left = asView(isLosslessCast(x) ? x.args[0] : x, shape);
  if (!left || left.dtype === "bool") return undefined;
  if (y.axes.length > 0) {
    const right = asView(y, shape);
    return right?.dtype === left.dtype ? { op, left, right } : undefined;
  }
  // A scalar past 2^53 is rounded on its way, which only a 64-bit integer element could tell.
  const isExact = y.type !== "int" || Math.max(-y.min, y.max) <= Number.MAX_SAFE_INTEGER;
  return isExact || DTYPES[left.dtype].bytes < 8 ? { op, left, right: apply("cast", "float64", y) } : undefined;
}

export function asCondition(term: Term, shape: readonly Term[], depth: number = 0): ConditionTerms | undefined {
  const view = asView(term, shape);
  if (view) return { op: "mask", view };
  if (term.kind !== "apply" || depth > MAX_DEPTH) return undefined;
  const { operator: op, args } = term;
  const [x, y] = args;
  const mirrored = MIRRORED[op];
  if (mirrored) {
    return x.axes.length > 0 ? asComparison(op as Comparison, x, y, shape) : asComparison(mirrored, y, x, shape);
  }
  if (op !== "not" && op !== "&" && op !== "|" && op !== "^") return undefined;
  const left = asCondition(x, shape, depth + 1);
  if (op === "not") return left && { op: "~", of: left };
  const right = left && asCondition(y, shape, depth + 1);
  return left && right && { op, left, right };
}
