/** Many points on a small target, as in a histogram: the whole stretch is staged, updated, and written back. */
import { DTYPES } from "../array/dtypes.js";
import { sizeOf } from "../array/layout.js";
import { BITS, LEFT, RIGHT, TARGET, TARGET_BYTES } from "../simd/areas.js";
import { scratch } from "../simd/scratch.js";
import type { Apply } from "../simd/update.js";
import { INDEX_TILE, stageIndices } from "./indices.js";
import { copyBlock } from "./load.js";
import { canLocate, locate } from "./locate.js";
import { stage } from "./move.js";
import { isConstant, type Nest } from "./nest.js";
import type { Lookup } from "./types.js";

/** Staging pays while the stretch has no more bytes than this for each point. */
const MAX_BYTES_PER_POINT = 8;

/** Updates the elements that `lookups` pick from the base of a nest with no axes. It may decline. */
export function updateBins(
  { buffer, base, width }: Nest,
  lookups: readonly Lookup[],
  value: Nest,
  apply: Apply,
): boolean {
  if (!canLocate(lookups)) return false;
  let low = 0;
  let span = width;
  for (const { size, stride } of lookups) {
    low += Math.min(0, (size - 1) * stride * width);
    span += Math.abs((size - 1) * stride * width);
  }
  const [{ indices, size, stride }] = lookups;
  const total = sizeOf(indices.shape);
  if (span > Math.min(TARGET_BYTES, total * MAX_BYTES_PER_POINT)) return false;

  const stretch = new Uint8Array(buffer, base + low, span);
  const step = Math.max(4, DTYPES[indices.dtype].bytes);
  scratch.bytes.set(stretch, TARGET);
  for (let start = 0; start < total; start += INDEX_TILE) {
    const count = Math.min(INDEX_TILE, total - start);
    const end = BITS + count * width;
    if (start === 0 || !isConstant(value)) stage(BITS, value, start, count);
    if (lookups.length === 1) {
      stageIndices(indices, step, start, count);
      apply(BITS, end, LEFT, step, size, stride * width, TARGET - low);
    } else {
      locate(lookups, width, start, count);
      apply(BITS, end, RIGHT, 4, 0, 1, TARGET - low);
    }
  }
  copyBlock(stretch, 0, scratch.buffer, TARGET, span);
  return true;
}
