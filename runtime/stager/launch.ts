/**
 * The stager. WebAssembly sees only its own memory, so a job is cut into tiles that fit the cache. What a tile reads is
 * copied in, the job's kernel runs, and what it wrote is copied out.
 */
import type { TypedArray } from "../array/dtypes.js";
import type { Scalar } from "../scalar/operations.js";
import { COSTS } from "./cost.js";
import type { Access, Job } from "./job.js";
import { plansOf, type BlockCopy, type Staging } from "./plan.js";
import { runCopy, runTiles } from "./run.js";
import { hasWebAssembly, scratchOf, type TileKernel } from "./scratch.js";
import { kernelFor, type Kernels } from "./variants.js";

/** What is kept of a job from call to call. */
interface Memo {
  /** All that the plans depend on. A call that has the same needs no new ones. */
  facts: readonly number[];
  plans: readonly (BlockCopy | Staging)[];
  kernel?: TileKernel;
  readonly kernels: Kernels;
  /** The points of the calls that would have been staged. */
  points: number;
}

const memos = /* @__PURE__ */ new WeakMap<Job, Memo>();

/** A kernel counts in 32 bits. */
const LIMIT = 2 ** 31;

/** The sizes, the strides, and where each access lies from the first one in its storage. Nothing if any is too large. */
function factsOf({ widths }: Job, sizes: readonly number[], accesses: readonly Access[]): number[] | undefined {
  if (!sizes.every((size) => size > 0 && size < LIMIT)) return undefined;
  const facts = sizes.slice();
  for (let k = 0; k < accesses.length; k++) {
    const access = accesses[k];
    let [first, reach] = [0, Math.abs(access[1])];
    while (accesses[first][0] !== access[0]) first++;
    facts.push(first, widths[k] && access[1] - accesses[first][1]);
    for (let axis = 0; axis < sizes.length; axis++) {
      facts.push(access[2 + axis] as number);
      reach += (sizes[axis] - 1) * Math.abs(access[2 + axis] as number);
    }
    if (access[0] ? access[0].length >= LIMIT || access[0].byteLength >= 2 * LIMIT : reach >= LIMIT) return undefined;
  }
  return facts;
}

function memoOf(job: Job, facts: readonly number[], sizes: readonly number[], accesses: readonly Access[]): Memo {
  let memo = memos.get(job);
  if (!memo) memos.set(job, (memo = { facts: [], plans: [], kernel: undefined, kernels: new Map(), points: 0 }));
  const known = memo.facts;
  if (known.length === 0 || !facts.every((fact, k) => fact === known[k]))
    Object.assign(memo, { facts, plans: plansOf(job, sizes, accesses), kernel: undefined });
  return memo;
}

/**
 * Does a job and gives true, or gives false with nothing written: if JavaScript is quicker on these `points`, if there
 * is no WebAssembly, or if the job is a check that fails.
 */
export function launch(
  job: Job,
  points: number,
  sizes: readonly number[],
  accesses: readonly Access[],
  scalars: readonly (Scalar | boolean)[] = [],
): boolean {
  const facts = factsOf(job, sizes, accesses);
  if (!facts || scalars.some((value, k) => job.scalars[k] === "i" && !(Math.abs(Number(value)) < LIMIT))) return false;
  const memo = memoOf(job, facts, sizes, accesses);
  for (const plan of memo.plans) {
    if (COSTS.job + plan.cost > COSTS.share * job.weight * points) break;
    if (plan.kind === "copy") {
      runCopy(job, plan, accesses);
      return true;
    }
    // In shared memory, writing an element back as it was could undo another thread's write.
    if (plan.rewrites && (accesses[0][0] as TypedArray).buffer[Symbol.toStringTag] !== "ArrayBuffer") continue;
    if (!hasWebAssembly() || (memo.points += points) < COSTS.compileFrom) continue;
    const kernel = (memo.kernel ??= kernelFor(job, memo.kernels, plan.layout));
    const scratch = kernel && scratchOf(plan.end);
    if (scratch) return runTiles(job, plan, kernel, scratch, accesses, scalars);
  }
  return false;
}
