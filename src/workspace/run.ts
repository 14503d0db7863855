/** Runs a job's tiles in place, on the caller's thread or on all. */
import { BIT } from "../../runtime/stager/job.js";
import type { TileKernel } from "../../runtime/stager/scratch.js";
import { MAX_CODE_BYTES, TILES } from "./board.js";
import type { Code } from "./code.js";
import type { Crew, Task } from "./crew.js";
import type { Machine } from "./machine.js";
import { writeParameters, type Call } from "./parameters.js";
import { OVERRUN } from "./placing.js";
import { SHARING } from "./tiles.js";

/** A worker counts as lost once it has held a task for `ms`, plus `slowness` times as long as JavaScript would take for it. */
export const DEADLINE = { ms: 5000, slowness: 20 };

/** A task, and the address of the first element that it stores. */
interface Run {
  readonly task: Task;
  readonly start: number;
}

/**
 * Kernels that store bits, or that compact, write a little past their last element, where the next task starts. This
 * joins tasks until none can reach past the next.
 */
function runsOf({ words }: Machine, { job, plan, placing }: Call): Run[] {
  const [runs, { start: base }] = [[] as Run[], placing.extents[0]];
  const positionOf = ([first]: Task): number => words[first / 4 + plan.offsetWords[0]];
  for (const task of plan.tasks) {
    const start = base + Math.floor(((positionOf(task) - positionOf(plan.tasks[0])) | 0) * job.widths[0]);
    const last = runs.at(-1);
    if (!last || start - last.start >= OVERRUN) runs.push({ task, start });
    else runs[runs.length - 1] = { task: [last.task[0], task[1]], start: last.start };
  }
  return runs;
}

/** Does `work`, and then puts back what it has overrun at these addresses. */
function guarding<Result>({ buffer }: Machine, addresses: readonly number[], work: () => Result): Result {
  const guards = addresses.map((address) => new Uint8Array(buffer, address, OVERRUN));
  const saved = guards.map((guard) => guard.slice());
  const result = work();
  guards.forEach((guard, k) => guard.set(saved[k]));
  return result;
}

/** Gives false if a worker is lost. */
function runShared(machine: Machine, crew: Crew, kernel: TileKernel, call: Call): boolean {
  const { job, plan } = call;
  const deadline = DEADLINE.ms + (DEADLINE.slowness * plan.work) / plan.tasks.length / 1e6;
  if (!plan.compacts && !(job.store && job.widths[0] === BIT)) return crew.share(kernel, plan.tasks, deadline);
  // Neighbours must not run at the same time, so every second task goes first.
  const runs = runsOf(machine, call);
  const [early, late] = [0, 1].map((parity) => runs.filter((_, k) => k % 2 === parity));
  const share = (own: readonly Run[]): boolean =>
    crew.share(
      kernel,
      own.map(({ task }) => task),
      deadline,
    );
  const overrun = plan.compacts ? early.slice(1).map(({ start }) => start) : [];
  return share(early) && (late.length === 0 || guarding(machine, overrun, () => share(late)));
}

export type Outcome = "done" | "failed check" | "lost worker";

function runTiles(machine: Machine, code: Code, call: Call): Outcome {
  const [{ crew }, { job, plan }, kernel] = [machine, call, machine.kernelOf(code)];
  const isShared = plan.tasks.length > 1 && plan.work >= SHARING.leastWork && code.bytes.length <= MAX_CODE_BYTES;
  if (crew && crew.size > 1 && isShared) {
    crew.announce(code, 4 * plan.pitch, plan.totalsWord);
    if (!runShared(machine, crew, kernel, call)) return "lost worker";
    return !job.store && crew.hasResult ? "failed check" : "done";
  }
  for (let tile = TILES; tile < TILES + plan.parameters.byteLength; tile += 4 * plan.pitch)
    if (kernel(tile) && !job.store) return "failed check";
  return "done";
}

export function run(machine: Machine, code: Code, call: Call): Outcome {
  writeParameters(machine, call);
  if (!call.plan.compacts) return runTiles(machine, code, call);
  return guarding(machine, [call.placing.extents[0].end], () => runTiles(machine, code, call));
}
