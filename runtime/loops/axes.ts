/** Turns the loops that a kernel offers, which count elements, into axes for the vector routines, which count bytes. */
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

export function toAxes(loops: readonly Loop[], unit: number): Axis[] {
  return loops.map((loop) => toAxis(loop as AxisLoop, unit));
}

export type Entry = "Axes" | "Masked" | "Points";

/** Which of the `gather…` or `scatter…` routines takes these loops. A mask has routines where it picks elements, or on a read, runs. */
export function entryOf(loops: readonly { readonly kind: string }[], isWrite: boolean = false): Entry {
  const first = loops.at(0)?.kind;
  if (first === "points") return "Points";
  return first === "masked" && loops.slice(1).every(({ kind }) => !isWrite && kind === "strided") ? "Masked" : "Axes";
}
