/** Runs one entry point of a shader on a number of threads. */
import { IndexingError } from "../errors/error.js";
import type { Device } from "./device.js";
import { HEADER, uniformWords, WORKGROUP_SIZE } from "./prelude.js";

/** A thread's number is an i32, also in the last row of workgroups, which may not be full. */
const MAX_THREADS = 2 ** 31 - 2 ** 23;

export interface Dispatch {
  readonly code: string;
  readonly entry?: string;
  readonly threads: number;
  /** How many threads to start, if there is work beyond `threads`. */
  readonly started?: number;
  readonly params: readonly number[];
  readonly writes: readonly GPUBuffer[];
  readonly reads: readonly GPUBuffer[];
  readonly ownSlot?: number;
  readonly targetSlot?: number;
  /** The slots of the inputs that may have failed. */
  readonly inherited?: readonly number[];
  readonly extra?: number;
}

export function checkThreads(count: number): number {
  if (count <= MAX_THREADS) return count;
  throw new IndexingError("limit", `${count} elements are past the limit of ${MAX_THREADS} on a device`);
}

export function dispatch(device: Device, job: Dispatch): void {
  const { gpu, ledger, pipelines, maxBytes } = device;
  const { code, entry = "main", threads, params, writes, reads, inherited = [] } = job;
  const { ownSlot = 0, targetSlot = 0, extra = 0 } = job;
  const groups = Math.ceil(checkThreads(Math.max(1, threads, job.started ?? 0)) / WORKGROUP_SIZE);
  const rows = Math.ceil(groups / gpu.limits.maxComputeWorkgroupsPerDimension);
  const header = {
    threads,
    ownSlot,
    targetSlot,
    extra,
    inheritedAt: HEADER.length + params.length,
    inheritedCount: inherited.length,
  };
  const words = new Uint32Array(uniformWords(params.length + inherited.length));
  if (words.byteLength > gpu.limits.maxUniformBufferBindingSize) {
    throw new IndexingError(
      "limit",
      "the expression has more numbers than the device's maxUniformBufferBindingSize holds",
    );
  }
  words.set([...HEADER.map((name) => header[name]), ...params, ...inherited]);

  const [pipeline, layout] = pipelines.get(code, entry, {
    uniformWords: words.length,
    writes: writes.length,
    reads: reads.length,
  });
  device.submit((encoder) => {
    const entries = [device.uniforms(words), ledger.buffer, ...writes, ...reads].map((buffer, binding) => ({
      binding,
      resource: { buffer, size: Math.min(buffer.size - (buffer.size % 4), maxBytes) },
    }));
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, gpu.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    pass.end();
  });
}
