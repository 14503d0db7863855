/** Copies what a nest visits, by the routine that suits its inner axes. */
import { scratch } from "../simd/scratch.js";
import { BLOCK_BYTES, copyBlock, type Target } from "./load.js";
import { axisOf, countOf, simplify, walk, type Nest } from "./nest.js";
import { shuffle } from "./shuffle.js";
import { moveTiles } from "./tiles.js";
import { transpose } from "./transpose.js";

/** Copies the runs that `whole` visits to `into`, one after another from byte `at` on. */
export function move(into: Target, at: number, whole: Nest): void {
  const nest = simplify(whole);
  const { buffer, axes, width } = nest;
  if (width >= BLOCK_BYTES || axes.length === 0) {
    walk(axes, nest.base, (position) => {
      copyBlock(into.bytes, at, buffer, position, width);
      at += width;
    });
  } else if (!shuffle(into, at, nest) && !transpose(into, at, nest)) moveTiles(into, at, nest);
}

/** Copies `count` runs of a nest with no tables, from the one numbered `start` on, to `at` in the scratch memory. */
export function stage(at: number, { buffer, base, axes, width }: Nest, start: number, count: number): void {
  const stride = axes.length ? axes[0].stride : width;
  if (axes.length < 2 && stride === width)
    return copyBlock(scratch.bytes, at, buffer, base + start * width, count * width);
  const rest = axes.slice(1);
  const rowSize = countOf(rest);
  for (let taken; count > 0; start += taken, count -= taken, at += taken * width) {
    const row = base + Math.floor(start / rowSize) * stride;
    const skipped = start % rowSize;
    const rows = skipped ? 0 : Math.floor(count / rowSize);
    taken = rows * rowSize || Math.min(count, rowSize - skipped);
    if (rows) move(scratch, at, { buffer, base: row, axes: [axisOf(rows, stride), ...rest], width });
    else stage(at, { buffer, base: row, axes: rest, width }, skipped, taken);
  }
}
