/**
 * The stager. WebAssembly sees only its own memory, so a job is cut into tiles that fit the cache. What a tile reads is
 * copied in, the job's kernel runs, and what it wrote is copied out.
 */
import type { TypedArray } from "../array/dtypes.js";
import { checkLent } from "../array/rooms.js";
import { COSTS } from "./cost.js";
import type { Access, Job } from "./job.js";
import { plansOf, type BlockCopy, type Staging } from "./plan.js";
import { copierOf, Tiler, type Copier, type Scalars } from "./run.js";
import { hasWebAssembly, instantiate, scratchOf, type TileKernel } from "./scratch.js";
import { isLarge } from "./tiles.js";
import { kernelFor, type Kernels } from "./variants.js";

/** What is kept of a job from call to call. */
interface Memo {
  /** All that the plans depend on. A call that has the same needs no new ones. */
  readonly facts: number[];
  plans: readonly (BlockCopy | Staging)[];
  /** These belong to the plans, and are made when they are first needed. */
  copier: Copier | undefined;
  tiler: Tiler | undefined;
  kernel: TileKernel | undefined;
  readonly kernels: Kernels<TileKernel>;
  /** The points of the calls that would have been staged. */
  points: number;
}

const memos = /* @__PURE__ */ new WeakMap<Job, Memo>();

/** Does a job in a workspace's own memory, as `launch` would, or gives undefined to leave it to the stager. */
export type InPlace = (...call: Required<Parameters<typeof launch>>) => boolean | undefined;

let inPlace: InPlace | undefined;

export function launchFirstWith(launcher: InPlace): void {
  inPlace = launcher;
}

/**
 * Whether elements may be written back as they were. In shared memory that could undo another thread's write, but a
 * workspace's threads write only while they share a job.
 */
export function mayRewrite(data: TypedArray): boolean {
  return data.buffer[Symbol.toStringTag] === "ArrayBuffer" || !!checkLent?.(data);
}

/** A kernel counts in 32 bits. */
const LIMIT = 2 ** 31;

function isWithinLimits(job: Job, sizes: readonly number[], accesses: readonly Access[], scalars: Scalars): boolean {
  for (let axis = 0; axis < sizes.length; axis++) if (!(sizes[axis] > 0 && sizes[axis] < LIMIT)) return false;
  for (let k = 0; k < scalars.length; k++)
    if (job.scalars[k] === "i" && !(Math.abs(Number(scalars[k])) < LIMIT)) return false;
  for (let k = 0; k < accesses.length; k++) {
    const access = accesses[k];
    let reach = Math.abs(access[1]);
    for (let axis = 0; axis < sizes.length; axis++) reach += (sizes[axis] - 1) * Math.abs(access[2 + axis] as number);
    // A dropped index into a mask with no true element gives an offset of NaN.
    if (!(reach < LIMIT) || (access[0] && access[0].byteLength >= LIMIT)) return false;
  }
  return true;
}

/** Notes the sizes, the strides, which arrays are large, and where each access lies from the first one in its storage. Gives whether any is new. */
export function note(facts: number[], { widths }: Job, sizes: readonly number[], accesses: readonly Access[]): boolean {
  let next = 0;
  let isNew = facts.length === 0;
  const put = (fact: number): void => {
    isNew ||= facts[next] !== fact;
    facts[next++] = fact;
  };
  for (let axis = 0; axis < sizes.length; axis++) put(sizes[axis]);
  for (let k = 0; k < accesses.length; k++) {
    let first = 0;
    while (accesses[first][0] !== accesses[k][0]) first++;
    put(isLarge(accesses[k]) ? -1 - first : first);
    put(widths[k] && accesses[k][1] - accesses[first][1]);
    for (let axis = 0; axis < sizes.length; axis++) put(accesses[k][2 + axis] as number);
  }
  return isNew;
}

function memoOf(job: Job, sizes: readonly number[], accesses: readonly Access[]): Memo {
  let memo = memos.get(job);
  if (!memo) {
    memo = {
      facts: [],
      plans: [],
      copier: undefined,
      tiler: undefined,
      kernel: undefined,
      kernels: new Map(),
      points: 0,
    };
    memos.set(job, memo);
  }
  if (note(memo.facts, job, sizes, accesses)) {
    memo.plans = plansOf(job, sizes, accesses);
    memo.copier = memo.tiler = memo.kernel = undefined;
  }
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
  scalars: Scalars = [],
): boolean {
  if (!isWithinLimits(job, sizes, accesses, scalars)) return false;
  const isDone = inPlace?.(job, points, sizes, accesses, scalars);
  if (isDone !== undefined) return isDone;
  const memo = memoOf(job, sizes, accesses);
  for (const plan of memo.plans) {
    if (COSTS.job + plan.cost > plan.worth * points) continue;
    if (plan.kind === "copy") {
      (memo.copier ??= copierOf(job, plan))(accesses);
      return true;
    }
    if (plan.rewrites && !mayRewrite(accesses[0][0] as TypedArray)) continue;
    if (!hasWebAssembly() || (memo.points += points) < COSTS.compileFrom) continue;
    const kernel = (memo.kernel ??= kernelFor(job, memo.kernels, plan.layout, instantiate));
    const scratch = kernel && scratchOf(plan.end);
    if (scratch) return (memo.tiler ??= new Tiler(job, plan)).run(kernel, scratch, accesses, scalars);
  }
  return false;
}
