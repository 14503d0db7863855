/**
 * What the runtime needs of an access map's terms and checks, to evaluate them with no code. Modules compiled for a
 * device hold such objects, so a field is never renamed or given another meaning.
 */
import type { DType } from "../dtypes.js";
import type { Span } from "../errors.js";
import type { Fault } from "../faults.js";
import type { Operator, Scalar, ScalarType } from "./operations.js";

export type Formula = {
  readonly type: ScalarType;
  readonly args: readonly Formula[];
  readonly axes: readonly number[];
  readonly min: number;
  readonly max: number;
} & (
  | { readonly kind: "constant"; readonly value: Scalar }
  | { readonly kind: "coordinate"; readonly axis: number }
  | { readonly kind: "argument"; readonly slot: number }
  | {
      readonly kind: "layout";
      readonly slot: number;
      readonly field: "shape" | "strides" | "offset";
      readonly axis: number;
    }
  | { readonly kind: "load"; readonly slot: number; readonly dtype: DType; readonly lane: number }
  | { readonly kind: "list" | "entry" }
  | { readonly kind: "count"; readonly mask: number }
  | { readonly kind: "nonzero"; readonly mask: number; readonly axis: number }
  | { readonly kind: "apply"; readonly operator: Operator }
);

export interface ViewFormulas {
  readonly slot: number;
  readonly shape: readonly Formula[];
  readonly strides: readonly Formula[];
  readonly offset: Formula;
}

export interface CheckFormulas {
  readonly when: Formula;
  readonly shape: readonly Formula[];
  readonly fails: Formula;
  readonly fault: Fault;
  readonly details: readonly (Formula | readonly Formula[])[];
  readonly span: Span;
  readonly range?: { readonly indices: ViewFormulas; readonly size: Formula };
}

/** Whether a value is always a number: never a bigint, and no element of an object array. */
export function isNumber({ type, min, max }: Formula): boolean {
  return type === "int" ? min >= Number.MIN_SAFE_INTEGER && max <= Number.MAX_SAFE_INTEGER : type !== "object";
}
