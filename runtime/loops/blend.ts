/** One value through a mask, a vector at a time. Elements that the mask leaves out are written back as they were. */
import { sizeOf } from "../array/layout.js";
import { BITS, CONSTANTS, LEFT, OUTPUT, RIGHT, TILE_BYTES, WINDOW } from "../simd/areas.js";
import { scratch } from "../simd/scratch.js";
import { updateRoutines, type Combine } from "../simd/update.js";
import { copyBlock } from "./load.js";
import { move } from "./move.js";
import { axisOf, type Nest } from "./nest.js";
import type { Mask } from "./types.js";

/** With more bytes than this for each true element, visiting those alone is faster. */
const MAX_BYTES_PER_TRUE = 16;

/** For each choice among the elements of a vector, the bytes that the chosen ones cover. */
const patternsByWidth: Uint8Array[] = [];

/** `run` is one run with an element for each of `mask`, and `value` has no step. No `combine` is `set`. It may decline. */
export function blend(run: Nest, { shape, bits, count }: Mask, value: Nest, combine?: Combine): boolean {
  const { width } = value;
  if (run.width !== sizeOf(shape) * width || run.width > count * MAX_BYTES_PER_TRUE) return false;
  move(scratch, RIGHT, { ...value, axes: [axisOf(Math.min(run.width, TILE_BYTES) / width, 0)] });
  const lanes = Math.min(8, 16 / width);
  patternsByWidth[width] ??= new Uint8Array(16 << lanes).map((_, k) => -((k >> (4 + (k % 16) / width)) & 1));
  scratch.bytes.set(patternsByWidth[width], CONSTANTS);
  for (let done = 0; done < run.width; done += TILE_BYTES) {
    const tile = new Uint8Array(run.buffer, run.base + done, Math.min(TILE_BYTES, run.width - done));
    const { length } = tile;
    scratch.bytes.set(tile, LEFT);
    copyBlock(scratch.bytes, BITS, bits.buffer, bits.byteOffset + done / width / 8, Math.ceil(length / width / 8));
    combine?.(RIGHT, length);
    updateRoutines()!.blend(combine ? OUTPUT : RIGHT, length, lanes, lanes * width);
    copyBlock(tile, 0, scratch.buffer, WINDOW, length);
  }
  return true;
}
