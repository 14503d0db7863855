/** Cuts a job into tiles that fit the cache, in the way that costs the least copying. */
import { roundUp, sizeOf } from "../array/layout.js";
import type { Axis } from "./axes.js";
import { costOfRun, COSTS } from "./cost.js";
import { TOTALS_BYTES, type Access, type Job } from "./job.js";
import { pitchOf, windowsOf, type Window } from "./windows.js";

export interface Tiling {
  /** The size of a tile on each axis. */
  readonly tile: readonly number[];
  readonly windows: readonly Window[];
  /** For each window, the last axis on which it moves from tile to tile, or −1. Until that advances it is kept. */
  readonly moves: readonly number[];
  /** The nanoseconds that each window takes over the whole job, and that the whole job's staging does. */
  readonly costs: readonly number[];
  readonly cost: number;
  /** The scratch memory that it needs. */
  readonly bytes: number;
}

export function isLarge([data]: Access): boolean {
  return (data?.byteLength ?? 0) >= COSTS.cacheBytes;
}

/** Whether an access moves with the count of a mask's true elements. Only the kernel finds out how far. */
export function followsMask({ masked, loops }: Job, axes: readonly Axis[], access: number): boolean {
  return !!masked && axes[loops].strides[access] !== 0;
}

function tilingOf(job: Job, axes: readonly Axis[], accesses: readonly Access[], sizes: readonly number[]): Tiling {
  const { loops, masked, widths, listed } = job;
  const tile = masked ? sizes.with(loops, sizeOf(sizes.slice(0, masked))) : sizes;
  const counts = axes.map(({ size }, axis) => (masked && axis === loops ? 1 : size / tile[axis]));
  const windows = windowsOf(job, axes, tile, accesses);
  const moves = windows.map(({ members: [first] }) => {
    const isMoved = ({ strides }: Axis, axis: number): boolean =>
      counts[axis] > 1 && (strides[first] !== 0 || (!!listed?.includes(first) && strides[first + 1] !== 0));
    return followsMask(job, axes, first) ? loops : axes.findLastIndex(isMoved);
  });
  let bytes = job.piece && counts[loops] > 1 ? TOTALS_BYTES * sizeOf(tile.slice(0, loops)) : 0;
  const costs = windows.map((window, k) => {
    const { members, runs, length, isLoaded, isStored } = window;
    bytes += (runs / sizeOf(window.alike.map((axis) => tile[axis]))) * pitchOf(job, window);
    const runBytes = (window.before + length + window.after) * widths[members[0]];
    const copies = sizeOf(counts.slice(0, moves[k] + 1)) * (Number(isLoaded) + Number(isStored));
    const slower = !isLoaded && runBytes < COSTS.longRun ? (COSTS.shortStores - 1) * runBytes * COSTS.byte : 0;
    const waits = isLarge(accesses[members[0]]) && !listed?.includes(members[0]) ? COSTS.miss : 0;
    const rows = runs / (tile[window.outer[0]] ?? 1);
    return copies * (rows * COSTS.run + runs * (costOfRun(runBytes) + slower + waits));
  });
  const cost = costs.reduce((sum, own) => sum + own, COSTS.tile * sizeOf(counts));
  return { tile, windows, moves, costs, cost, bytes };
}

/** Starts with the whole job, and halves one axis after another. */
export function cutIntoTiles(job: Job, axes: readonly Axis[], accesses: readonly Access[]): Tiling {
  const { loops, masked = 0, piece, order, listed } = job;
  const isCounted = accesses.some((_, access) => followsMask(job, axes, access));
  /** Of these axes one is cut only once those before it are down to 1, so that their points stay in order. */
  const isInTurn = (axis: number): boolean => isCounted || (order === "points" && axes[axis].strides[0] === 0);
  // Two rows of a list may be one row of the array, and the second must see what the first has stored.
  const isRowByRow = job.store !== "set" && listed?.includes(0);
  const cuttable = [...axes.keys()].slice(0, piece ? loops + 1 : isCounted ? masked : loops);
  const unitOf = (axis: number, size: number): number =>
    axis === loops && piece !== 1 ? (piece as number) : size > 128 ? 64 : 1;
  const lastListed = isRowByRow ? axes.findLastIndex(({ strides }) => strides[1] !== 0) : -1;
  const whole = axes.map(({ size, strides }, axis) =>
    axis <= lastListed && (strides[1] !== 0 || isInTurn(axis)) ? 1 : size,
  );

  let best = tilingOf(job, axes, accesses, whole);
  if (best.bytes <= COSTS.tileBytes) return best;
  // What no cut makes smaller, such as a table that is looked up in, does not count against a tile.
  const least = whole.map((size, axis) => (cuttable.includes(axis) ? Math.min(size, unitOf(axis, 1)) : size));
  const fixed = tilingOf(job, axes, accesses, least).bytes;
  while (best.bytes - fixed > COSTS.tileBytes) {
    const { tile, cost, bytes } = best;
    const priceOf = (next: Tiling): number => (Math.max(next.cost - cost, 0) + 1) / Math.max(bytes - next.bytes, 1e-9);
    const open = cuttable.filter((axis) => tile[axis] > least[axis]);
    const [next] = open
      .filter((axis) => !isInTurn(axis) || axis === open.find(isInTurn))
      .map((axis) => {
        const unit = unitOf(axis, tile[axis]);
        return tilingOf(job, axes, accesses, tile.with(axis, roundUp(tile[axis] / 2, unit)));
      })
      .sort((a, b) => priceOf(a) - priceOf(b));
    // The larger a tile is, the more a smaller one may cost. One that has no room at all must be cut.
    const rise =
      bytes - fixed <= COSTS.largestTile ? COSTS.rise : bytes <= COSTS.scratchBytes ? COSTS.steepRise : Infinity;
    if (!next || next.cost > rise * cost) break;
    best = next;
  }
  return best;
}
