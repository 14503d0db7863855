/** Updates of contiguous runs, one after another, so that a repeated run sees what the one before left. */
import { LEFT, OUTPUT, RIGHT, TILE_BYTES } from "../simd/areas.js";
import { scratch } from "../simd/scratch.js";
import type { Combine } from "../simd/update.js";
import { copyBlock } from "./load.js";
import { stage } from "./move.js";
import { countOf, isConstant, simplify, walk, type Nest } from "./nest.js";

/** `value` has an element for each of those in the runs of the nest. No `combine` is `set`. */
export function updateRows({ buffer, base, axes, width }: Nest, value: Nest, combine?: Combine): void {
  let next = 0;
  // A longer run is more than a Uint8Array holds, and goes tile by tile.
  if (!combine && width < 2 ** 32 && simplify(value).axes.length === 0) {
    return walk(axes, base, (position) =>
      copyBlock(new Uint8Array(buffer, position, width), 0, value.buffer, value.base + width * next++, width),
    );
  }
  const total = countOf(axes) * width;
  const constant = isConstant(value);
  const piece = Math.min(width, TILE_BYTES);
  const results = new Uint8Array(scratch.buffer, combine ? OUTPUT : RIGHT, piece);
  // `RIGHT` holds the bytes of the value from `first` up to `past`.
  let first = 0;
  let past = 0;
  walk(axes, base, (position) => {
    for (let done = 0; done < width; done += piece) {
      const length = Math.min(piece, width - done);
      const row = new Uint8Array(buffer, position + done, length);
      if (next + length > past) {
        first = next;
        past = Math.min(total, next + TILE_BYTES);
        stage(RIGHT, value, first / value.width, (past - first) / value.width);
      }
      const values = RIGHT + next - first;
      if (combine) {
        scratch.bytes.set(row, LEFT);
        combine(values, length);
      }
      if (length === piece && (combine || constant)) row.set(results);
      else copyBlock(row, 0, scratch.buffer, combine ? OUTPUT : values, length);
      if (!constant) next += length;
    }
  });
}
