/** Counts what is asked of real devices. Every call still goes through. */
import { vi } from "vitest";

const COUNTED = {
  dispatches: ["GPUComputePassEncoder", "dispatchWorkgroups", "dispatchWorkgroupsIndirect"],
  readBacks: ["GPUBuffer", "mapAsync"],
  pipelines: ["GPUDevice", "createComputePipeline", "createComputePipelineAsync"],
  created: ["GPUDevice", "createBuffer"],
  destroyed: ["GPUBuffer", "destroy"],
} as const;

export interface DeviceCalls extends Record<keyof typeof COUNTED, number> {
  /** How many bytes were mapped for reading. */
  readonly bytesRead: number;
  /** How many more buffers are alive afterwards. */
  readonly growth: number;
}

export async function deviceCalls(work: () => unknown): Promise<DeviceCalls> {
  const spies = Object.entries(COUNTED).map(([name, [owner, ...methods]]) => ({
    name,
    mocks: methods.map((method) => vi.spyOn(globalThis[owner].prototype, method)),
  }));
  try {
    await work();
    const count = ({ name, mocks }) => [name, mocks.flatMap(({ mock }) => mock.calls).length];
    const counts = Object.fromEntries(spies.map(count));
    const maps = vi.mocked(GPUBuffer.prototype.mapAsync).mock;
    const sizes = maps.calls.map(([, offset = 0, size], n) => size ?? (maps.contexts[n] as GPUBuffer).size - offset);
    const gone = new Set(vi.mocked(GPUBuffer.prototype.destroy).mock.contexts).size;
    return { ...counts, bytesRead: sizes.reduce((total, size) => total + size, 0), growth: counts.created - gone };
  } finally {
    for (const mock of spies.flatMap(({ mocks }) => mocks)) mock.mockRestore();
  }
}
