/** Carries a plan out. */
import type { TypedArray } from "../array/dtypes.js";
import type { Scalar } from "../scalar/operations.js";
import type { Axis } from "./axes.js";
import { wordsOfJob, type Access, type Job } from "./job.js";
import type { BlockCopy, Staging } from "./plan.js";
import { copyRuns, type End } from "./runs.js";
import { PARAMETERS, type Scratch, type TileKernel } from "./scratch.js";

/** An access's array as one end of copies that step along the axes `along`. */
function endOf(job: Job, axes: readonly Axis[], accesses: readonly Access[], access: number, along: readonly number[]): End {
  const [unit, { buffer, byteOffset, byteLength }] = [job.widths[access], accesses[access][0] as TypedArray];
  const table = job.listed?.includes(access) ? accesses[access + 1] : undefined;
  return {
    bytes: new Uint8Array(buffer, byteOffset, byteLength),
    buffer,
    base: byteOffset,
    steps: along.map((axis) => axes[axis].strides[access] * unit),
    list: table?.[0] as Int32Array | undefined,
    listSteps: table ? along.map((axis) => axes[axis].strides[access + 1]) : along,
    unit,
    at: accesses[access][1] * unit,
    listAt: table?.[1] ?? 0,
  };
}

export function runCopy(job: Job, { axes }: BlockCopy, accesses: readonly Access[]): void {
  const [last, ...along] = [...axes.keys()].reverse();
  const [to, from] = [0, job.copies as number].map((access) => endOf(job, axes, accesses, access, along));
  const counts = along.map((axis) => axes[axis].size);
  copyRuns(to, from, counts, axes[last].size * to.unit);
}

function putScalars({ scalars: kinds }: Job, scalars: readonly (Scalar | boolean)[], { cells }: Scratch): void {
  for (let k = 0; k < kinds.length; k++) {
    if (kinds[k] === "f") cells.setFloat64(PARAMETERS + 8 * k, Number(scalars[k]), true);
    // A load in a branch that is not taken may have given undefined.
    else cells.setBigInt64(PARAMETERS + 8 * k, BigInt(scalars[k] || 0), true);
  }
}

/** Runs the kernel on each tile in turn. It gives false as soon as a check fails. */
export function runTiles(
  job: Job,
  plan: Staging,
  kernel: TileKernel,
  scratch: Scratch,
  accesses: readonly Access[],
  scalars: readonly (Scalar | boolean)[],
): boolean {
  const { loops, masked, widths } = job;
  const { axes, tile, windows, moves, addresses, strides } = plan;
  const [{ words, bytes }, rank, word] = [scratch, axes.length, wordsOfJob(job, axes.length)];
  const offsetWord = (access: number): number => PARAMETERS / 4 + word.accesses + access * (rank + 1);
  const [corner, sizes] = [tile.map(() => 0), tile.slice()];
  const ends = windows.map(({ members: [first], outer }, k): [array: End, window: End] => {
    const [unit, steps] = [widths[first], outer.map((axis) => strides[first][axis] * widths[first])];
    const own = { bytes, buffer: bytes.buffer, base: 0, steps, list: undefined, listSteps: steps, unit, at: addresses[k], listAt: 0 };
    return [endOf(job, axes, accesses, first, outer), own];
  });

  const positionOf = (access: number): number => {
    let position = accesses[access][1];
    for (let axis = 0; axis < rank; axis++) position += corner[axis] * axes[axis].strides[access];
    return position;
  };
  /** Tells the kernel where a window's members are in this tile, and copies the window in or out if that is wanted. */
  const visit = (k: number, direction?: "in" | "out"): void => {
    const [{ members, inner, outer, before, after }, [array, window]] = [windows[k], ends[k]];
    const first = members[0];
    const position = positionOf(first);
    let [low, high] = [position - before, position + after + 1];
    for (const axis of inner) {
      const reach = (sizes[axis] - 1) * axes[axis].strides[first];
      if (reach < 0) low += reach;
      else high += reach;
    }
    array.at = Math.floor(low * array.unit);
    if (array.list) array.listAt = positionOf(first + 1);
    const shift = (window.at - array.at) / array.unit + position - accesses[first][1];
    for (const member of members) words[offsetWord(member)] = shift + accesses[member][1];
    const [counts, length] = [outer.map((axis) => sizes[axis]), Math.ceil(high * array.unit) - array.at];
    if (direction === "in") copyRuns(window, array, counts, length);
    if (direction === "out") copyRuns(array, window, counts, length);
  };

  putScalars(job, scalars, scratch);
  words[PARAMETERS / 4 + word.totals] = job.piece && tile[loops] < axes[loops].size ? addresses[windows.length] : 0;
  for (let access = 0; access < widths.length; access++)
    for (let axis = 0; axis < rank; axis++) words[offsetWord(access) + 1 + axis] = strides[access][axis];

  // `advanced` is the first axis on which this tile's corner differs from the one before.
  for (let advanced = -1; ; ) {
    for (let axis = 0; axis < rank; axis++)
      words[PARAMETERS / 4 + word.sizes + axis] = sizes[axis] = Math.min(tile[axis], axes[axis].size - corner[axis]);
    words[PARAMETERS / 4 + word.isResumed] = job.piece ? corner[loops] : 0;
    for (let access = 0; access < widths.length; access++)
      if (!widths[access]) words[offsetWord(access)] = positionOf(access);
    for (let k = 0; k < windows.length; k++) if (moves[k] >= advanced) visit(k, windows[k].isLoaded ? "in" : undefined);

    const result = kernel(PARAMETERS);
    if (!job.store && result) return false;

    const isCount = (axis: number): boolean => !!masked && axis === loops;
    advanced = axes.findLastIndex(({ size }, axis) => !isCount(axis) && corner[axis] + tile[axis] < size);
    if (masked) sizes[loops] = result;
    if (job.store && moves[0] >= advanced && (result > 0 || moves[0] !== loops || !masked)) visit(0, "out");
    if (advanced < 0) return true;
    corner[advanced] += tile[advanced];
    for (let axis = advanced + 1; axis < rank; axis++) corner[axis] = isCount(axis) ? corner[axis] + result : 0;
  }
}
