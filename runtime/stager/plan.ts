/** Decides how a job with these sizes and strides is best done, and where its windows lie in the scratch memory. */
import { axesOf, type Axis } from "./axes.js";
import { COSTS } from "./cost.js";
import { LONG_FROM, SHORT, SMALL_SIZE, SMALL_STRIDE, wordsOfJob, type Access, type Job, type Layout } from "./job.js";
import { PARAMETERS } from "./scratch.js";
import { cutIntoTiles, followsMask, product, type Tiling } from "./tiles.js";
import { axesByStride, pitchOf } from "./windows.js";

/** A plain copy, in runs that are as long as the last loop. */
export interface BlockCopy {
  readonly kind: "copy";
  readonly axes: readonly Axis[];
  /** In nanoseconds. */
  readonly cost: number;
}

export interface Staging extends Tiling {
  readonly kind: "staging";
  readonly axes: readonly Axis[];
  /** Where each window starts, and then the totals of a reduction. */
  readonly addresses: readonly number[];
  /** For each access, its stride on each axis in the scratch memory. */
  readonly strides: readonly (readonly number[])[];
  readonly layout: Layout;
  readonly end: number;
  /** Whether it writes elements back that the kernel has left as they were. */
  readonly rewrites: boolean;
}

/** Kernels load whole vectors, and compaction stores them, so they may run a little past a window. */
const SLACK = 128;

/** Whether different points of the loops store to different elements. In a broadcast view they do not. */
function storesApart(job: Job, axes: readonly Axis[]): boolean {
  const sizes = axes.map(({ size }) => size);
  let span = 1;
  for (const axis of axesByStride(axes, sizes, 0)) {
    const step = Math.abs(axes[axis].strides[0]);
    if (step < span) return false;
    span += (sizes[axis] - 1) * step;
  }
  const isMoving = ({ size, strides }: Axis, axis: number): boolean =>
    size === 1 || strides[0] !== 0 || (axis < (job.masked ?? 0) && followsMask(job, axes, 0));
  return job.order === "points" || axes.slice(0, job.loops).every(isMoving);
}

export function stagingOf(job: Job, axes: readonly Axis[], accesses: readonly Access[]): Staging {
  const tiling = cutIntoTiles(job, axes, accesses);
  const { tile, windows } = tiling;
  const strides = job.widths.map((_, access) => axes.map((axis) => axis.strides[access]));
  // Large arrays start 16 bytes past a cache line, and a block copy is quicker between addresses that are aligned alike.
  const addresses = [64 * Math.ceil((PARAMETERS + 4 * wordsOfJob(job, axes.length).end + SLACK) / 64) + 16];
  for (const window of windows) {
    let pitch = pitchOf(job, window);
    for (const axis of window.outer) {
      for (const member of window.members) strides[member][axis] = pitch / job.widths[member];
      pitch *= tile[axis];
    }
    addresses.push(addresses[addresses.length - 1] + pitch + SLACK);
  }
  const sizeClass = ({ size }: Axis, axis: number): number | null => {
    if (tile[axis] < size) return null;
    return size <= SMALL_SIZE ? size : size < LONG_FROM && axis >= job.loops ? SHORT : null;
  };
  const strideClass = (stride: number): number | null => (Math.abs(stride) <= SMALL_STRIDE ? stride : null);
  const layout = [...axes.map(sizeClass), ...strides.flat().map(strideClass)];
  const end = addresses[0] + tiling.bytes + SLACK * addresses.length;
  const rewrites = job.store === "some" || (!!job.store && windows[0].hasGaps);
  // JavaScript has to visit the true elements of a mask too, so they count for neither side.
  const isFree = (window: number): boolean => followsMask(job, axes, windows[window].members[0]);
  const cost = tiling.costs.reduce((sum, own, window) => (isFree(window) ? sum - own : sum), tiling.cost);
  return { ...tiling, kind: "staging", axes, addresses, strides, layout, end, rewrites, cost };
}

/** The nanoseconds that an access takes to copy row by row, where a row is a loop along which it has no gaps. */
function costByRows(job: Job, axes: readonly Axis[], access: number): number {
  const loops = axes.slice(0, job.loops);
  const row = loops.findLast(({ strides }) => strides[access] === 1);
  return row ? product(loops.map(({ size }) => size)) * (COSTS.run / row.size + job.widths[access] * COSTS.byte) : Infinity;
}

/** The nanoseconds of a block copy, whose runs are the last loop. */
function costOfCopy({ copies, ...job }: Job, axes: readonly Axis[], listed: readonly number[] = []): number {
  const last = axes[job.loops - 1]?.strides;
  const isRun = copies && last?.[0] === 1 && last[copies] === 1 && listed.every((access) => !last[access + 1]);
  return isRun ? costByRows(job, axes, copies) : Infinity;
}

/** Whether the job that comes next, with rows that are picked from a list, would take less time. */
function losesToList(job: Job, { axes, windows, costs, cost }: Staging): boolean {
  const { listable = [] } = job;
  const changeOf = (access: number): number =>
    costByRows(job, axes, access) - costs[windows.findIndex(({ members }) => members.includes(access))];
  const staging = listable.reduce((sum, access) => sum + changeOf(access), cost);
  // A copy between a plain array and listed rows needs no staging at all.
  const isCopy = !!job.copies && axes[job.loops - 1]?.strides.every((stride, access) => stride === Number(access === 0 || access === job.copies));
  return listable.length > 0 && (isCopy ? costOfCopy(job, axes) : staging) < cost;
}

/** The ways in which the job can be done, the quickest first. */
export function plansOf(job: Job, sizes: readonly number[], accesses: readonly Access[]): (BlockCopy | Staging)[] {
  const axes = axesOf(job, sizes, accesses);
  if (job.store && !storesApart(job, axes)) return [];
  const isCopy = !job.masked && axes.length === job.loops;
  const copy: BlockCopy = { kind: "copy", axes, cost: isCopy ? costOfCopy(job, axes, job.listed) : Infinity };
  const staging = stagingOf(job, axes, accesses);
  const plans = staging.end > COSTS.scratchBytes || losesToList(job, staging) ? [copy] : [copy, staging];
  return plans.filter(({ cost }) => cost < Infinity).sort((a, b) => a.cost - b.cost);
}
