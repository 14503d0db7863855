/** Where the elements that index arrays pick lie, a tile at a time. */
import { DTYPES, isInteger } from "../dtypes.js";
import { LEFT, RIGHT } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { stage } from "./move.js";
import { nestOf } from "./nest.js";
import type { Lookup } from "./types.js";

export function canLocate(lookups: readonly Lookup[]): boolean {
  const fitsLanes = ({ indices: { dtype }, size }: Lookup): boolean =>
    isInteger(dtype) && DTYPES[dtype].bytes >= 4 && size < 2 ** 31;
  return lookups.length > 0 && lookups.every(fitsLanes) && moveRoutines() !== null;
}

/** Puts the byte offsets of `count` points, from the one numbered `start` on, at `RIGHT` as int32. It uses `LEFT`. */
export function locate(lookups: readonly Lookup[], width: number, start: number, count: number): void {
  scratch.words.fill(0, RIGHT / 4, RIGHT / 4 + count);
  for (const { indices, size, stride } of lookups) {
    // A checked index fits its low four bytes.
    stage(LEFT, { ...nestOf(indices), width: 4 }, start, count);
    moveRoutines()!.locate(4 * count, size, stride * width);
  }
}
