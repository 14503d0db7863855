/** Everything here runs within WebGPU's default limits. */
import { expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { describeGpu, device, expectAsOnCpu, expectRejection, gpu } from "../support/gpu.js";
import { range } from "../support/grid.js";

/** The first position at which `data` is not what `expected` says, or -1. */
const firstWrong = (data, expected) => data.findIndex((value, k) => value !== expected(k));

describeGpu("large work", () => {
  it("gathers 20M results, which is more than 65,535 workgroups", async () => {
    const [count, width] = [20_000, 1000];
    const ids = Int32Array.from(range(count), (k) => (k * 7919) % 503);
    const rows = await gpu.upload(arange(503 * width).reshape([503, width])).idx`[${gpu.upload(ids)}]`;
    const result = await rows.read();
    rows.dispose();
    expect(result.shape).toEqual([count, width]);
    expect(firstWrong(result.toTypedArray(), (k) => ids[Math.floor(k / width)] * width + (k % width))).toBe(-1);
  });

  it("keeps order under a mask over 3M elements", async () => {
    const t = arange(3_000_001);
    const kept = t.toTypedArray().filter((x) => x % 7 < 3 && (x < 1_000_000 || x > 1_200_000));
    const result = await (await gpu.upload(t).idx`a[(a % 7 < 3) & ((a < 1000000) | (a > 1200000))]`).read();
    expect(result.shape).toEqual([kept.length]);
    expect(firstWrong(result.toTypedArray(), (k) => kept[k])).toBe(-1);
  });

  it("compacts at lengths on either side of a workgroup's end", async () => {
    for (const length of [2, 63, 65, 255, 256, 257, 1023, 1025, 4096, 4097, 65_537]) {
      await expectAsOnCpu({ a: arange(length) }, ({ a }) => a.idx`a[a % 5 != 2]`);
    }
  });
});

describeGpu("a tensor past the device's buffer size names the limit to request", () => {
  const length = () => device.limits.maxStorageBufferBindingSize / 4 + 1;

  it.each([
    ["an upload", () => gpu.upload(new Int32Array(length()))],
    ["a result", () => gpu.upload(zeros([1, 4096], "int32")).idx`[${new Int32Array(Math.ceil(length() / 4096))}]`],
  ])("%s", async (_, make) => {
    const { message } = await expectRejection(make, "limit");
    expect(message).toContain("maxStorageBufferBindingSize");
    expect(message.replaceAll(",", "")).toContain(String(device.limits.maxStorageBufferBindingSize));
  });
});

describeGpu("more operands than 8 storage buffers", () => {
  const names = range(12).map((k) => `i${k}`);
  const indices = Object.fromEntries(names.map((name, k) => [name, tensor(Int32Array.of(k % 2, 1, (k >> 1) % 2))]));
  const tensors = { a: arange(2 ** 12).reshape(names.map(() => 2)), ...indices };

  it.each([
    ["in a read", (a, i) => a.idx(`[${names}]`, i)],
    ["in a write", (a, i) => a.at(`[${names}]`, i).assignAdd(i.i1)],
    ["in a mask", (_, i) => i.i2.idx(`[${names.join(" + ")} > 6]`, i)],
  ])("%s", (_, call) => expectAsOnCpu(tensors, ({ a, ...i }) => call(a, i)));
});

describeGpu("a long chain", () => {
  it("compiles with wrapped indices in every subscript", () => {
    const tensors = {
      a: arange(6).reshape([3, 2]),
      j: tensor(Int32Array.of(0, -1, 5, -7), { shape: [2, 2] }),
      k: tensor(Int32Array.of(-2, 3), { shape: [1, 1, 2] }),
      l: tensor(Uint32Array.of(1, 0, 7, 4), { shape: [2, 2] }),
    };
    const source = "a[[1]].vindex[j, :].oindex[[1, 1, 0], k, l, None]";
    return expectAsOnCpu(tensors, ({ a, ...indices }) => a.idx(source, indices, { bounds: "wrap" }));
  });
});

describeGpu("any rank", () => {
  const high = arange(2 ** 10).reshape(range(64).map((axis) => (axis % 7 === 0 ? 2 : 1)));

  it.each([
    ["a read of rank 64", high, ({ a }) => a.transpose().idx`[[1, 0], ..., ::-1]`],
    ["a write of rank 64", high, ({ a }) => a.at`[..., [1, 0]]`.add(a.transpose())],
    ["a mask of rank 10", high.reshape(range(10).map(() => 2)), ({ a }) => a.transpose().idx`a[a % 3 == 0]`],
    ["a read of rank 0", tensor(7n), ({ a }) => a.idx`[True, None]`],
    ["a write of rank 0", tensor(7n), ({ a }) => a.at`[...]`.assignAdd(1)],
  ])("%s", (_, a, call) => expectAsOnCpu({ a }, call));
});

describeGpu("empty tensors", () => {
  const tensors = { a: arange(6).reshape([2, 3]), hollow: zeros([0, 3], "uint8"), none: zeros([0], "int32") };

  it.each([
    ["are uploaded", ({ hollow }) => hollow],
    ["are gathered from", ({ hollow }) => hollow.idx`[:, [2, 0]]`],
    ["are filled from", ({ hollow }) => hollow.idx("[[0, 1]]", {}, { bounds: "fill", fill: 7 })],
    ["are masked", ({ hollow }) => hollow.idx`a[a > 0]`],
    ["are written", ({ hollow }) => hollow.at`[:, [2, 0]]`.add(1)],
    ["index a read", ({ a, none }) => a.idx`[${none}]`],
    ["index a write", ({ a, none }) => a.at`[${none}, 0]`.assign(none)],
    ["come of a mask that keeps nothing", ({ a }) => a.idx`a[a > 9]`],
  ])("%s", (_, call) => expectAsOnCpu(tensors, call));
});
