/** Index arrays as the vector routines read them. */
import { DTYPES } from "../array/dtypes.js";
import type { View } from "../array/layout.js";
import { LEFT, TILE_BYTES } from "../simd/areas.js";
import { scratch } from "../simd/scratch.js";
import { stage } from "./move.js";
import { nestOf } from "./nest.js";

/** The most indices that are staged at once. */
export const INDEX_TILE = TILE_BYTES / 8;

/** Puts `count` indices, from the one numbered `start` on, at `LEFT`, each in `width` bytes. A checked one fits 4. */
export function stageIndices(indices: View, width: number, start: number, count: number): void {
  const nest = nestOf(indices);
  if (nest.width >= width) return stage(LEFT, { ...nest, width }, start, count);
  const narrow = LEFT + TILE_BYTES / 2;
  stage(narrow, nest, start, count);
  scratch.words.set(new DTYPES[indices.dtype].Storage(scratch.buffer, narrow, count) as Int16Array, LEFT / 4);
}
