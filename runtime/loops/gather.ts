/** The tuned path of a read. Each kind of nest has its own entry, so that a bundle holds only what it runs. */
import { DTYPES, type Storage, type TypedArray } from "../array/dtypes.js";
import type { View } from "../array/layout.js";
import { toAxes } from "./axes.js";
import { compact } from "./compact.js";
import { MAX_TARGET_BYTES, targetOf, type Target } from "./load.js";
import { move } from "./move.js";
import { mergeAxes, nestOver, simplify, stridedAxes } from "./nest.js";
import { loadPoints } from "./points.js";
import type { Loop, MaskedLoop, PointsLoop } from "./types.js";

function targetFor(into: Storage, { dtype }: View): Target | false {
  return dtype !== "object" && (into as TypedArray).byteLength <= MAX_TARGET_BYTES && targetOf(into as TypedArray);
}

/**
 * Fills `into` with the elements that `loops` visit in `source.data` from `offset`. `into` has exactly their number
 * and does not overlap the source. Returns false, with nothing written, for a job that it leaves to the caller.
 * There is at least one element, and the loops are any but points.
 */
export function gatherAxes(into: Storage, source: View, offset: number, loops: readonly Loop[]): boolean {
  const target = targetFor(into, source);
  if (target) move(target, 0, nestOver(source, offset, toAxes(loops, DTYPES[source.dtype].bytes)));
  return !!target;
}

/** As `gatherAxes`, where the first loop is masked. */
export function gatherMasked(into: Storage, source: View, offset: number, loops: readonly Loop[]): boolean {
  const target = targetFor(into, source);
  if (!target) return false;
  const unit = DTYPES[source.dtype].bytes;
  const { mask, strides } = loops[0] as MaskedLoop;
  const run = simplify(nestOver(source, offset, toAxes(loops.slice(1), unit)));
  const axes = mergeAxes(stridedAxes(mask.shape, strides, unit));
  return (run.axes.length === 0 && compact(target, { ...run, axes }, mask)) || gatherAxes(into, source, offset, loops);
}

/** `gather` of at least one point. */
export function gatherPoints(into: Storage, source: View, offset: number, [loop]: readonly Loop[]): boolean {
  const target = targetFor(into, source);
  return target && loadPoints(target, nestOver(source, offset, []), (loop as PointsLoop).lookups);
}
