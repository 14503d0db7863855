/** Counts what is asked of real devices. Every call still goes through. */
import { vi } from "vitest";

const COUNTED = {
  dispatches: ["GPUComputePassEncoder", "dispatchWorkgroups", "dispatchWorkgroupsIndirect"],
  readBacks: ["GPUBuffer", "mapAsync"],
  submits: ["GPUQueue", "submit"],
  scopes: ["GPUDevice", "pushErrorScope"],
  pipelines: ["GPUDevice", "createComputePipeline", "createComputePipelineAsync"],
  blockingPipelines: ["GPUDevice", "createComputePipeline"],
  modules: ["GPUDevice", "createShaderModule"],
  created: ["GPUDevice", "createBuffer"],
  destroyed: ["GPUBuffer", "destroy"],
} as const;

export interface DeviceCalls extends Record<keyof typeof COUNTED, number> {
  /** How many bytes were mapped for reading. */
  readonly bytesRead: number;
  /** How many more buffers are alive afterwards. */
  readonly growth: number;
  /** How many bytes of buffers were made, how many threads each dispatch had, and the code of the new shaders. */
  readonly bytesMade: number;
  readonly threads: number[];
  readonly code: string;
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
    const argumentsOf = (method) => vi.mocked(method).mock.calls;
    const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
    return {
      ...counts,
      bytesRead: sum(sizes),
      growth: counts.created - gone,
      bytesMade: sum(argumentsOf(GPUDevice.prototype.createBuffer).map(([{ size }]) => size)),
      threads: argumentsOf(GPUComputePassEncoder.prototype.dispatchWorkgroups).map(([x, y]) => 64 * x * y),
      code: argumentsOf(GPUDevice.prototype.createShaderModule)
        .map(([{ code }]) => code)
        .join(),
    };
  } finally {
    for (const mock of spies.flatMap(({ mocks }) => mocks)) mock.mockRestore();
  }
}
