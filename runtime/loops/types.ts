/**
 * A loop nest once its sizes are known, as the vector routines take it. Modules compiled ahead of time
 * build these objects, so a field is never renamed or given another meaning.
 */
import type { Offsets } from "../array/allocate.js";
import type { View } from "../array/layout.js";

/** With fewer elements than this, a tuned routine takes longer to set up than the plain loop takes. */
export const TUNED_FROM = 512;

/** An evaluated mask. Element `k` in C order is bit `k % 32` of `bits[k >>> 5]`; the bits past the last are 0. */
export interface Mask {
  readonly shape: readonly number[];
  readonly bits: Int32Array;
  /** How many bits are set, or −1 until they are counted. */
  count: number;
}

/** Visits `i × stride` for each `i < size`. */
export interface StridedLoop {
  readonly kind: "strided";
  readonly size: number;
  readonly stride: number;
}

/** Visits each of `offsets`: lookups that were hoisted into a table. */
export interface TableLoop {
  readonly kind: "table";
  readonly offsets: Offsets;
}

/** Visits `Σ coordinate × stride` for each true element of a mask. */
export interface MaskedLoop {
  readonly kind: "masked";
  readonly mask: Mask;
  readonly strides: readonly number[];
}

/** An integer array, already checked to lie in `-size <= index < size`, that indexes an axis with `stride`. */
export interface Lookup {
  readonly indices: View;
  readonly size: number;
  readonly stride: number;
}

/** Visits `Σ index × stride` for each element of index arrays of one shape. It is always the only loop. */
export interface PointsLoop {
  readonly kind: "points";
  readonly lookups: readonly Lookup[];
}

/** One loop of a nest. An element's position is the nest's offset plus what each loop visits, outermost first. */
export type Loop = StridedLoop | TableLoop | MaskedLoop | PointsLoop;

export type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";

/**
 * A mask's condition, in a form that vector routines can evaluate. Each view has the mask's shape (by strides of 0
 * where it is broadcast). Two compared views have one dtype; a number is compared by its exact value.
 */
export type Condition =
  | { readonly op: "mask"; readonly view: View }
  | { readonly op: Comparison; readonly left: View; readonly right: View | number }
  | { readonly op: "&" | "|" | "^"; readonly left: Condition; readonly right: Condition }
  | { readonly op: "~"; readonly of: Condition };

/** How an update combines an element with its value. */
export const UPDATE_OPS = ["set", "add", "sub", "mul", "div", "min", "max"] as const;

export type UpdateOp = (typeof UPDATE_OPS)[number];
