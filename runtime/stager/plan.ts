/** Decides how a job with these sizes and strides is best done, and where its windows lie in the scratch memory. */
import { sizeOf } from "../array/layout.js";
import { axesOf, type Axis } from "./axes.js";
import { costOfRun, COSTS } from "./cost.js";
import { wordsOfJob, type Access, type Job, type Layout } from "./job.js";
import { PARAMETERS } from "./scratch.js";
import { cutIntoTiles, followsMask, isLarge, type Tiling } from "./tiles.js";
import { layoutOf } from "./variants.js";
import { axesByStride, pitchOf } from "./windows.js";

interface Priced {
  readonly axes: readonly Axis[];
  /** The nanoseconds that its copying takes, and how many it may take for each point before another way is quicker. */
  readonly cost: number;
  readonly worth: number;
}

/** A plain copy, in runs that are as long as the last loop. */
export interface BlockCopy extends Priced {
  readonly kind: "copy";
}

export interface Staging extends Tiling, Priced {
  readonly kind: "staging";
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
export function storesApart(job: Job, axes: readonly Axis[]): boolean {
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
      const isAlike = window.alike.includes(axis);
      for (const member of window.members) strides[member][axis] = isAlike ? 0 : pitch / job.widths[member];
      if (!isAlike) pitch *= tile[axis];
    }
    addresses.push(addresses[addresses.length - 1] + 64 * Math.ceil(pitch / 64) + SLACK);
  }
  const sizes = axes.map(({ size }, axis) => (tile[axis] < size || windows[0]?.alike.includes(axis) ? Infinity : size));
  const layout = layoutOf(job, sizes, strides);
  const end = addresses[0] + tiling.bytes + (SLACK + 64) * addresses.length;
  const rewrites = job.store === "some" || (!!job.store && windows[0].hasGaps);
  // What follows a mask is copied for its true elements only. Every other plan copies as much, so its cost is left out.
  const isFree = (window: number): boolean => followsMask(job, axes, windows[window].members[0]);
  const cost = tiling.costs.reduce((sum, own, window) => (isFree(window) ? sum - own : sum), tiling.cost);
  const worth = Math.min(worthOf(job, axes, accesses), worthBesideList(job, axes, tiling));
  return { ...tiling, kind: "staging", axes, addresses, strides, layout, end, rewrites, cost, worth };
}

/** The nanoseconds of a point in JavaScript, which also waits for each row that it loads from a large array. */
function worthOf({ weight, listed = [] }: Job, axes: readonly Axis[], accesses: readonly Access[]): number {
  const rowOf = (access: number): number => sizeOf(axes.map(({ size, strides }) => (strides[access + 1] ? 1 : size)));
  return listed.reduce(
    (sum, access) => sum + (access > 0 && isLarge(accesses[access]) ? COSTS.miss / rowOf(access) : 0),
    COSTS.share * weight,
  );
}

/** The nanoseconds for each point of copying an access row by row, where a row is a loop along which it has no gaps. */
function costByRows({ masked, loops, widths }: Job, axes: readonly Axis[], access: number): number {
  const row = axes.slice(masked, loops).findLast(({ strides }) => strides[access] === 1);
  return row ? costOfRun(row.size * widths[access]) / row.size : Infinity;
}

/** Whether the kernel copies along the last loop, with no gaps on either side. */
function copiesRuns({ copies, loops }: Job, axes: readonly Axis[]): boolean {
  return (
    !!copies &&
    !!axes[loops - 1]?.strides.every((stride, access) => stride === Number(access === 0 || access === copies))
  );
}

/** The nanoseconds of a point if this job is declined, and the nest is staged from a list of its rows instead. */
function worthBesideList(job: Job, axes: readonly Axis[], { windows, costs }: Tiling): number {
  const { listable, masked, loops } = job;
  if (!listable) return Infinity;
  const rows = listable.reduce((sum, access) => sum + costByRows(job, axes, access), 0);
  const others = costs.reduce((sum, own, k) => (listable.includes(windows[k].members[0]) ? sum : sum + own), 0);
  return masked || copiesRuns(job, axes) ? rows : rows + others / sizeOf(axes.slice(0, loops).map(({ size }) => size));
}

/** The ways in which the job can be done, the quickest first. */
export function plansOf(job: Job, sizes: readonly number[], accesses: readonly Access[]): (BlockCopy | Staging)[] {
  const axes = axesOf(job, sizes, accesses);
  if (job.store && !storesApart(job, axes)) return [];
  const staging = stagingOf(job, axes, accesses);
  const plans: (BlockCopy | Staging)[] = staging.end > COSTS.scratchBytes ? [] : [staging];
  if (axes.length === job.loops && copiesRuns(job, axes)) {
    const cost = sizeOf(sizes) * costByRows(job, axes, 0);
    plans.push({ kind: "copy", axes, cost, worth: worthOf(job, axes, accesses) });
  }
  return plans.sort((a, b) => a.cost - b.cost);
}
