/** What can be prepared for a job that runs in place, knowing its sizes and strides but not where its arrays lie. */
import { sizeOf } from "../../runtime/array/layout.js";
import { axesOf, type Axis } from "../../runtime/stager/axes.js";
import { BIT, wordsOfJob, type Access, type Job, type Layout } from "../../runtime/stager/job.js";
import { storesApart } from "../../runtime/stager/plan.js";
import { followsMask } from "../../runtime/stager/tiles.js";
import { layoutOf } from "../../runtime/stager/variants.js";
import { MAX_TILES, MAX_TILES_BYTES, TILES } from "./board.js";
import type { Task } from "./crew.js";
import { cutIntoStrips, cutJob, SHARING, type Tile } from "./tiles.js";

export interface Plan {
  readonly axes: readonly Axis[];
  readonly layout: Layout;
  /** About the nanoseconds that JavaScript would take. */
  readonly work: number;
  /** The parameters of all tiles, with each access's offset counted from the job's. `pitch` words are one tile's. */
  readonly parameters: Int32Array;
  readonly pitch: number;
  /** For each access, the word of a tile's parameters that has its offset. */
  readonly offsetWords: readonly number[];
  readonly tasks: readonly Task[];
  /** If its reduction is cut into pieces: the word that gets the address of the totals. */
  readonly totalsWord: number | undefined;
  /** The accesses that move with the count of a mask's true elements, and the access that is that mask. */
  readonly counted: readonly number[];
  readonly mask: number;
  /** Whether the kernel may store one element after another with whole vectors, and so past the last. */
  readonly compacts: boolean;
}

/** The axes as a kernel sees them: a loop that is cut into single steps does not move. */
function seenAxes({ loops }: Job, axes: readonly Axis[], parts: readonly number[]): Axis[] {
  return axes.map(({ size, strides }, axis) =>
    parts[axis] === size && axis < loops
      ? { size: 1, strides: strides.map(() => 0) }
      : { size: parts[axis] > 1 ? Infinity : size, strides },
  );
}

/**
 * Nothing if points that have no order store to one place, as in a broadcast view. If the target `isLoaded` too, the
 * reduction is not cut, since each piece but the last stores a value that is not final.
 */
export function planOf(
  job: Job,
  points: number,
  sizes: readonly number[],
  accesses: readonly Access[],
  threads: number,
  isLoaded: boolean,
): Plan | undefined {
  const axes = axesOf(job, sizes, accesses);
  if (job.store && !storesApart(job, axes)) return undefined;
  const word = wordsOfJob(job, axes.length);
  const pitch = word.end + (word.end % 2);
  const work = job.weight * Math.max(points, sizeOf(sizes.slice(0, job.masked ?? 0)));
  const sharers = work < SHARING.leastWork ? 1 : threads;
  const most = Math.min(MAX_TILES, MAX_TILES_BYTES / 4 / pitch) / (job.order === "points" ? sharers : 1);
  const strips = isLoaded || work < SHARING.tileWork ? undefined : cutIntoStrips(job, axes, most, sharers);
  const { parts, lists } = strips ?? cutJob(job, axes, Math.min(work / SHARING.tileWork, most), sharers);
  const tiles = lists.flat();
  if (tiles.length * pitch > MAX_TILES_BYTES / 4) return undefined;

  const seen = seenAxes(job, axes, parts);
  const strides = accesses.map((_, access) => seen.map((axis) => axis.strides[access]));
  const offsetWords = accesses.map((_, access) => word.accesses + access * (axes.length + 1));
  const first = Int32Array.from({ length: pitch }, (_, k) => axes[k - word.sizes]?.size ?? 0);
  strides.forEach((own, access) => first.set(own, offsetWords[access] + 1));
  const parameters = new Int32Array(tiles.length * pitch);
  tiles.forEach(({ corner, sizes: own }: Tile, k) => {
    const at = k * pitch;
    parameters.set(first, at);
    parameters.set(own, at + word.sizes);
    if (strips) parameters[at + word.isResumed] = corner[job.loops];
    for (let access = 0; access < accesses.length; access++)
      for (let axis = 0; axis < corner.length; axis++)
        parameters[at + offsetWords[access]] += corner[axis] * axes[axis].strides[access];
  });

  const length = 4 * pitch * lists[0].length;
  const counted = [...accesses.keys()].filter((access) => followsMask(job, axes, access));
  return {
    axes,
    layout: layoutOf(
      job,
      seen.map(({ size }) => size),
      strides,
    ),
    work,
    parameters,
    pitch,
    offsetWords,
    tasks: lists.map((_, k) => [TILES + k * length, TILES + (k + 1) * length]),
    totalsWord: strips && word.totals,
    counted,
    mask: job.widths.indexOf(BIT),
    compacts: counted[0] === 0 && axes.every((axis, k) => axis.strides[0] === Number(k === job.loops)),
  };
}
