/** Elements picked by index arrays. A tile's positions come first, so that its loads overlap their cache misses. */
import { DTYPES } from "../dtypes.js";
import { sizeOf } from "../layout.js";
import { LEFT, RIGHT, TABLE_LENGTH } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { load, type Target } from "./load.js";
import { stage } from "./move.js";
import { nestOf, type Nest } from "./nest.js";
import type { Lookup } from "./types.js";

/** Copies the elements that `lookups` pick from the base of a nest with no axes. It may decline. */
export function loadPoints(into: Target, { buffer, base, width }: Nest, lookups: readonly Lookup[]): boolean {
  const fitsLanes = ({ indices, size }: Lookup): boolean =>
    DTYPES[indices.dtype].bytes >= 4 && indices.dtype.includes("int") && size < 2 ** 31;
  const routines = buffer.byteLength < 2 ** 31 && lookups.length > 0 && lookups.every(fitsLanes) && moveRoutines();
  if (!routines) return false;
  // A checked index fits its low four bytes.
  const nests = lookups.map(({ indices }): Nest => ({ ...nestOf(indices), width: 4 }));
  const positions = new Int32Array(scratch.buffer, RIGHT, TABLE_LENGTH);
  const source = new DataView(buffer);
  const total = sizeOf(lookups[0].indices.shape);
  for (let start = 0; start < total; start += TABLE_LENGTH) {
    const count = Math.min(TABLE_LENGTH, total - start);
    positions.fill(0, 0, count);
    lookups.forEach(({ size, stride }, k) => {
      stage(LEFT, nests[k], start, count);
      routines.locate(4 * count, size, stride * width);
    });
    load(into.cells, start * width, source, base, positions, count, width);
  }
  return true;
}
