/** Who owns a buffer, and what happens when one or the device is gone. */
import { expect, it } from "vitest";
import { connect } from "../../src/api/gpu/index.js";
import { arange, IndexingError, zeros } from "../../src/api/index.js";
import { describeGpu, device, expectRejection, gpu, valuesOf, watchedDevice } from "../support/gpu.js";

function bufferOf(data, usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST) {
  const buffer = device.createBuffer({ size: data.byteLength, usage, mappedAtCreation: true });
  new data.constructor(buffer.getMappedRange()).set(data);
  buffer.unmap();
  return buffer;
}

/** Would overwrite a small buffer that had gone back to a pool. */
async function churn() {
  for (let n = 0; n < 4; n++) await gpu.upload(new Int32Array(4).fill(-1)).idx`[${[0, 1, 2, 3]}]`;
}

async function expectFailure(action, pattern) {
  const failure = (async () => action())();
  await expect(failure).rejects.toThrow(pattern);
  await expect(failure).rejects.toBeInstanceOf(IndexingError);
}

describeGpu("connect and upload", () => {
  it("ask navigator.gpu when given no device", async () => {
    expect(await valuesOf((await connect()).upload(arange(3)).idx`[${[2, 0]}]`)).toEqual([2, 0]);
  });

  it("take the values as they are at the call", async () => {
    const [data, ids] = [Int32Array.of(1, 2, 3), Int32Array.of(2, 0)];
    const pending = gpu.upload(data).idx`[${ids}]`;
    data.fill(0);
    ids.fill(1);
    expect(await valuesOf(pending)).toEqual([3, 1]);
  });

  it("keep calls in order though none is awaited", async () => {
    const g = gpu.upload(arange(3));
    const calls = [g.at`[${[0]}]`.assignAdd(5), g.idx`a[a > 1]`, g.at`[${[0]}]`.assignMul(2), g.read()];
    const [, masked, , last] = await Promise.all(calls);
    expect([await valuesOf(masked), last.toArray()].join(" ")).toBe("5,2 10,1,2");
  });

  it("do not mix devices", async () => {
    const other = await connect(await watchedDevice());
    await expectFailure(() => gpu.upload(arange(3)).idx`[${other.upload(arange(2))}]`, /device/);
  });
});

describeGpu("wrap", () => {
  const type = { shape: [2, 2], dtype: "int32" };

  it("works in the caller's buffer, and neither destroys nor reuses it", async () => {
    const buffer = bufferOf(Int32Array.of(1, 2, 3, 4));
    const g = gpu.wrap(buffer, type);
    expect(g.buffer).toBe(buffer);
    await g.at`[${[1]}, 0]`.assignAdd(10);
    g.dispose();
    await churn();
    expect((await valuesOf(gpu.wrap(buffer, type))).flat()).toEqual([1, 2, 13, 4]);
  });

  it("knows two tensors on one buffer for overlapping", async () => {
    const buffer = bufferOf(Int32Array.of(1, 2, 3, 4));
    const written = gpu.wrap(buffer, type).at`[::-1, ::-1]`.assign(gpu.wrap(buffer, type));
    expect((await valuesOf(written)).flat()).toEqual([4, 3, 2, 1]);
  });

  it.each([
    ["too small", () => bufferOf(new Int32Array(3))],
    ["not for storage", () => bufferOf(new Int32Array(4), GPUBufferUsage.COPY_SRC)],
  ])("refuses a buffer that is %s", (_, make) => expectRejection(() => gpu.wrap(make(), type), "value"));

  it("rejects, and gives no zeros, once the caller has destroyed the buffer", async () => {
    const g = gpu.wrap(bufferOf(Int32Array.of(1, 2, 3, 4)), type);
    g.buffer.destroy();
    await expectFailure(() => g.read(), /destroyed/);
    await expectFailure(() => valuesOf(g.idx`[${[1]}]`), /destroyed/);
  });
});

describeGpu("dispose", () => {
  it("leaves a view its buffer, however often it is called", async () => {
    const g = gpu.upload(arange(4));
    const view = await g.idx`[::-2]`;
    expect(view.buffer).toBe(g.buffer);
    g.dispose();
    g.dispose();
    await churn();
    expect(await valuesOf(view)).toEqual([3, 1]);
  });

  it("does not disturb work that the device has accepted", async () => {
    const g = gpu.upload(arange(4));
    const [masked, read] = [await g.idx`a[a > 1]`, g.read()];
    g.dispose();
    await churn();
    expect([await valuesOf(masked), (await read).toArray()].join(" ")).toBe("2,3 0,1,2,3");
  });

  it.each([
    ["read", (g) => g.read()],
    ["a view", (g) => g.idx`[1:]`],
    ["transpose", (g) => g.transpose().read()],
    ["a write", (g) => g.at`[0]`.assign(1)],
    ["an index", (g) => gpu.upload(arange(4)).idx`[${g}]`],
    ["a value", (g) => gpu.upload(arange(4)).at`[:]`.assign(g)],
  ])("makes later use an error: %s", async (_, use) => {
    const g = gpu.upload(arange(4));
    g[Symbol.dispose]();
    await expectFailure(() => use(g), /after dispose/);
  });

  it("does not let old values show in a new tensor", async () => {
    gpu.upload(new Float32Array(4).fill(9)).dispose();
    const gradient = gpu.upload(zeros([4], "float32")).at`[${[1]}]`.vjp([5]);
    expect(await valuesOf(gradient)).toEqual([0, 5, 0, 0]);
  });
});

describeGpu("a lost device", () => {
  it.each([
    ["read", (g) => g.read()],
    ["a gather", (g) => valuesOf(g.idx`[${[0]}]`)],
    ["a mask", (g) => g.idx`a[a > 0]`],
    ["a write", (g) => valuesOf(g.at`[0]`.assign(1))],
  ])("rejects %s, under way or later", async (_, call) => {
    const doomed = await watchedDevice();
    const g = (await connect(doomed)).upload(arange(4));
    const underWay = expectFailure(() => call(g), /lost/);
    doomed.destroy();
    await Promise.all([underWay, doomed.lost]);
    await expectFailure(() => call(g), /lost/);
  });
});

describeGpu("a failed allocation", () => {
  it("rejects, and the device goes on working", async ({ skip }) => {
    // SwiftShader offers buffers of 1 GiB, and cannot allocate one.
    skip(!/swiftshader/i.test(device.adapterInfo.description), "only SwiftShader runs out of memory on demand");
    const requiredLimits = { maxBufferSize: 2 ** 30, maxStorageBufferBindingSize: 2 ** 30 };
    const roomy = await connect(await watchedDevice({ requiredLimits }));
    const row = roomy.upload(zeros([1, 2 ** 14], "int32"));
    const error = await expectRejection(
      () => valuesOf(row.idx`[${new Int32Array(2 ** 14)}, :]`.then((all) => all.idx`[0, :2]`)),
      "limit",
    );
    expect(error.message).toMatch(/memory/i);
    expect(await valuesOf(roomy.upload(arange(3)).idx`[${[2, 1]}]`)).toEqual([2, 1]);
  });
});
