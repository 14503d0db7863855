/** The three sides of a workload, on one device: the built package, tfjs, and a plain copy between buffers. */
import { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import * as tf from "@tensorflow/tfjs-core";
import type * as WebGpu from "../../src/api/gpu/index.js";
import type * as Api from "../../src/api/index.js";
import { built } from "../built.js";
import type { HostArray, Name, Workload } from "./workloads.js";

const { tensor, zeros } = (await built("index")) as typeof Api;
const { connect } = (await built("webgpu")) as typeof WebGpu;

type Arrays = Record<Name, HostArray>;

export interface Result {
  readonly shape: readonly number[];
  readonly data: ArrayLike<unknown>;
}

export interface Side {
  /** Submits one call's work to the device, and lets go of its result. */
  readonly submit: () => unknown;
  readonly dispose: () => void;
}

/** A side, with what its first call gave. */
export interface CheckedSide extends Side {
  readonly first: Result;
}

function mapArrays<T>(arrays: Arrays, convert: (array: HostArray) => T): Record<Name, T> {
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, convert(array)])) as Record<Name, T>;
}

function resultOf(t: Api.Tensor): Result {
  return { shape: [...t.shape], data: t.toTypedArray() };
}

/** The result on the CPU, and the bytes of the elements that the index selects. */
export function expected({ root, index, write }: Workload, arrays: Arrays): Result & { readonly bytes: number } {
  const all = mapArrays<Api.Tensor>(arrays, (array) => tensor(array).copy());
  const selection = all[root].at(index, all);
  const picked = selection.get();
  const result = write ? selection[write.method](all[write.value as Name] ?? write.value) : picked;
  return { ...resultOf(result), bytes: (picked.toTypedArray() as Float32Array).byteLength };
}

export async function ndidxSide(
  device: GPUDevice,
  { root, index, isView, write }: Workload,
  arrays: Arrays,
  shape: readonly number[],
): Promise<CheckedSide> {
  const gpu = await connect(device);
  const all = mapArrays<WebGpu.GpuTensor>(arrays, (array) => gpu.upload(array));
  const out = isView ? gpu.upload(zeros(shape, all[root].dtype)) : undefined;
  const call = (): Promise<WebGpu.GpuTensor> =>
    write
      ? all[root].at(index, all)[write.method](all[write.value as Name] ?? write.value)
      : all[root].idx(index, all, { out });
  const result = await call();
  return {
    first: resultOf(await result.read()),
    submit: write || out ? call : async (): Promise<void> => (await call()).dispose(),
    dispose: () => [...Object.values(all), out, result].forEach((each) => each?.dispose()),
  };
}

/** Makes tfjs run on the device, and never hand small inputs to its CPU backend. */
export async function startTfjs(device: GPUDevice): Promise<string> {
  tf.env().set("WEBGPU_CPU_FORWARD", false);
  tf.registerBackend("webgpu", () => new WebGPUBackend(device, device.adapterInfo));
  if (!(await tf.setBackend("webgpu"))) throw new Error("tfjs did not start on the device");
  return tf.version_core;
}

export async function tfjsSide({ tfjs }: Workload, arrays: Arrays): Promise<CheckedSide> {
  const backend = tf.backend() as WebGPUBackend;
  const all = mapArrays(arrays, ({ data, shape, dtype }) => tf.tensor(data.slice(), shape, dtype));
  const result = await tfjs(all);
  return {
    first: { shape: result.shape, data: await result.data() },
    submit: async (): Promise<void> => {
      const made = await tfjs(all);
      // tfjs holds its commands back until it has a batch of them.
      backend.ensureCommandEncoderReady();
      backend.endComputePassEncoder();
      backend.submitQueue();
      made.dispose();
    },
    dispose: () => tf.dispose([all, result]),
  };
}

export function copySide(device: GPUDevice, size: number): Side {
  const usage = GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  const [from, to] = [device.createBuffer({ size, usage }), device.createBuffer({ size, usage })];
  return {
    submit: (): void => {
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(from, 0, to, 0, size);
      device.queue.submit([encoder.finish()]);
    },
    dispose: () => [from, to].forEach((buffer) => buffer.destroy()),
  };
}
