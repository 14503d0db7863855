/** Any nest, by a table of positions for a piece of its inner axes, which serves every position of the outer ones. */
import type { Offsets } from "../array/allocate.js";
import { TABLE, TABLE_LENGTH, TILE_BYTES, WINDOW_BYTES } from "../simd/areas.js";
import { moveRoutines } from "../simd/move.js";
import { scratch } from "../simd/scratch.js";
import { load, type Target } from "./load.js";
import { countOf, stepOf, walk, type Axis, type Nest } from "./nest.js";
import { throughWindow } from "./window.js";

/** A tile takes in outer axes until it has this many elements. */
const MIN_TILE = 192;

/** Staging pays while it copies no more bytes than this for each element that it gives. */
const MAX_STAGED_BYTES = 48;

/** How many rows of a transposed source are read side by side, so that their cache lines are used whole. */
const TRANSPOSED_ROWS = 48;
const CACHE_LINE = 64;

let nearTable: Int32Array | undefined;

/** Repeats the first `count` entries of `table` for `steps` steps of `axis` from `start`, counted from that step. */
function extend(table: Offsets, count: number, axis: Axis, start: number, steps: number): void {
  const first = stepOf(axis, start);
  for (let i = 1, next = count; i < steps; i++) {
    const step = stepOf(axis, start + i) - first;
    for (let k = 0; k < count; k++) table[next++] = table[k] + step;
  }
}

/** How many steps of `axis`, each of `count` elements, go into one tile. */
function stepsPerTile({ size, stride, table }: Axis, count: number, outer: readonly Axis[], width: number): number {
  const most = Math.min(TABLE_LENGTH, Math.max(MIN_TILE, TILE_BYTES / width)) / count;
  if (table) return Math.floor(most);
  const transposed =
    Math.abs(stride) > CACHE_LINE * count && outer.some((axis) => !axis.table && Math.abs(axis.stride) < CACHE_LINE);
  if (transposed) return Math.ceil(TRANSPOSED_ROWS / count);
  // Filling the table costs as much as using it, so a small job takes small tiles.
  return Math.floor(Math.min(most, Math.max(MIN_TILE / count, (size * countOf(outer)) / 16)));
}

function extremes(table: Offsets, count: number): [low: number, high: number] {
  let low = 0;
  let high = 0;
  for (let i = 0; i < count; i++) {
    if (table[i] < low) low = table[i];
    if (table[i] > high) high = table[i];
  }
  return [low, high];
}

export function moveTiles(into: Target, at: number, { buffer, base, axes, width }: Nest): void {
  const table =
    buffer.byteLength < 2 ** 31 ? (nearTable ??= new Int32Array(TABLE_LENGTH)) : new Float64Array(TABLE_LENGTH);
  let depth = axes.length - 1;
  let inner = 1;
  for (; depth > 0 && inner * axes[depth].size < MIN_TILE; inner *= axes[depth--].size) {
    extend(table, inner, axes[depth], 0, axes[depth].size);
    base += stepOf(axes[depth], 0);
  }
  const axis = axes[depth];
  const outer = axes.slice(0, depth);
  const steps = stepsPerTile(axis, inner, outer, width);
  const pitch = axis.size * inner * width;
  // A table that is used only once is not worth a look at how far it reaches.
  const routines = width <= 8 && (depth > 0 || !axis.table) && moveRoutines();
  const source = new DataView(buffer);

  for (let start = 0, low = 0, span = Infinity; start < axis.size; start += steps, at += steps * inner * width) {
    const taken = Math.min(steps, axis.size - start);
    const count = taken * inner;
    const first = base + stepOf(axis, start);
    if (start === 0 || axis.table || taken < steps) {
      extend(table, inner, axis, start, taken);
      if (routines) {
        const [least, greatest] = extremes(table, count);
        [low, span] = [least, greatest - least + width];
        scratch.words.set(table.subarray(0, count), TABLE / 4);
        scratch.words.fill(0, TABLE / 4 + count, TABLE / 4 + count + 3);
      }
    }
    if (routines && count >= MIN_TILE / 2 && span <= Math.min(WINDOW_BYTES, count * MAX_STAGED_BYTES)) {
      const tile = { buffer, base: first, outer, low, span, length: count * width, at, pitch };
      throughWindow(into, tile, (from, to, end) => routines.take(from, to, width, end));
    } else {
      let row = 0;
      walk(outer, first, (position) => load(into.cells, at + pitch * row++, source, position, table, count, width));
    }
  }
}
