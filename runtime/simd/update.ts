/** The vector routines that change elements. Every address and step counts bytes of the scratch memory. */
import { DTYPES, type DType } from "../array/dtypes.js";
import { POINTS_BINARY, UPDATE_BINARY } from "./binaries.js";
import { instantiate } from "./scratch.js";

/** Fills `end` bytes of `OUTPUT` with the elements of `LEFT`, each combined with its own from `values` on. */
export type Combine = (values: number, end: number) => void;

/**
 * Combines each element from `values` up to `end`, in order, into the one at `base + index × stride`. The indices are
 * int32, `step` apart, and negative ones count from `size`.
 */
export type Apply = (
  values: number,
  end: number,
  indices: number,
  step: number,
  size: number,
  stride: number,
  base: number,
) => void;

export interface UpdateRoutines {
  /**
   * Copies `end` bytes of `LEFT` to `WINDOW`, but takes the elements whose bit at `BITS` is set from `from` on. It moves
   * `lanes` elements, or `step` bytes, at a time; for each choice among them, `CONSTANTS` has the bytes that it covers.
   */
  blend(from: number, end: number, lanes: number, step: number): void;
  /** Named by kind, bytes and op, as `float4add`. */
  readonly [name: string]: Combine | UpdateRoutines["blend"] | undefined;
}

let routines: UpdateRoutines | null | undefined;

export function updateRoutines(): UpdateRoutines | null {
  return routines === undefined ? (routines = instantiate<UpdateRoutines>(UPDATE_BINARY)) : routines;
}

/** Named as the routines that combine are. */
type PointRoutines = Readonly<Record<string, Apply | undefined>>;

let atPoints: PointRoutines | null | undefined;

export function pointRoutines(): PointRoutines | null {
  return atPoints === undefined ? (atPoints = instantiate<PointRoutines>(POINTS_BINARY)) : atPoints;
}

/** Where the bits come out the same, the routine for signed integers serves other kinds too. */
export function routineName(dtype: DType, op: string): string {
  const { kind, bytes } = DTYPES[dtype];
  const asSigned = op === "set" || (kind === "uint" && op !== "min" && op !== "max");
  return (asSigned ? "int" : kind) + bytes + op;
}
