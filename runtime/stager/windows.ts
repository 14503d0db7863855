/** Lays out the part of an array that a tile touches: a window, which is copied to the scratch memory in runs. */
import type { Axis } from "./axes.js";
import { COSTS } from "./cost.js";
import { BIT, type Access, type Job } from "./job.js";

export interface Window {
  /** The accesses that it serves. They differ only in their offsets. */
  readonly members: number[];
  /** How many elements the other members reach before and after the first. */
  before: number;
  after: number;
  /** Whether it is filled before the kernel runs, and whether it is written back. */
  isLoaded: boolean;
  readonly isStored: boolean;
  /** Whether it holds elements that the kernel does not visit. */
  readonly hasGaps: boolean;
  /** The axes that lie within one run, and those that go from run to run. Both lists start with the shortest stride. */
  readonly inner: readonly number[];
  readonly outer: readonly number[];
  /** The outer axes along which the kernel would store the same again. It does one step, and that is copied to all. */
  readonly alike: readonly number[];
  /** The elements in a run of the first member, and the number of runs. */
  readonly length: number;
  readonly runs: number;
}

/** The axes on which an access moves in a tile, from the shortest stride to the longest. */
export function axesByStride(axes: readonly Axis[], tile: readonly number[], access: number): number[] {
  const stepOf = (axis: number): number => Math.abs(axes[axis].strides[access]);
  return [...axes.keys()].filter((axis) => tile[axis] > 1 && stepOf(axis)).sort((a, b) => stepOf(a) - stepOf(b));
}

function windowOf(job: Job, axes: readonly Axis[], tile: readonly number[], access: number): Window {
  const [width, isStored, isListed] = [job.widths[access], access === 0 && !!job.store, job.listed?.includes(access)];
  const rows = isListed ? axesByStride(axes, tile, access + 1) : [];
  const isSet = isStored && job.store === "set";
  const isAlike = (axis: number): boolean =>
    isSet &&
    !job.masked &&
    !job.piece &&
    axes[axis].strides.every((stride, own) => !stride || own <= Number(!!isListed));
  const [inner, outer]: number[][] = [[], []];
  let [length, hasGaps] = [1, false];
  for (const axis of axesByStride(axes, tile, access).filter((own) => !rows.includes(own))) {
    const step = Math.abs(axes[axis].strides[access]);
    // A gap has to be loaded to be written back, and between listed rows it may belong to another row.
    const isSpared =
      (isStored && isListed) || (isSet && length * width >= (isAlike(axis) ? COSTS.shortRun : COSTS.gap));
    const joins = width === BIT || (step - length) * width <= (isSpared ? 0 : COSTS.gap);
    if (joins && outer.length === 0) {
      // Fewer of a mask's elements may be true than there is room for.
      hasGaps ||= step > length || (!!job.masked && inner.includes(job.loops));
      inner.push(axis);
      length += (tile[axis] - 1) * step;
    } else outer.push(axis);
  }
  outer.push(...rows);
  const runs = outer.reduce((count, axis) => count * tile[axis], 1);
  const isLoaded = !isStored || hasGaps || job.store !== "set";
  const alike = isLoaded ? [] : outer.filter(isAlike);
  return { members: [access], before: 0, after: 0, isLoaded, isStored, hasGaps, inner, outer, alike, length, runs };
}

/** Neighbours in one array, such as the five of a stencil, share a window. */
export function windowsOf(
  job: Job,
  axes: readonly Axis[],
  tile: readonly number[],
  accesses: readonly Access[],
): Window[] {
  const { widths, listed = [] } = job;
  const windows: Window[] = [];
  accesses.forEach(([data, offset], access) => {
    if (!widths[access]) return;
    const shared = windows.find(({ members: [first], length, isStored }) => {
      const isAlike =
        accesses[first][0] === data &&
        widths[first] === widths[access] &&
        axes.every(({ strides }) => strides[first] === strides[access]);
      // After each piece of a reduction but the last, the kernel stores a value that is not final.
      const reach = !isStored ? length : job.piece ? -1 : 0;
      const isNear = Math.abs(offset - accesses[first][1]) <= reach;
      return isAlike && isNear && !listed.includes(first) && !listed.includes(access);
    });
    if (!shared) return void windows.push(windowOf(job, axes, tile, access));
    const distance = offset - accesses[shared.members[0]][1];
    shared.members.push(access);
    shared.before = Math.max(shared.before, -distance);
    shared.after = Math.max(shared.after, distance);
    shared.isLoaded = true;
  });
  return windows;
}

/**
 * The bytes from one run of a window to the next in the scratch memory. Unless runs are shorter than a cache line, it
 * is an odd number of lines, so that going across the runs uses the whole cache. A mask's run may start and end within a byte.
 */
export function pitchOf({ widths }: Job, { members, before, length, after }: Window): number {
  const [width, elements] = [widths[members[0]], before + length + after];
  return width !== BIT && elements * width < 64 ? elements * width : 64 * (Math.ceil((elements * width + 2) / 64) | 1);
}
