/** Nests whose innermost axis takes long steps while the next takes short ones: a block at a time. */
import { OUTPUT, TABLE, WINDOW } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { copyBlock, type Target } from "./load.js";
import { stepOf, walk, type Nest } from "./nest.js";

/** A block is this many stretches of the source. Their distance in the window spreads them over the cache's sets. */
const STRETCHES = 256;
const STRETCH_BYTES = 512;
const PITCH = STRETCH_BYTES + 64;

/** Shorter sides do not make up for their block copies. */
const MIN_SIDE = 64;

/** Stages the source's rows in part, and reads the result's rows across them. It may decline. */
export function transpose(into: Target, at: number, { buffer, base, axes, width }: Nest): boolean {
  if (axes.length < 2 || width > 8) return false;
  const [near, far] = axes.slice(-2);
  const distance = Math.abs(near.stride);
  const pays = !near.table && distance > 0 && distance <= 2 * width && Math.min(near.size, far.size) >= MIN_SIDE;
  const routines = pays && moveRoutines();
  if (!routines) return false;
  for (let k = 0; k < STRETCHES; k++) scratch.words[TABLE / 4 + k] = k * PITCH;
  const steps = Math.floor(STRETCH_BYTES / distance);
  walk(axes.slice(0, -2), base, (matrix) => {
    for (let row = 0; row < near.size; row += steps) {
      const rows = Math.min(steps, near.size - row);
      const low = Math.min(0, (rows - 1) * near.stride);
      const from = matrix + row * near.stride + low;
      for (let column = 0; column < far.size; column += STRETCHES) {
        const columns = Math.min(STRETCHES, far.size - column);
        for (let k = 0; k < columns; k++) {
          copyBlock(
            scratch.bytes,
            WINDOW + k * PITCH,
            buffer,
            from + stepOf(far, column + k),
            (rows - 1) * distance + width,
          );
        }
        for (let k = 0; k < rows; k++) {
          routines.take(WINDOW - low + k * near.stride, OUTPUT, width, OUTPUT + columns * width);
          copyBlock(into.bytes, at + ((row + k) * far.size + column) * width, scratch.buffer, OUTPUT, columns * width);
        }
      }
    }
    at += near.size * far.size * width;
  });
  return true;
}
