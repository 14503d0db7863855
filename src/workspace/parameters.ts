/** Completes the parameters that a plan has prepared for its tiles with what only a call knows. */
import { countBits } from "../../runtime/array/mask.js";
import type { Access, Job } from "../../runtime/stager/job.js";
import { putScalars, type Scalars } from "../../runtime/stager/run.js";
import { TILES } from "./board.js";
import type { Machine } from "./machine.js";
import type { Placing } from "./placing.js";
import type { Plan } from "./plan.js";

/** For each tile, how many true elements of the job's mask come before it, and last how many there are. */
export function countsOf(job: Job, plan: Plan, accesses: readonly Access[]): number[] {
  const { parameters, pitch, offsetWords, mask, axes } = plan;
  const [bits, offset] = accesses[mask] as readonly [Int32Array, number];
  const length = axes.slice(0, job.masked).reduce((total, { size }) => total * size, 1);
  const counts: number[] = [];
  for (let at = 0, from = 0, count = 0; at <= parameters.length; at += pitch) {
    const to = at < parameters.length ? parameters[at + offsetWords[mask]] : length;
    // Each list of tiles may go over the whole mask.
    if (to < from) from = count = 0;
    counts.push((count += countBits(bits, offset + from, offset + to)));
    from = to;
  }
  return counts;
}

export interface Call {
  readonly job: Job;
  readonly plan: Plan;
  readonly placing: Placing;
  readonly counts: readonly number[] | undefined;
  readonly scalars: Scalars;
}

export function writeParameters(
  { words, cells, totals }: Machine,
  { job, plan, placing, counts, scalars }: Call,
): void {
  const { parameters, pitch, offsetWords, totalsWord, counted, axes } = plan;
  const [first, scalarWords] = [TILES / 4, 2 * scalars.length];
  words.set(parameters, first);
  putScalars(job, scalars, cells, TILES);
  for (let tile = 0, at = first; at < first + parameters.length; tile++, at += pitch) {
    for (let k = 0; k < scalarWords; k++) words[at + k] = words[first + k];
    for (let k = 0; k < offsetWords.length; k++) words[at + offsetWords[k]] += placing.offsets[k];
    if (totalsWord !== undefined) words[at + totalsWord] = totals;
    if (counts) for (const k of counted) words[at + offsetWords[k]] += counts[tile] * axes[job.loops].strides[k];
  }
}
