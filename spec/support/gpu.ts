/** A real device for the spec that imports this, and expectations on it. An uncaptured error fails the test. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { afterAll, afterEach, expect } from "vitest";
import type { ErrorCode, IndexingError } from "../../runtime/errors/error.js";
import { openDevice } from "../../scripts/software-gpu.js";
import { connect, type Gpu } from "../../src/api/gpu/index.js";
import { Tensor } from "../../src/api/index.js";
import { IndexedSlices, Variable } from "../../src/tf/index.js";
import { expectError, itemsOf } from "./expect.js";
import { describeWith } from "./needs.js";
import { ALL_DTYPES } from "./operands.js";
import { pollGently } from "./polling.js";

pollGently();

export const DEVICE_DTYPES = ALL_DTYPES.filter((dtype) => dtype !== "object");

const devices: GPUDevice[] = [];
const uncaptured: string[] = [];

/** A device of its own, with WebGPU's default limits unless `descriptor` asks for others. */
export async function watchedDevice(descriptor?: GPUDeviceDescriptor): Promise<GPUDevice | undefined> {
  const opened = await openDevice(descriptor);
  opened?.addEventListener("uncapturederror", ({ error }) => void uncaptured.push(error.message));
  if (opened) devices.push(opened);
  return opened;
}

export const device = (await watchedDevice())!;
export const describeGpu = describeWith(device, "a WebGPU adapter");
export const gpu: Gpu = device && (await connect(device));

afterEach(async () => {
  await device?.queue.onSubmittedWorkDone();
  expect(uncaptured.splice(0), "uncaptured errors of the device").toEqual([]);
});
afterAll(() => devices.forEach((opened) => opened.destroy()));

/** Expects an `IndexingError` with the code, or one of the codes, and returns it. */
export async function expectRejection(
  action: () => unknown,
  codes: ErrorCode | readonly ErrorCode[],
): Promise<IndexingError> {
  const [outcome] = await Promise.allSettled([(async () => action())()]);
  return expectError(() => {
    if (outcome.status === "rejected") throw outcome.reason;
  }, codes);
}

/** A tensor on the device, or a promise of one, as nested arrays. */
export async function valuesOf(pending): Promise<unknown> {
  return (await (await pending).read()).toArray();
}

/** Whatever a call gives, on either side, as plain data. */
export async function snapshot(pending): Promise<unknown> {
  const result = await pending;
  if (result instanceof Tensor) return { dtype: result.dtype, shape: result.shape, items: itemsOf(result) };
  if (result instanceof Variable) return snapshot(result.readValue());
  if (result instanceof IndexedSlices) return [result.denseShape, await snapshot([result.values, result.indices])];
  if (result.read) return snapshot(result.read());
  return Promise.all(Object.values(result).map(snapshot));
}

/** `bindings`, with the arrays that `choose` picks on the device. */
export function uploaded(bindings: object, choose: (position: number) => boolean = () => true): object {
  const isArray = (value: unknown): boolean => typeof value === "object" && value !== null && "data" in value;
  return Object.fromEntries(
    Object.entries(bindings).map(([name, value], n) => [name, isArray(value) && choose(n) ? gpu.upload(value) : value]),
  );
}

/** Expects `call` to give on the device what it gives on the CPU. Each side gets its own copy of the tensors. */
export async function expectAsOnCpu(
  tensors: Record<string, Tensor>,
  call: (tensors: object) => unknown,
): Promise<void> {
  const copies = Object.fromEntries(Object.entries(tensors).map(([name, t]) => [name, t.copy()]));
  deepStrictEqual(await snapshot(call(uploaded(tensors))), await snapshot(call(copies)));
}

/** Checks a property on a fixed seed. `SEED` tries another, and `EFFORT` multiplies the number of cases. */
export function forAllAsync<T>(arbitrary: fc.Arbitrary<T>, runs: number, check: (value: T) => unknown): Promise<void> {
  return fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await check(value))),
    {
      numRuns: runs * Number(process.env.EFFORT ?? 1),
      seed: Number(process.env.SEED ?? 1),
      includeErrorInReport: true,
      // Each step of shrinking would compile shaders.
      endOnFailure: true,
    },
  );
}
