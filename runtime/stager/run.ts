/** Carries plans out. What a plan needs is prepared once and kept, since preparing it would take most of a small call. */
import type { Scalar } from "../scalar/operations.js";
import type { Axis } from "./axes.js";
import { wordsOfJob, type Access, type Job } from "./job.js";
import type { BlockCopy, Staging } from "./plan.js";
import { copyRuns, End } from "./runs.js";
import { PARAMETERS, type Scratch, type TileKernel } from "./scratch.js";

export type Scalars = readonly (Scalar | boolean)[];

/** An access's array as one end of copies that step along the axes `along`. */
function endOf({ widths, listed }: Job, axes: readonly Axis[], access: number, along: readonly number[]): End {
  const stepsOf = (own: number, unit: number): number[] => along.map((axis) => axes[axis].strides[own] * unit);
  return new End(
    widths[access],
    stepsOf(access, widths[access]),
    listed?.includes(access) ? stepsOf(access + 1, 1) : undefined,
  );
}

function attach({ listed }: Job, end: End, accesses: readonly Access[], access: number): void {
  end.attach(accesses[access][0], listed?.includes(access) ? accesses[access + 1][0] : undefined);
  end.at = accesses[access][1] * end.unit;
  if (end.list) end.listAt = accesses[access + 1][1];
}

export type Copier = (accesses: readonly Access[]) => void;

export function copierOf(job: Job, { axes }: BlockCopy): Copier {
  const [last, ...outer] = [...axes.keys()].reverse();
  const [source, along] = [job.copies as number, outer.filter((axis) => axes[axis].size > 1)];
  const [to, from, counts] = [
    endOf(job, axes, 0, along),
    endOf(job, axes, source, along),
    along.map((axis) => axes[axis].size),
  ];
  return (accesses) => {
    attach(job, to, accesses, 0);
    attach(job, from, accesses, source);
    copyRuns(to, from, counts, axes[last].size * to.unit);
    to.attach();
    from.attach();
  };
}

/** Writes the first of a kernel's parameters, which start at `address`. */
export function putScalars({ scalars: kinds }: Job, scalars: Scalars, cells: DataView, address: number): void {
  for (let k = 0; k < kinds.length; k++) {
    if (kinds[k] === "f") cells.setFloat64(address + 8 * k, Number(scalars[k]), true);
    // A load in a branch that is not taken may have given undefined.
    else cells.setBigInt64(address + 8 * k, BigInt(scalars[k] || 0), true);
  }
}

/** Runs a kernel on each tile in turn. */
export class Tiler {
  readonly #job: Job;
  readonly #plan: Staging;
  readonly #word: ReturnType<typeof wordsOfJob>;
  /** The parameters from the word `totals` on, as far as they are the same for every tile. */
  readonly #fixed: Int32Array;
  /** For each window: its array, its place in the scratch memory, and its number of runs on each outer axis. */
  readonly #ends: readonly { readonly array: End; readonly window: End; readonly counts: number[] }[];
  /** The axes that are cut, the last one first. */
  readonly #cut: readonly number[];
  /** Where the current tile starts on each axis, and its size. */
  readonly #corner: number[];
  readonly #sizes: number[];

  constructor(job: Job, plan: Staging) {
    const { axes, tile, windows, addresses, strides } = plan;
    [this.#job, this.#plan, this.#word] = [job, plan, wordsOfJob(job, axes.length)];
    this.#cut = [...axes.keys()]
      .filter((axis) => tile[axis] < axes[axis].size && !(job.masked && axis === job.loops))
      .reverse();
    const totals = this.#cut.includes(job.loops) ? addresses[windows.length] : 0;
    this.#fixed = Int32Array.of(totals, 0, ...tile, ...strides.flatMap((own) => [0, ...own]));
    this.#ends = windows.map(({ members: [first], outer }, k) => {
      const window = new End(
        1,
        outer.map((axis) => strides[first][axis] * job.widths[first]),
      );
      window.at = addresses[k];
      return { array: endOf(job, axes, first, outer), window, counts: outer.slice() };
    });
    [this.#corner, this.#sizes] = [tile.slice(), tile.slice()];
  }

  /** An access's position at the tile's corner. */
  #positionOf(accesses: readonly Access[], access: number): number {
    const { axes } = this.#plan;
    let position = accesses[access][1];
    for (let axis = 0; axis < axes.length; axis++) position += this.#corner[axis] * axes[axis].strides[access];
    return position;
  }

  #offsetWord(access: number): number {
    return PARAMETERS / 4 + this.#word.accesses + access * (this.#sizes.length + 1);
  }

  /** Finds where a window lies for this tile, tells the kernel where its members are, and gives the bytes of a run. */
  #locate(k: number, accesses: readonly Access[], words: Int32Array): number {
    const { members, inner, outer, before, after } = this.#plan.windows[k];
    const { array, window, counts } = this.#ends[k];
    const first = members[0];
    const position = this.#positionOf(accesses, first);
    let low = position - before;
    let high = position + after + 1;
    for (let n = 0; n < inner.length; n++) {
      const reach = (this.#sizes[inner[n]] - 1) * this.#plan.axes[inner[n]].strides[first];
      if (reach < 0) low += reach;
      else high += reach;
    }
    for (let n = 0; n < outer.length; n++) counts[n] = this.#sizes[outer[n]];
    array.at = Math.floor(low * array.unit);
    if (array.list) array.listAt = this.#positionOf(accesses, first + 1);
    const shift = (window.at - array.at) / array.unit + position - accesses[first][1];
    for (let n = 0; n < members.length; n++) words[this.#offsetWord(members[n])] = shift + accesses[members[n]][1];
    return Math.ceil(high * array.unit) - array.at;
  }

  #runTiles(kernel: TileKernel, { words }: Scratch, accesses: readonly Access[]): boolean {
    const { loops, masked, store, piece, widths } = this.#job;
    const { axes, tile, windows, moves } = this.#plan;
    const ends = this.#ends;
    const corner = this.#corner;
    const sizes = this.#sizes;
    // `advanced` is the first axis on which this tile's corner differs from the one before.
    for (let advanced = -1; ;) {
      for (let axis = 0; axis < axes.length; axis++)
        words[PARAMETERS / 4 + this.#word.sizes + axis] = sizes[axis] = Math.min(
          tile[axis],
          axes[axis].size - corner[axis],
        );
      for (const axis of windows[0]?.alike ?? []) words[PARAMETERS / 4 + this.#word.sizes + axis] = 1;
      if (piece) words[PARAMETERS / 4 + this.#word.isResumed] = corner[loops];
      for (let access = 0; access < widths.length; access++)
        if (!widths[access]) words[this.#offsetWord(access)] = this.#positionOf(accesses, access);
      for (let k = 0; k < ends.length; k++) {
        if (moves[k] < advanced) continue;
        const length = this.#locate(k, accesses, words);
        if (windows[k].isLoaded) copyRuns(ends[k].window, ends[k].array, ends[k].counts, length);
      }

      const result = kernel(PARAMETERS);
      if (!store && result) return false;

      advanced = -1;
      for (let n = 0; n < this.#cut.length && advanced < 0; n++)
        if (corner[this.#cut[n]] + tile[this.#cut[n]] < axes[this.#cut[n]].size) advanced = this.#cut[n];
      if (masked) sizes[loops] = result;
      const isEmpty = masked && moves[0] === loops && result === 0;
      if (store && moves[0] >= advanced && !isEmpty)
        copyRuns(ends[0].array, ends[0].window, ends[0].counts, this.#locate(0, accesses, words));
      if (advanced < 0) return true;
      corner[advanced] += tile[advanced];
      for (let axis = advanced + 1; axis < axes.length; axis++)
        corner[axis] = masked && axis === loops ? corner[axis] + result : 0;
    }
  }

  /** Gives false as soon as a check fails. */
  run(kernel: TileKernel, scratch: Scratch, accesses: readonly Access[], scalars: Scalars): boolean {
    const ends = this.#ends;
    putScalars(this.#job, scalars, scratch.cells, PARAMETERS);
    scratch.words.set(this.#fixed, PARAMETERS / 4 + this.#word.totals);
    for (let axis = 0; axis < this.#corner.length; axis++) this.#corner[axis] = 0;
    for (let k = 0; k < ends.length; k++) {
      attach(this.#job, ends[k].array, accesses, this.#plan.windows[k].members[0]);
      ends[k].window.bytes = scratch.bytes;
    }
    const isDone = this.#runTiles(kernel, scratch, accesses);
    for (let k = 0; k < ends.length; k++) ends[k].array.attach();
    return isDone;
  }
}
