/** The plan: an index as a short list of TensorFlow's steps. */
import type { Node } from "../../parser/ast.js";
import type { Term } from "../../ir/term.js";
import type { ArrayValue } from "../value.js";

/** An integer, and the text that a plan gives while its value is not known. */
export interface Bound {
  readonly term: Term;
  readonly node: Node;
}

/** Bit `i` of each mask belongs to entry `i` of the lists. Axes left over are taken whole. */
export interface StridedSlice {
  readonly op: "StridedSlice";
  readonly begin: readonly Bound[];
  readonly end: readonly Bound[];
  readonly strides: readonly Bound[];
  readonly beginMask: bigint;
  readonly endMask: bigint;
  readonly ellipsisMask: bigint;
  readonly newAxisMask: bigint;
  readonly shrinkAxisMask: bigint;
}

export interface Transpose {
  readonly op: "Transpose";
  readonly perm: readonly number[];
}

export interface Indices {
  readonly array: ArrayValue;
  /** The axis as the user counts it, for errors. */
  readonly axis: number;
  /** Where the array is one of a mask's `nonzero`: the mask's size on that axis. */
  readonly maskSize?: Term;
}

/** Indexes the leading axes with `indices`, broadcast together. */
export interface GatherNd {
  readonly op: "GatherNd";
  readonly indices: readonly Indices[];
}

/** Keeps the true elements of a mask that covers the axes from `axis` on. */
export interface BooleanMask {
  readonly op: "BooleanMask";
  readonly mask: ArrayValue;
  readonly axis: number;
  /** `axis` as the user counts it, for errors. */
  readonly writtenAxis: number;
}

export type Step = StridedSlice | Transpose | GatherNd | BooleanMask;
