/** Runs the stager's jobs with no staging, where their arrays lie in a workspace. */
import type { TypedArray } from "../../runtime/array/dtypes.js";
import { BoundedCache } from "../../runtime/call/cache.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { COSTS } from "../../runtime/stager/cost.js";
import type { Access, Job } from "../../runtime/stager/job.js";
import { note } from "../../runtime/stager/launch.js";
import type { Scalars } from "../../runtime/stager/run.js";
import { hasWebAssembly } from "../../runtime/stager/scratch.js";
import { kernelFor, type Kernels } from "../../runtime/stager/variants.js";
import { codeOf, type Code } from "./code.js";
import { ownerOf } from "./lease.js";
import { countsOf } from "./parameters.js";
import { place } from "./placing.js";
import { planOf, type Plan } from "./plan.js";
import { run } from "./run.js";
import type { Space } from "./space.js";

/** A plan, and its kernel once that has been needed. */
interface Prepared {
  readonly plan: Plan | undefined;
  code?: Code;
}

/** What is kept of a job from call to call. */
interface Memo {
  /** What `planOf` was told of the last call, and what was prepared for that. */
  readonly facts: number[];
  threads: number;
  isLoaded: boolean;
  last: Prepared | undefined;
  /** The same for earlier calls, since a kernel with seams takes several shapes in turn. */
  readonly earlier: BoundedCache<string, Prepared>;
  readonly codes: Kernels<Code>;
  /** The points of the calls so far. */
  points: number;
}

const MAX_PLANS = 32;

/** For memory that is not shared, and for memory that is. */
const memos = [new WeakMap<Job, Memo>(), new WeakMap<Job, Memo>()];

/** The workspace that has the largest of the arrays. */
function spaceOf(accesses: readonly Access[]): Space | undefined {
  let [space, most]: [Space | undefined, number] = [undefined, 0];
  for (const [data] of accesses) {
    const own = data && data.byteLength > most ? ownerOf(data)?.space : undefined;
    if (data && own?.holds(data)) [space, most] = [own, data.byteLength];
  }
  return space;
}

function loadsTarget([[target], ...others]: readonly Access[]): boolean {
  const { buffer, byteOffset: start, byteLength } = target as TypedArray;
  return others.some(
    ([data]) =>
      data?.buffer === buffer && data.byteOffset < start + byteLength && data.byteOffset + data.byteLength > start,
  );
}

function memoOf(job: Job, isShared: boolean): Memo {
  const known = memos[Number(isShared)];
  if (!known.has(job))
    known.set(job, {
      facts: [],
      threads: 0,
      isLoaded: false,
      last: undefined,
      earlier: new BoundedCache(MAX_PLANS),
      codes: new Map(),
      points: 0,
    });
  return known.get(job) as Memo;
}

/** As the stager's `launch`, or undefined with nothing written if the job is left to that. */
export function launchInPlace(
  job: Job,
  points: number,
  sizes: readonly number[],
  accesses: readonly Access[],
  scalars: Scalars,
): boolean | undefined {
  // The kernel of a listed job expects its rows one after another, which takes a copy.
  const space = job.listed || !hasWebAssembly() ? undefined : spaceOf(accesses);
  const machine = space?.machine;
  if (!machine) return undefined;
  const [isShared, threads] = [!!machine.crew, machine.crew?.size ?? 1];
  const memo = memoOf(job, isShared);
  if ((memo.points += points) < COSTS.compileFrom) return undefined;
  const isLoaded = !!job.piece && loadsTarget(accesses);
  if (note(memo.facts, job, sizes, accesses) || memo.threads !== threads || memo.isLoaded !== isLoaded) {
    const key = [threads, isLoaded, memo.facts].join();
    Object.assign(memo, { threads, isLoaded });
    memo.last =
      memo.earlier.get(key) ?? memo.earlier.add(key, { plan: planOf(job, points, sizes, accesses, threads, isLoaded) });
  }
  const prepared = memo.last as Prepared;
  const { plan } = prepared;
  if (!plan) return undefined;
  const counts = plan.counted.length > 0 ? countsOf(job, plan, accesses) : undefined;
  const placing = place(space, job, plan, accesses, counts?.at(-1) ?? 1);
  const code =
    placing && (prepared.code ??= kernelFor(job, memo.codes, plan.layout, (bytes) => codeOf(bytes, isShared)));
  if (!code) return undefined;

  const outcome = run(machine, code, { job, plan, placing, counts, scalars });
  if (outcome === "lost worker") {
    space.end("has ended, since one of its workers was lost");
    const summary = "a worker did not finish its part of a call, so the workspace has ended";
    throw new IndexingError("limit", summary, undefined, "what the call was writing to has any content");
  }
  placing.finish?.();
  return outcome === "done";
}
