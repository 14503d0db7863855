/** The vector range check of index arrays. */
import { DTYPES, isInteger } from "../dtypes.js";
import { sizeOf, type View } from "../layout.js";
import { LEFT, TILE_BYTES } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { stage } from "./move.js";
import { nestOf } from "./nest.js";

/** True only if every index lies in `-size <= index < size`. False means "not known", and needs a plain check. */
export function allWithin(indices: View, size: number): boolean {
  const { kind, bytes } = DTYPES[indices.dtype];
  const routines = isInteger(indices.dtype) && bytes >= 4 && size < 2 ** 31 && moveRoutines();
  if (!routines) return false;
  const outside = bytes === 4 ? "outside32" : "outside64";
  const nest = nestOf(indices);
  const total = sizeOf(indices.shape);
  for (let start = 0, tile = TILE_BYTES / bytes; start < total; start += tile) {
    const count = Math.min(tile, total - start);
    const end = count * bytes;
    stage(LEFT, nest, start, count);
    scratch.bytes.fill(0, LEFT + end, LEFT + end + 16);
    if (routines[outside](end, kind === "int" ? -size : 0, size - 1)) return false;
  }
  return true;
}
