/** A kernel's loops as the axes of a nest. */
import { maskOffsets } from "./bits.js";
import { axisOf, type Axis } from "./nest.js";
import type { Loop, PointsLoop } from "./types.js";

export type AxisLoop = Exclude<Loop, PointsLoop>;

/** `unit` is the bytes of one element. */
export function toAxis(loop: AxisLoop, unit: number): Axis {
  if (loop.kind === "strided") return axisOf(loop.size, loop.stride * unit);
  const table = loop.kind === "table" ? loop.offsets : maskOffsets(loop.mask, loop.strides);
  return axisOf(table.length, unit, table);
}
