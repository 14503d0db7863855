/** What lowering hands to a target: the work to do first, and one access map. Sizes stay symbolic throughout. */
import type { DType } from "../../runtime/dtypes.js";
import type { Span } from "../../runtime/errors.js";
import type { Fault } from "../../runtime/faults.js";
import type { Comparison } from "../../runtime/loops/types.js";
import type { Lookup } from "./linear.js";
import type { Slot, Term } from "./term.js";

export interface ArrayType {
  readonly kind: "array";
  readonly dtype: DType;
  readonly rank: number;
}

/** All that a program knows of an operand. An `int32` or `integer` is a Python int, of that range or of any. */
export type OperandType = ArrayType | { readonly kind: "int32" | "integer" | "float" | "boolean" | "none" };

/** Elements of an operand that lie at a fixed stride along each loop. */
export interface ViewTerms {
  readonly slot: Slot;
  readonly dtype: DType;
  readonly shape: readonly Term[];
  readonly strides: readonly Term[];
  readonly offset: Term;
  /** Whether this is the operand's own layout. */
  readonly isWhole: boolean;
}

/** Throws at the first coordinates in `shape` for which `fails` holds, unless the scalar `when` is false. */
export interface Check {
  readonly kind: "check";
  readonly when: Term;
  readonly shape: readonly Term[];
  readonly fails: Term;
  readonly fault: Fault;
  /** The fault's arguments after the place. They may depend on the coordinates. */
  readonly details: readonly (Term | readonly Term[])[];
  readonly span: Span;
  /** Present where the check is just that `indices` lie on an axis of `size`. */
  readonly range?: { readonly indices: ViewTerms; readonly size: Term };
}

export type ConditionTerms =
  | { readonly op: "mask"; readonly view: ViewTerms }
  | { readonly op: Comparison; readonly left: ViewTerms; readonly right: ViewTerms | Term }
  | { readonly op: "&" | "|" | "^"; readonly left: ConditionTerms; readonly right: ConditionTerms }
  | { readonly op: "~"; readonly of: ConditionTerms };

/** Evaluates `condition` over `shape`. From here on, `count` and `nonzero` terms may name mask `id`. */
export interface MaskStage {
  readonly kind: "mask";
  readonly id: number;
  readonly shape: readonly Term[];
  readonly condition: Term;
  /** The same condition, where it only compares views. */
  readonly vector?: ConditionTerms;
}

export type Stage = Check | MaskStage;

/** For each coordinate of `shape`, a position in the source: `offset + Σ strides × coordinate + Σ lookups`. */
export interface AccessMap {
  readonly dtype: DType;
  readonly shape: readonly Term[];
  readonly offset: Term;
  readonly strides: readonly Term[];
  readonly lookups: readonly Lookup[];
  /** All of that as one term. */
  readonly position: Term;
  /** Present if `bounds: "fill"` may let an index leave its axis, and false where it does. */
  readonly inside: Term | undefined;
  /**
   * What a read gives: the elements, as a `view` or a `copy`, or the `positions` themselves, in `dtype`. A view has no
   * lookups, and its `inside` is a scalar.
   */
  readonly gives: "view" | "copy" | "positions";
}

export interface StridedLoop {
  readonly kind: "strided";
  readonly axis: number;
  readonly stride: Term;
}

/** An axis that runs over the true elements of a mask: loops over the mask's own axes, with a filter. */
export interface MaskedLoop {
  readonly kind: "masked";
  readonly axis: number;
  readonly mask: number;
  readonly strides: readonly Term[];
}

/** Neighbouring axes, and the lookups that depend on them and on no others. Beside other loops it is hoisted. */
export interface LookupLoop {
  readonly kind: "lookup";
  readonly axes: readonly number[];
  readonly offset: Term;
  /** Present where `offset` is just `Σ index × stride` over index arrays, each counted from the end of its axis. */
  readonly points?: readonly { readonly indices: ViewTerms; readonly size: Term; readonly stride: Term }[];
}

/** The map as independent loops, outermost first: a position is the map's offset plus one part from each. */
export type Loop = StridedLoop | MaskedLoop | LookupLoop;

export interface Program {
  /** The expression's text, for errors to point into. */
  readonly source: string;
  readonly operands: readonly OperandType[];
  /** In order: a term is only safe to evaluate after the stages that precede its first use. */
  readonly stages: readonly Stage[];
  readonly map: AccessMap;
  readonly loops: readonly Loop[];
  /** Whether an element can be selected twice, which takes an index array. Slices and masks never do. */
  readonly mayRepeat: boolean;
}
