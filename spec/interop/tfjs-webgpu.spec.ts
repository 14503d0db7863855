/** Buffers that go between `ndidx/webgpu` and tfjs's WebGPU back end, as docs/other-libraries.md describes. */
import * as tf from "@tensorflow/tfjs-core";
import { beforeAll, expect, it } from "vitest";
import type { GpuTensor } from "../../src/api/gpu/index.js";
import { tensor } from "../../src/api/index.js";
import { describeGpu, device, gpu, valuesOf } from "../support/gpu.js";

/** Six elements, so that ndidx pads the buffer. No float32 holds the last int32. */
const CASES = [
  { dtype: "float32", values: [0.5, -1, 0, 3, 4.25, 2 ** 100] },
  { dtype: "int32", values: [1, -2, 0, 3, -(2 ** 31), 2 ** 24 + 1] },
  { dtype: "bool", values: [true, false, false, true, true, false] },
] as const;

const floats = (...values: number[]) => gpu.upload(Float32Array.from(values));

async function takeFromTfjs(x: tf.Tensor): Promise<GpuTensor> {
  const { buffer, tensorRef } = x.dataToGPU();
  const stored = tensorRef.dtype === "float32" ? "float32" : "int32";
  const wrapped = gpu.wrap(buffer!, { shape: tensorRef.shape, dtype: stored });
  const copy = await wrapped.astype(x.dtype as "float32" | "int32" | "bool");
  wrapped.dispose();
  tensorRef.dispose();
  return copy;
}

function lendToTfjs(g: GpuTensor, zeroCopy = true): tf.Tensor {
  return tf.tensor({ buffer: g.buffer, zeroCopy }, [...g.shape], g.dtype as "float32" | "int32");
}

describeGpu("sharing buffers with tfjs", () => {
  beforeAll(async () => {
    const { WebGPUBackend } = await import("@tensorflow/tfjs-backend-webgpu");
    tf.env().set("WEBGPU_CPU_FORWARD", false);
    // Its own factory would ask for another device.
    tf.removeBackend("webgpu");
    tf.registerBackend("webgpu", () => new WebGPUBackend(device, device.adapterInfo));
    await tf.setBackend("webgpu");
  });

  it.each(CASES)("takes $dtype from tfjs", async ({ dtype, values }) => {
    const x = tf.tensor([...values] as number[], [6], dtype);
    // An op puts the tensor on the device.
    tf.equal(x, x);
    expect(await valuesOf(takeFromTfjs(x))).toEqual(values);
  });

  it("takes a mask that an op of tfjs has made, and not yet submitted", async () => {
    const mask = await takeFromTfjs(tf.greater(tf.tensor([5, 0, 0, 7, 9]), 1));
    expect(await valuesOf(floats(1, 2, 3, 4, 5).idx`[${mask}]`)).toEqual([1, 4, 5]);
  });

  it("takes the result of a cast, whose buffer keeps the dtype that it had", async () => {
    const x = tf.cast(tf.abs(tf.tensor([-1, 2], [2], "int32")), "float32");
    expect(x.dataToGPU().tensorRef.dtype).toBe("int32");
    expect(await valuesOf(takeFromTfjs(x))).toEqual([1, 2]);
  });

  it.each(CASES)("gives tfjs a view of $dtype, through a buffer of the exact size", async ({ dtype, values }) => {
    const stored = dtype === "bool" ? "int32" : dtype;
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    const out = gpu.wrap(device.createBuffer({ size: 24, usage }), { shape: [6], dtype: stored });
    const g = await gpu.upload(tensor([...values], { dtype })).astype(stored);
    await g.idx("[::-1]", {}, { out });
    expect(await tf.cast(lendToTfjs(out), dtype).array()).toEqual(values.map(Number).reverse());
  });

  it("gives tfjs a copy of a view as a mask", async () => {
    const view = await gpu.upload([true, true, false, true]).idx`[:0:-1]`;
    const mask = tf.cast(lendToTfjs(await view.astype("int32")), "bool");
    expect(await tf.where(mask, [1, 2, 3], [0, 0, 0]).array()).toEqual([1, 0, 3]);
  });

  it("has tfjs download the padding too, unless an op comes first", async () => {
    const x = lendToTfjs(floats(1, 2, 3));
    expect(await tf.neg(x).array()).toEqual([-1, -2, -3]);
    expect(await x.data()).toHaveLength(4);
    await expect(x.array()).rejects.toThrow("does not match");
  });

  it("keeps a buffer that tfjs has borrowed and disposed of", async () => {
    const g = floats(1, 2, 3);
    lendToTfjs(g).dispose();
    expect(await valuesOf(g)).toEqual([1, 2, 3]);
  });

  it("can dispose of a buffer at once if tfjs copies it", async () => {
    const g = floats(1, 2, 3);
    const negated = tf.neg(lendToTfjs(g, false));
    g.dispose();
    expect(await negated.array()).toEqual([-1, -2, -3]);
  });
});
