/** The vector range check of index arrays. */
import { DTYPES, isInteger } from "../array/dtypes.js";
import { sizeOf, type View } from "../array/layout.js";
import { LEFT } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { INDEX_TILE, stageIndices } from "./indices.js";

/** True only if every index lies in `-size <= index < size`. False means "not known", and needs a plain check. */
export function allWithin(indices: View, size: number): boolean {
  const { kind, bytes } = DTYPES[indices.dtype];
  const routines = isInteger(indices.dtype) && size < 2 ** 31 && moveRoutines();
  if (!routines) return false;
  const [outside, width] = bytes > 4 ? (["outside64", 8] as const) : (["outside32", 4] as const);
  const total = sizeOf(indices.shape);
  for (let start = 0; start < total; start += INDEX_TILE) {
    const count = Math.min(INDEX_TILE, total - start);
    const end = count * width;
    stageIndices(indices, width, start, count);
    scratch.bytes.fill(0, LEFT + end, LEFT + end + 16);
    if (routines[outside](end, kind === "int" ? -size : 0, size - 1)) return false;
  }
  return true;
}
