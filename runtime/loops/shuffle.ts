/** Nests whose inner axes take steps so small that one vector holds several elements. */
import { TABLE, TILE_BYTES } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import type { Target } from "./load.js";
import { axisOf, walk, type Nest } from "./nest.js";
import { throughWindow } from "./window.js";

const VECTOR = 16;

/** Shorter rows do not make up for being staged one by one. */
const MIN_ROW = 128;

/** Moves a nest by one swizzle for each few elements of its rows, if they lie close enough. */
export function shuffle(into: Target, at: number, { buffer, base, axes, width }: Nest): boolean {
  // A group is the inner axes that fit a vector whole, such as a pixel's channels. The next axis is the row.
  let depth = axes.length - 1;
  let groupBytes = width;
  let groupSpan = width;
  let groupLow = 0;
  for (; depth > 0 && axes[depth].size * groupBytes <= VECTOR; depth--) {
    const { size, stride, table } = axes[depth];
    const steps = table ? Array.from(table, (offset) => offset * stride) : [0, (size - 1) * stride];
    groupBytes *= size;
    groupSpan += Math.max(...steps) - Math.min(...steps);
    groupLow += Math.min(...steps);
  }
  const { size, stride, table } = axes[depth];
  const distance = Math.abs(stride);
  const groups = Math.floor(Math.min(VECTOR / groupBytes, (VECTOR - groupSpan) / (distance || 1) + 1));
  const pays =
    !table && groups * groupBytes > width && distance <= 2 * VECTOR && (size * groupBytes) / width >= MIN_ROW;
  const routines = pays && moveRoutines();
  if (!routines) return false;

  const lowOf = (count: number): number => groupLow + Math.min(0, (count - 1) * stride);
  const vectorLow = lowOf(groups);
  let lane = TABLE;
  walk([axisOf(groups, stride), ...axes.slice(depth + 1), axisOf(width, 1)], -vectorLow, (byte) => {
    scratch.bytes[lane++] = byte;
  });
  const routine = (from: number, to: number, end: number): void =>
    routines.shuffle(from + vectorLow, groups * stride, to, groups * groupBytes, end);

  const outer = axes.slice(0, depth);
  const steps = Math.floor(TILE_BYTES / Math.max(distance, groupBytes));
  for (let start = 0; start < size; start += steps) {
    const count = Math.min(steps, size - start);
    const tile = {
      buffer,
      base: base + start * stride,
      outer,
      low: lowOf(count),
      span: groupSpan + (count - 1) * distance,
      length: count * groupBytes,
      at: at + start * groupBytes,
      pitch: size * groupBytes,
    };
    throughWindow(into, tile, routine);
  }
  return true;
}
