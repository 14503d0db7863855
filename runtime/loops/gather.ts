/** The tuned path of a read. */
import { DTYPES, type Storage, type TypedArray } from "../dtypes.js";
import type { View } from "../layout.js";
import { toAxis, type AxisLoop } from "./axes.js";
import { compact } from "./compact.js";
import { MAX_TARGET_BYTES, targetOf } from "./load.js";
import { move } from "./move.js";
import { mergeAxes, nestOver, simplify, stridedAxes } from "./nest.js";
import { loadPoints } from "./points.js";
import type { Loop } from "./types.js";

/**
 * Fills `into` with the elements that `loops` visit in `source.data` from `offset`. `into` has exactly their number
 * and does not overlap the source. Returns false, with nothing written, for a job that it leaves to the caller.
 */
export function gather(into: Storage, source: View, offset: number, loops: readonly Loop[]): boolean {
  if (into.length === 0) return true;
  if (source.dtype === "object" || (into as TypedArray).byteLength > MAX_TARGET_BYTES) return false;
  const target = targetOf(into as TypedArray);
  const unit = DTYPES[source.dtype].bytes;
  const first = loops.at(0);
  if (first?.kind === "points") return loadPoints(target, nestOver(source, offset, []), first.lookups);

  const axes = (loops.slice(1) as AxisLoop[]).map((loop) => toAxis(loop, unit));
  if (first?.kind === "masked") {
    const run = simplify(nestOver(source, offset, axes));
    const masked = mergeAxes(stridedAxes(first.mask.shape, first.strides, unit));
    if (run.axes.length === 0 && compact(target, { ...run, axes: masked }, first.mask)) return true;
  }
  if (first) axes.unshift(toAxis(first, unit));
  move(target, 0, nestOver(source, offset, axes));
  return true;
}
