import ndarray from "ndarray";
import { Tensor as OrtTensor } from "onnxruntime-common";
import { describe, expect, it } from "vitest";
import { wrap } from "../../runtime/array/wrap.js";
import { arange, tensor, zeros } from "../../src/api/index.js";

const SIX = [0, 1, 2, 3, 4, 5];

describe("a scijs ndarray", () => {
  it.each([
    ["float32", Float32Array.from(SIX), "float32"],
    ["uint8_clamped", Uint8ClampedArray.from(SIX), "uint8"],
    ["buffer", Buffer.from(SIX), "uint8"],
    ["bigint64", BigInt64Array.from(SIX, BigInt), "int64"],
    ["array", [...SIX], "object"],
  ])("of dtype %s is wrapped with its stride and offset, and sees writes", (name, data, dtype) => {
    const view = ndarray(data, [2, 3]).transpose(1, 0).step(-1, 1).lo(1, 0);
    const t = tensor(view);
    expect([view.dtype, t.dtype]).toEqual([name, dtype]);
    expect(t.toArray()).toEqual([0, 1].map((i) => [0, 1].map((j) => view.get(i, j))));
    t.at`[0, 1]`.assign(9);
    expect(Number(view.get(0, 1))).toBe(9);
  });

  it("is wrapped at rank 0", () => {
    expect(tensor(ndarray(Int8Array.from(SIX)).pick(4)).toArray()).toBe(4);
  });

  it("stands in a hole, and as a value", () => {
    const backwards = ndarray(Int32Array.of(0, 1, 2)).step(-1);
    expect(arange(10, 13).idx`[${backwards}]`.toArray()).toEqual([12, 11, 10]);
    expect(zeros([3]).at`[:]`.set(backwards).toArray()).toEqual([2, 1, 0]);
  });

  it("is refused if it has no storage", () => {
    expect(() => tensor(ndarray({ get: () => 0, set: () => {}, length: 2 }, [2]))).toThrow(/generic ndarray/);
  });

  it("is refused by what compiled modules wrap with, which would not see its stride", () => {
    expect(() => wrap(ndarray(Float32Array.from(SIX), [2, 3]).transpose(1, 0))).toThrow(/not stride/);
  });
});

describe("a tensor of ONNX Runtime", () => {
  it.each([
    ["float32", Float32Array.of(1.5, 2), "float32", [1.5, 2]],
    ["bool", Uint8Array.of(1, 0), "bool", [true, false]],
    ["float16", Uint16Array.of(0x3c00, 0xc000), "float16", [1, -2]],
    ["int64", BigInt64Array.of(2n ** 60n, -1n), "int64", [2n ** 60n, -1n]],
    ["string", ["a", "b"], "object", ["a", "b"]],
  ])("of type %s is wrapped with no copy", (type, data, dtype, values) => {
    const own = new OrtTensor(type, data, [1, 2]);
    const t = tensor(own);
    expect([t.dtype, t.toArray()]).toEqual([dtype, [values]]);
    expect(t.data.buffer ?? t.data).toBe(own.data.buffer ?? own.data);
  });

  it("stands in a binding", () => {
    const m = new OrtTensor("bool", [true, false, true]);
    expect(arange(3).idx("[m]", { m }).toArray()).toEqual([0, 2]);
  });

  it("is refused if its data is on a GPU, or is packed", () => {
    const onGpu = OrtTensor.fromGpuBuffer({}, { dataType: "float32", dims: [2] });
    expect(() => tensor(onGpu)).toThrow(
      expect.objectContaining({ code: "value", message: expect.stringContaining("getData()") }),
    );
    expect(() => tensor(new OrtTensor("uint4", Uint8Array.of(0x21), [2]))).toThrow(/type uint4/);
  });
});

it("an image has as many values as its sizes say", () => {
  const data = Uint8ClampedArray.from(SIX);
  expect(tensor({ data, width: 2, height: 1, channels: 3 }).shape).toEqual([1, 2, 3]);
  expect(() => tensor({ data, width: 1, height: 1 })).toThrow("shape [1, 1, 4] cannot have 6 values");
});
