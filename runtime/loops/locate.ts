/** Where the elements that index arrays pick lie, a tile at a time. */
import { isInteger } from "../array/dtypes.js";
import { RIGHT } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { stageIndices } from "./indices.js";
import type { Lookup } from "./types.js";

export function canLocate(lookups: readonly Lookup[]): boolean {
  const fitsLanes = ({ indices, size }: Lookup): boolean => isInteger(indices.dtype) && size < 2 ** 31;
  return lookups.length > 0 && lookups.every(fitsLanes) && moveRoutines() !== null;
}

/** Puts the byte offsets of `count` points, from the one numbered `start` on, at `RIGHT` as int32. It uses `LEFT`. */
export function locate(lookups: readonly Lookup[], width: number, start: number, count: number): void {
  scratch.words.fill(0, RIGHT / 4, RIGHT / 4 + count);
  for (const { indices, size, stride } of lookups) {
    stageIndices(indices, 4, start, count);
    moveRoutines()!.locate(4 * count, size, stride * width);
  }
}
