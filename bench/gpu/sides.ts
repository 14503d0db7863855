/** The two sides of a workload, on one device: the built package and tfjs. */
import { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import * as tf from "@tensorflow/tfjs-core";
import type * as WebGpu from "../../src/api/gpu/index.js";
import type * as Api from "../../src/api/index.js";
import { built } from "../built.js";
import { Dice } from "../drawn/draw.js";
import type { Workload } from "./workloads.js";

const { nd, tensor } = (await built("index")) as typeof Api;
const { connect } = (await built("webgpu")) as typeof WebGpu;

type Arrays = Readonly<Record<string, Api.Tensor>>;

export interface Result {
  readonly shape: readonly number[];
  readonly values: readonly number[];
}

export interface Side {
  /** What its first call gave. */
  readonly first: Result;
  /** Submits one call's work to the device, and lets go of its result. */
  readonly submit: () => Promise<void>;
  readonly dispose: () => void;
}

function mapValues<From, To>(all: Readonly<Record<string, From>>, convert: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(all).map(([name, value]) => [name, convert(value)]));
}

export function arraysOf({ name, arrays }: Workload): Arrays {
  const dice = new Dice(1, name);
  return mapValues(arrays, ([shape, dtype, bound]) => {
    const values = Int32Array.from({ length: tf.util.sizeFromShape([...shape]) }, () => dice.next() * bound);
    return tensor(values, { shape }).astype(dtype as Api.DType);
  });
}

function resultOf(t: Api.Tensor): Result {
  return { shape: t.shape, values: Array.from(t.toTypedArray() as Float32Array, Number) };
}

/** The result on the CPU. That of a write is its target, which is the first array. */
export function expected({ text, isProgram, write }: Workload, arrays: Arrays): Result {
  const all = mapValues(arrays, (array) => array.copy());
  const [root] = Object.values(all);
  if (isProgram) return resultOf(nd<Api.Tensor | undefined>(text, all) ?? root);
  return resultOf(write ? root.at(text, all)[write.method](all[write.value] ?? write.value) : root.idx(text, all));
}

export async function ndidxSide(
  device: GPUDevice,
  { text, isProgram, isView, write }: Workload,
  arrays: Arrays,
  shape: readonly number[],
): Promise<Side> {
  const gpu = await connect(device);
  const all = mapValues<Api.Tensor, WebGpu.GpuTensor>(arrays, (array) => gpu.upload(array));
  const [root] = Object.values(all);
  const out = isView ? gpu.zeros(shape, root.dtype) : undefined;
  const call = async (): Promise<WebGpu.GpuTensor> => {
    if (isProgram) return (await gpu.nd<WebGpu.GpuTensor | undefined>(text, all)) ?? root;
    return write ? root.at(text, all)[write.method](all[write.value] ?? write.value) : root.idx(text, all, { out });
  };
  const result = await call();
  return {
    first: resultOf(await result.read()),
    submit: async (): Promise<void> => {
      const made = await call();
      if (made !== root && made !== out) made.dispose();
    },
    dispose: () => [...Object.values(all), result].forEach((each) => each.dispose()),
  };
}

/** Makes tfjs run on the device, and never hand small inputs to its CPU backend. */
export async function startTfjs(device: GPUDevice): Promise<string> {
  tf.env().set("WEBGPU_CPU_FORWARD", false);
  tf.registerBackend("webgpu", () => new WebGPUBackend(device, device.adapterInfo));
  if (!(await tf.setBackend("webgpu"))) throw new Error("tfjs did not start on the device");
  return tf.version_core;
}

/** tfjs has no uint8, so its images are int32. */
function forTfjs(array: Api.Tensor): tf.Tensor {
  const dtype = array.dtype === "uint8" ? "int32" : (array.dtype as "float32" | "int32" | "bool");
  return tf.tensor(array.astype(dtype).toTypedArray(), [...array.shape], dtype);
}

export async function tfjsSide({ tfjs }: Workload, arrays: Arrays): Promise<Side> {
  const backend = tf.backend() as WebGPUBackend;
  const all = mapValues(arrays, forTfjs);
  const result = await tfjs(all);
  return {
    first: { shape: result.shape, values: Array.from(await result.data()) },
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
