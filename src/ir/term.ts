/**
 * Terms: pure arithmetic over loop variables, sizes, arguments and loads. They are interned, so equal terms are one
 * object and can be compared with `===`. `build.ts` makes them.
 */
import type { DType } from "../../runtime/array/dtypes.js";
import type { Operator, Scalar, ScalarType } from "../../runtime/scalar/operations.js";

/** Where a program keeps an array or a number: `SOURCE`, then the operands from 0 on, then what its calls give. */
export type Slot = number;

/** The tensor being indexed. Where its name also stands inside the index, that is an operand like any other. */
export const SOURCE: Slot = -1;

/** What a buffer holds: the elements of a dtype, the bits of a mask, or distances between positions. */
export type CellType = DType | "bit" | "offset";

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** An integer term lies in its range, which tells a target whether plain arithmetic is exact. */
interface Facts<Kind extends string> extends Range {
  /** Terms are numbered in the order in which they are made. */
  readonly id: number;
  readonly kind: Kind;
  readonly type: ScalarType;
  readonly args: readonly Term[];
  /** The variables that it depends on, oldest first. With none it is a scalar: one value for the whole call. */
  readonly variables: readonly Variable[];
  /** What printed code should call it. It is no part of the term's identity. */
  label?: string;
}

export interface Constant extends Facts<"constant"> {
  readonly value: Scalar;
}

/** It equals only itself. A loop, a store or a reduction gives it its values. */
export type Variable = Facts<"variable">;

/** The number or boolean in a slot. */
export interface Argument extends Facts<"argument"> {
  readonly slot: Slot;
}

/** A size, a stride or the offset of the array in a slot, or how many elements of a mask are true. */
export interface Field extends Facts<"field"> {
  readonly slot: Slot;
  readonly field: "shape" | "strides" | "offset" | "count";
  /** Of a size or a stride. */
  readonly axis?: number;
}

/** An element of the buffer in a slot. Its arguments are its coordinates in the array, or its one position in storage. */
export interface Load extends Facts<"load"> {
  readonly slot: Slot;
  readonly cell: CellType;
  readonly by: "coordinates" | "position";
  /** 1 for the imaginary part of a complex element. */
  readonly lane: number;
}

/** Scalars in a row. Only an `Entry` takes one. */
export type List = Facts<"list">;

/** Item `args[1]` of the list `args[0]`. */
export type Entry = Facts<"entry">;

/** The coordinate on `axis` of true element number `args[0]` of the mask in a slot. */
export interface Nonzero extends Facts<"nonzero"> {
  readonly slot: Slot;
  readonly rank: number;
  readonly axis: number;
}

/** The arguments have the result's type, but for those of a cast, a test and the condition of `where`. */
export interface Application extends Facts<"apply"> {
  readonly operator: Operator;
}

/**
 * A loop inside a term. For each `counter` below `args[0]` in turn, the `totals` become their `steps`, all at once. The
 * next arguments are what the totals start as, and the rest are the variables from outside that the steps use. Its
 * value is the first total.
 */
export interface Reduction extends Facts<"reduce"> {
  readonly counter: Variable;
  readonly totals: readonly Variable[];
  readonly steps: readonly Term[];
}

export type Term = Constant | Variable | Argument | Field | Load | List | Entry | Nonzero | Application | Reduction;

/** Whether a value is always a JavaScript number: never a bigint, and no item of an object array. */
export function isNumber({ type, min, max }: Term): boolean {
  if (type === "int") return min >= Number.MIN_SAFE_INTEGER && max <= Number.MAX_SAFE_INTEGER;
  return type !== "object" && type !== "int64" && type !== "uint64";
}

export function isScalar(term: Term): boolean {
  return term.variables.length === 0;
}

export function isConstant(term: Term, value: number): boolean {
  return term.kind === "constant" && term.value === value;
}

export function isCount(term: Term): term is Field & { readonly field: "count" } {
  return term.kind === "field" && term.field === "count";
}

export function isApplied<O extends Operator>(term: Term, operator: O): term is Application & { readonly operator: O } {
  return term.kind === "apply" && term.operator === operator;
}

/** What the totals of a reduction start as. */
export function initialsOf({ args, totals }: Reduction): Term[] {
  return args.slice(1, 1 + totals.length);
}

/** Whether a reduction looks for the count of its best item, as `argmax` does. */
export function isSearch({ counter, totals, steps: [step] }: Pick<Reduction, "counter" | "totals" | "steps">): boolean {
  return isApplied(step, "where") && step.args[1] === counter && step.args[2] === totals[0];
}
