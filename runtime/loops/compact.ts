/** Keeps the elements whose bit in a mask is set, a vector at a time. */
import { sizeOf } from "../array/layout.js";
import { BITS, CONSTANTS, LEFT, OUTPUT, TILE_BYTES } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { copyBlock, type Target } from "./load.js";
import { stage } from "./move.js";
import type { Nest } from "./nest.js";
import type { Mask } from "./types.js";

/** With more bytes than this for each true element, visiting those alone is faster. */
const MAX_BYTES_PER_TRUE = 96;

const patternsByWidth: Uint8Array[] = [];

/** For each choice among `lanes` elements, the swizzle that moves the chosen ones to the front. */
function patternsFor(width: number, lanes: number): Uint8Array {
  const patterns = new Uint8Array(16 << lanes);
  for (let chosen = 0; chosen < 1 << lanes; chosen++) {
    for (let byte = 0, next = 16 * chosen; byte < lanes * width; byte++) {
      if ((chosen >> (byte / width)) & 1) patterns[next++] = byte;
    }
  }
  return patterns;
}

/** Copies those runs of `nest`, which has one for each element of `mask`, that the mask keeps. It may decline. */
export function compact(into: Target, nest: Nest, { shape, bits, count }: Mask): boolean {
  const { width } = nest;
  const size = sizeOf(shape);
  const routines = width <= 16 && size * width <= count * MAX_BYTES_PER_TRUE && moveRoutines();
  if (!routines) return false;
  const lanes = width > 8 ? 1 : width > 4 ? 2 : width > 2 ? 4 : 8;
  scratch.bytes.set((patternsByWidth[width] ??= patternsFor(width, lanes)), CONSTANTS);
  const tile = (TILE_BYTES / width) & -32;
  for (let start = 0, at = 0; start < size; start += tile) {
    const taken = Math.min(tile, size - start);
    const bitBytes = 4 * Math.ceil(taken / 32);
    stage(LEFT, nest, start, taken);
    copyBlock(scratch.bytes, BITS, bits.buffer, bits.byteOffset + start / 8, bitBytes);
    const kept = routines.compact(BITS, BITS + bitBytes, width, lanes);
    copyBlock(into.bytes, at, scratch.buffer, OUTPUT, kept);
    at += kept;
  }
  return true;
}
