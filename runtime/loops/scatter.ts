/** The tuned path of a write. */
import { sizeOf, type View } from "../layout.js";
import { routineName, updateRoutines, type Combine } from "../simd/update.js";
import { toAxis, type AxisLoop } from "./axes.js";
import { updateBins } from "./bins.js";
import { blend } from "./blend.js";
import { isConstant, nestOf, nestOver, simplify, stridedAxes, type Axis } from "./nest.js";
import { updateRows } from "./rows.js";
import type { Loop, UpdateOp } from "./types.js";

/** Runs of fewer elements do not make up for their block copies. */
const MIN_RUN = 128;

/**
 * Combines `value`, in its C order, into the elements that `loops` visit in `target.data` from `offset`. `value` has
 * the target's dtype and an element for each visit, and neither it nor an index array overlaps the target. Returns
 * false, with nothing written, for a job that it leaves to the caller.
 */
export function scatter(op: UpdateOp, target: View, offset: number, loops: readonly Loop[], value: View): boolean {
  if (sizeOf(value.shape) === 0) return true;
  const routines = target.dtype !== "object" && updateRoutines();
  if (!routines) return false;
  const name = routineName(target.dtype, op);
  const combine = routines[name] as Combine | undefined;
  if (!combine && op !== "set") return false;

  const values = nestOf(value);
  const origin = nestOver(target, offset, []);
  const unit = origin.width;
  // Writing a neighbour back as it was could undo another thread's write.
  const unshared = origin.buffer[Symbol.toStringTag] === "ArrayBuffer";
  const first = loops.at(0);
  if (first?.kind === "points") {
    const apply = routines[`${name}@`];
    return unshared && !!apply && updateBins(origin, first.lookups, values, apply);
  }
  if (first?.kind === "masked" && loops.length === 1) {
    const run = simplify({ ...origin, axes: stridedAxes(first.mask.shape, first.strides, unit) });
    return unshared && isConstant(values) && blend(run, first.mask, values, combine);
  }

  // The inner loops decide, so that no table is made of a mask for a job that is then declined.
  const axesOf = (some: readonly Loop[]): Axis[] => some.map((loop) => toAxis(loop as AxisLoop, unit));
  const depth = loops.findLastIndex(({ kind }) => kind !== "strided") + 1;
  const inner = simplify({ ...origin, axes: axesOf(loops.slice(depth)) });
  if (inner.width < MIN_RUN * unit) return false;
  updateRows({ ...inner, axes: [...axesOf(loops.slice(0, depth)), ...inner.axes] }, values, combine);
  return true;
}
