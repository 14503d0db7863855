/** Elements picked by index arrays. A tile's positions come first, so that its loads overlap their cache misses. */
import { sizeOf } from "../array/layout.js";
import { RIGHT, TABLE_LENGTH } from "../simd/areas.js";
import { scratch } from "../simd/scratch.js";
import { load, type Target } from "./load.js";
import { canLocate, locate } from "./locate.js";
import type { Nest } from "./nest.js";
import type { Lookup } from "./types.js";

/** Copies the elements that `lookups` pick from the base of a nest with no axes. It may decline. */
export function loadPoints(into: Target, { buffer, base, width }: Nest, lookups: readonly Lookup[]): boolean {
  if (buffer.byteLength >= 2 ** 31 || !canLocate(lookups)) return false;
  const positions = new Int32Array(scratch.buffer, RIGHT, TABLE_LENGTH);
  const source = new DataView(buffer);
  const total = sizeOf(lookups[0].indices.shape);
  for (let start = 0; start < total; start += TABLE_LENGTH) {
    const count = Math.min(TABLE_LENGTH, total - start);
    locate(lookups, width, start, count);
    load(into.cells, start * width, source, base, positions, count, width);
  }
  return true;
}
