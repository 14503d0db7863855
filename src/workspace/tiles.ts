/**
 * Cuts a job that runs in place into tiles. They let threads share it, keep a transpose in the cache, and let the engine
 * swap in optimised code, which it does only between calls.
 */
import { sizeOf } from "../../runtime/array/layout.js";
import type { Axis } from "../../runtime/stager/axes.js";
import { BIT, TOTALS_BYTES, type Job } from "../../runtime/stager/job.js";
import { THREAD_BYTES } from "./board.js";

/** Work is counted as a job's weight is, in the nanoseconds that JavaScript would take. */
export const SHARING = {
  tileWork: 60_000,
  /** A job with less stays on the caller's thread. */
  leastWork: 200_000,
  /** A thread's part of a row that all threads go through has at least so many bytes. */
  leastBytes: 128,
  /** The most elements that a tile takes of an axis that one of its arrays lies across. */
  across: 128,
  /** A reduction down columns takes so many rows at a time, of a strip of about so many columns. */
  rows: 8,
  columns: 2048,
  /** Rows that are shorter than this lie close enough together to be taken whole. */
  leastRowBytes: 128,
  /** A float sum down fewer columns is not done lane by lane. */
  leastColumns: 128,
  /** A kernel of fewer points shares the items of its reductions instead. */
  fewPoints: 128,
  /** With fewer items in each piece of a reduction, combining the pieces would take too large a share of the time. */
  leastItems: 32,
};

export interface Tile {
  /** Where it starts on each loop, and then on the reduction if that is cut, and its size there. */
  readonly corner: readonly number[];
  readonly sizes: readonly number[];
}

export interface Cut {
  /** Into how many parts each of those axes is cut. */
  readonly parts: readonly number[];
  /** The tiles of one list have to be done in order. The lists store to different elements. */
  readonly lists: readonly (readonly Tile[])[];
}

/** Whether the steps of an axis have to keep their order: those of a reduction, and points that may store to one place. */
function isInTurn({ order, loops }: Job, axes: readonly Axis[], axis: number): boolean {
  return axis === loops || (order === "points" && axes[axis].strides[0] === 0);
}

/** Whether an array lies along the last loop but one, and has a cache line for each step of the last. */
function isTransposing({ loops, masked = 0, order, widths }: Job, axes: readonly Axis[]): boolean {
  if (order || loops - masked < 2 || masked) return false;
  const [outer, last] = [axes[loops - 2].strides, axes[loops - 1].strides];
  return widths.some((width, k) => width > BIT && Math.abs(outer[k]) === 1 && Math.abs(last[k]) * width >= 64);
}

function partsOf(job: Job, axes: readonly Axis[], count: number, threads: number): number[] {
  const loops = axes.slice(0, job.loops);
  const parts = loops.map(() => 1);
  const cut = (axis: number, wanted: number): void =>
    void (parts[axis] = Math.max(1, Math.min(loops[axis].size, Math.floor(wanted))));
  const isBlocked = isTransposing(job, axes);
  if (isBlocked) cut(job.loops - 1, Math.min(Math.sqrt(count) * 2, count, loops[job.loops - 1].size / SHARING.across));
  // The outer loops are cut first, and an inner one only once they are down to single steps.
  for (let axis = 0; axis < job.loops - Number(isBlocked); axis++) {
    cut(axis, count / sizeOf(parts));
    if (parts[axis] < loops[axis].size) break;
  }
  const lists = sizeOf(parts.filter((_, axis) => !isInTurn(job, axes, axis)));
  const free = loops.findIndex((loop, axis) => !isInTurn(job, axes, axis) && loop.size > 1 && parts[axis] === 1);
  if (job.order === "points" && lists < threads && free >= (job.masked ?? 0)) {
    const bytes = loops[free].size * Math.abs(loops[free].strides[0]) * job.widths[0];
    cut(free, Math.min(threads, bytes / SHARING.leastBytes));
  }
  return parts;
}

/** Where a part starts. Long parts start at a multiple of the most points that a kernel takes at once. */
function startOf(part: number, parts: number, size: number): number {
  const unit = size >= 256 * parts ? 64 : size >= 32 * parts ? 16 : 1;
  return part === parts ? size : Math.round((part * size) / parts / unit) * unit;
}

/** `piece` is the length of each part of the reduction but the last. */
function cutInto(job: Job, axes: readonly Axis[], parts: readonly number[], piece: number = 0): Cut {
  const edgeOf = (axis: number, part: number): number =>
    axis === job.loops ? Math.min(part * piece, axes[axis].size) : startOf(part, parts[axis], axes[axis].size);
  const extended = (tile: Tile, axis: number): Tile[] =>
    Array.from({ length: parts[axis] }, (_, part) => {
      const [start, end] = [edgeOf(axis, part), edgeOf(axis, part + 1)];
      return { corner: tile.corner.with(axis, start), sizes: tile.sizes.with(axis, end - start) };
    });
  const along = (first: Tile, isOrdered: boolean): Tile[] =>
    parts.reduce(
      (tiles, own, axis) =>
        own > 1 && isInTurn(job, axes, axis) === isOrdered ? tiles.flatMap((tile) => extended(tile, axis)) : tiles,
      [first],
    );
  const whole = { corner: parts.map(() => 0), sizes: parts.map((_, axis) => axes[axis].size) };
  return { parts, lists: along(whole, false).map((first) => along(first, true)) };
}

/** About `count` tiles, and at most `threads` times as many. They come in C order, as far as the lists allow. */
export function cutJob(job: Job, axes: readonly Axis[], count: number, threads: number): Cut {
  return cutInto(job, axes, partsOf(job, axes, count, threads));
}

/** Whether an array's points follow one another while its items lie far apart, as in a sum of columns. */
function goesDownColumns({ loops, widths }: Job, axes: readonly Axis[]): boolean {
  const [last, down] = [axes[loops - 1], axes[loops]];
  const isLong = (length: number, access: number): boolean => Math.abs(length) * widths[access] > SHARING.leastRowBytes;
  return last.strides.some((stride, k) => Math.abs(stride) === 1 && isLong(last.size, k) && isLong(down.strides[k], k));
}

/**
 * Going down whole columns would come to a new page at each step. So each list is a strip of columns, and each of its
 * tiles a few rows. Nothing if the job is no such reduction, or would need more than `most` tiles.
 */
export function cutIntoStrips(job: Job, axes: readonly Axis[], most: number, threads: number): Cut | undefined {
  const { loops, piece: unit } = job;
  if (!unit || loops === 0 || !goesDownColumns(job, axes)) return undefined;
  const [points, items] = [sizeOf(axes.slice(0, loops).map(({ size }) => size)), axes[loops].size];
  const parts = partsOf(job, axes, threads * Math.ceil(points / SHARING.columns / threads), threads);
  const piece = unit * Math.ceil(Math.max(SHARING.rows, items / Math.floor(most / sizeOf(parts))) / unit);
  if (piece >= items) return undefined;
  const cut = cutInto(job, axes, [...parts, Math.ceil(items / piece)], piece);
  const fits = ([{ sizes }]: readonly Tile[]): boolean => sizeOf(sizes.slice(0, loops)) * TOTALS_BYTES <= THREAD_BYTES;
  return cut.lists.every(fits) ? cut : undefined;
}
