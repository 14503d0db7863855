/** The tuned path of a write. Each kind of nest has its own entry, so that a bundle holds only what it runs. */
import type { View } from "../array/layout.js";
import { pointRoutines, routineName, updateRoutines, type Combine } from "../simd/update.js";
import { toAxes } from "./axes.js";
import { updateBins } from "./bins.js";
import { blend } from "./blend.js";
import { axisOf, isConstant, nestOf, nestOver, simplify, stridedAxes, type Nest } from "./nest.js";
import { updateRows } from "./rows.js";
import type { Loop, MaskedLoop, PointsLoop, UpdateOp } from "./types.js";

/** Runs of fewer elements do not make up for their block copies. */
const MIN_RUN = 128;

/** The routine for `op`: none for `set`, and false where there is no vector path. */
function combineOf(op: UpdateOp, { dtype }: View): Combine | undefined | false {
  const routines = dtype !== "object" && updateRoutines();
  return routines ? ((routines[routineName(dtype, op)] as Combine | undefined) ?? (op === "set" && undefined)) : false;
}

/** In shared memory, writing a neighbour back as it was could undo another thread's write. */
function isUnshared({ buffer }: Nest): boolean {
  return buffer[Symbol.toStringTag] === "ArrayBuffer";
}

/** The same visits of strided axes, forwards and with the longest steps outermost. With one value, order does not matter. */
function inMemoryOrder(nest: Nest): Nest {
  const base = nest.axes.reduce((low, { size, stride }) => low + Math.min(0, (size - 1) * stride), nest.base);
  const axes = nest.axes.map(({ size, stride }) => axisOf(size, Math.abs(stride)));
  return { ...nest, base, axes: axes.sort((a, b) => b.stride - a.stride) };
}

/**
 * Combines `value`, in its C order, into the elements that `loops` visit in `target.data` from `offset`. `value` has
 * the target's dtype and an element for each visit, and neither it nor an index array overlaps the target. Returns
 * false, with nothing written, for a job that it leaves to the caller.
 * There is at least one element, and the loops are any but points.
 */
export function scatterAxes(op: UpdateOp, target: View, offset: number, loops: readonly Loop[], value: View): boolean {
  const combine = combineOf(op, target);
  if (combine === false) return false;
  const origin = nestOver(target, offset, []);
  const unit = origin.width;
  // The inner loops decide, so that no table is made of a mask for a job that is then declined.
  const depth = loops.findLastIndex(({ kind }) => kind !== "strided") + 1;
  const [strided, values] = [{ ...origin, axes: toAxes(loops.slice(depth), unit) }, nestOf(value)];
  const inner = simplify(isConstant(values) ? inMemoryOrder(strided) : strided);
  if (inner.width < MIN_RUN * unit) return false;
  updateRows({ ...inner, axes: [...toAxes(loops.slice(0, depth), unit), ...inner.axes] }, values, combine);
  return true;
}

/** As `scatterAxes`, where the only loop is masked. */
export function scatterMasked(
  op: UpdateOp,
  target: View,
  offset: number,
  loops: readonly Loop[],
  value: View,
): boolean {
  const combine = combineOf(op, target);
  if (combine === false) return false;
  const { mask, strides } = loops[0] as MaskedLoop;
  const [origin, values] = [nestOver(target, offset, []), nestOf(value)];
  const run = simplify({ ...origin, axes: stridedAxes(mask.shape, strides, origin.width) });
  return isUnshared(origin) && isConstant(values) && blend(run, mask, values, combine);
}

/** `scatter` of at least one point. */
export function scatterPoints(
  op: UpdateOp,
  target: View,
  offset: number,
  loops: readonly Loop[],
  value: View,
): boolean {
  const apply = target.dtype !== "object" && pointRoutines()?.[routineName(target.dtype, op)];
  if (!apply) return false;
  const origin = nestOver(target, offset, []);
  return isUnshared(origin) && updateBins(origin, (loops[0] as PointsLoop).lookups, nestOf(value), apply);
}
