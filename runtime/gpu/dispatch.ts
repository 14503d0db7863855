/** Runs one entry point of a shader on a range of points. */
import { IndexingError } from "../errors/error.js";
import type { Device } from "./device.js";
import { HEADER_WORDS, uniformWords, WORKGROUP_SIZE } from "./prelude.js";

/** A point's number is an i32, also past the end, where the last threads stop. */
const MAX_POINTS = 2 ** 31 - 2 ** 23;

/** A thread reads its uniforms and works out its coordinates once, so it takes several points: up to this many. */
const MAX_PER_THREAD = 32;

/** Until then there are at least this many times as many threads as a thread has points, which keeps a GPU busy. */
const THREADS_PER_POINT = 2 ** 10;

/**
 * A thread takes several points only while they have this many rounds of loops in all. Some drivers end a thread's loops
 * after 65,535 rounds, and others reset the device after two seconds.
 */
export const MAX_ROUNDS = 256;

export interface Dispatch {
  readonly code: string;
  readonly entry?: string;
  /** The points are those from `start` on and before `end`. */
  readonly start?: number;
  readonly end: number;
  /** How many rounds of a loop one point takes. */
  readonly rounds?: number;
  /** How many points a thread takes, where that must not be left to `shareOut`. */
  readonly perThread?: number;
  /** The fewest threads to start, if there is other work than the points. */
  readonly threads?: number;
  /** `params[1]`. */
  readonly extra?: readonly number[];
  readonly params?: readonly number[];
  /** The slot that the shader reports faults to, and the dispatch's number among those that do. */
  readonly slot?: GPUBuffer;
  readonly sequence?: number;
  /** By binding. The shader does not declare one that is missing. */
  readonly writes: readonly (GPUBuffer | undefined)[];
  readonly reads?: readonly GPUBuffer[];
}

export function checkPoints(count: number): number {
  if (count <= MAX_POINTS) return count;
  throw new IndexingError("limit", `${count} elements are past the limit of ${MAX_POINTS} on a device`);
}

function threadsFor(count: number, perThread: number): number {
  return WORKGROUP_SIZE * Math.ceil(checkPoints(count) / perThread / WORKGROUP_SIZE);
}

/** How many of `count` points each thread takes, and how many threads that makes. It takes `wanted` if it may. */
export function shareOut(
  count: number,
  rounds: number = 1,
  wanted: number = 1,
): { perThread: number; threads: number } {
  const fair = Math.max(Math.sqrt(count / rounds / THREADS_PER_POINT), wanted);
  const perThread = Math.max(1, Math.floor(Math.min(fair, MAX_ROUNDS / rounds, MAX_PER_THREAD)));
  return { perThread, threads: threadsFor(count, perThread) };
}

export function dispatch(device: Device, job: Dispatch): void {
  const { code, entry = "main", start = 0, end, extra = [], params = [], sequence = 0, writes, reads = [] } = job;
  const { limits } = device.gpu;
  const { perThread = shareOut(checkPoints(end) - start, job.rounds).perThread } = job;
  const groups = Math.ceil(Math.max(threadsFor(end - start, perThread), job.threads ?? 0) / WORKGROUP_SIZE);
  if (groups === 0) return;
  const uniforms = new Uint32Array(uniformWords(params.length));
  if (uniforms.byteLength > limits.maxUniformBufferBindingSize)
    throw new IndexingError(
      "limit",
      "the expression has more numbers than the device's maxUniformBufferBindingSize holds",
    );
  uniforms.set([start, end, perThread, sequence, ...extra]);
  uniforms.set(params, HEADER_WORDS);
  const rows = Math.ceil(groups / limits.maxComputeWorkgroupsPerDimension);
  device.add({
    kind: "dispatch",
    pipeline: device.pipelines.get(code, entry, { uniformWords: uniforms.length, writes, reads }),
    uniforms,
    buffers: [job.slot ?? device.cleanSlot, ...writes, ...reads],
    groups: [Math.ceil(groups / rows), rows],
  });
}
