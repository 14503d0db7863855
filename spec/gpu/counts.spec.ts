/** What a call costs, in dispatches, read-backs, pipelines and buffers. */
import { expect, it } from "vitest";
import { arange, zeros } from "../../src/api/index.js";
import { Variable } from "../../src/tf/index.js";
import { deviceCalls } from "../support/device-calls.js";
import { describeGpu, gpu, valuesOf } from "../support/gpu.js";

const grid = (height, width) => gpu.upload(arange(height * width).reshape([height, width]));
const ints = (...values) => gpu.upload(Int32Array.from(values));

describeGpu("dispatches and read-backs", () => {
  it.each([
    ["host", (...values) => values],
    ["device", ints],
  ])("g[::-1][:, cols][rows] is one dispatch and no read-back, with indices on the %s", async (_, make) => {
    const [g, cols, rows] = [grid(3, 4), make(3, 0), make(2, 0, 0)];
    let result;
    const calls = await deviceCalls(async () => (result = await g.idx`[::-1][:, ${cols}][${rows}]`));
    expect(calls).toMatchObject({ dispatches: 1, readBacks: 0 });
    expect((await valuesOf(result)).flat()).toEqual([3, 0, 11, 8, 11, 8]);
  });

  it.each([
    ["index arithmetic is inside the one dispatch", (g, i) => g.idx`[(${i} * 5 + 1) % 3, ${i}[::-1]]`, 1],
    ["a view is no dispatch", (g) => g.transpose().idx`[::-1, 1:][None]`, 0],
  ])("%s", async (_, call, dispatches) => {
    const [g, i] = [grid(3, 4), ints(2, 0)];
    expect(await deviceCalls(() => call(g, i))).toMatchObject({ dispatches, readBacks: 0 });
  });

  it.each([
    ["a scalar through a computed mask", (g) => g.at`a[a > 1]`.assign(9), [0, 1, 9, 9]],
    ["a scalar through a stored mask", (g) => g.at`[${gpu.upload([true, false])}]`.assignAdd(5), [5, 6, 2, 3]],
    ["a scatter", (g) => g.at`[${ints(1, 1)}]`.assign(ints(7, 8)), [0, 1, 7, 8]],
  ])("%s reads nothing back", async (_, write, expected) => {
    const g = grid(2, 2);
    expect(await deviceCalls(() => write(g))).toMatchObject({ readBacks: 0 });
    expect((await valuesOf(g)).flat()).toEqual(expected);
  });

  it("a mask reads back only its count", async () => {
    const g = grid(1000, 1000);
    const { readBacks, bytesRead } = await deviceCalls(() => g.idx`a[a % 2 == 0]`);
    expect(readBacks).toBe(1);
    expect(bytesRead).toBeLessThanOrEqual(256);
  });
});

describeGpu("a call submits once, and once more for each read-back, in one error scope", () => {
  it.each([
    ["a gather", 0, ({ g, i }) => g.idx`[${i}]`],
    ["a mask", 1, ({ g }) => g.idx`a[a > 5]`],
    ["a write into a copy, whose repeats are sorted", 0, ({ g, i }) => g.at`[${i}]`.div(2)],
    ["a gradient", 0, ({ g, i }) => g.at`[${i}, 0]`.vjp(i)],
    ["softmax", 0, ({ f }) => gpu.nd("e = np.exp(f - f.max(1, keepdims=True)); e / e.sum(1, keepdims=True)", { f })],
    [
      "scalars that stay on the device",
      0,
      (all) => gpu.nd("f[i[0], f[1].argmax()] + np.array([f[0, 0], f.mean()])", all),
    ],
    ["a sort and a running sum", 0, ({ f }) => gpu.nd`np.sort(${f}).cumsum(1)`],
    ["a write through a mask of one axis", 0, ({ f }) => gpu.nd`${f}[:, ${f}[0] > 3] *= 2`],
    ["a check of a function's argument", 0, ({ g, i }) => gpu.nd`${g}[0, :2] ** ${i}`],
    ["a size that the host has", 0, ({ f }) => gpu.nd("f[:k[0]] + 1", { f, k: [2] })],
    [
      "a size, however often it is used",
      1,
      (all) => gpu.nd("n = i[0]; f[:n] + f[-n:] * np.ones((n, 1), np.float32)", all),
    ],
    ["a branch", 1, ({ f }) => gpu.nd("f + 1 if f.any() else f", { f })],
    ["two masks, one after the other", 2, ({ f }) => gpu.nd("p = f[f[:, 0] > 8]; p[p > 20]", { f })],
  ])("%s", async (_, readBacks, call) => {
    const tensors = { g: grid(8, 8), i: ints(3, 3), f: gpu.upload(arange(64).reshape([8, 8]).astype("float32")) };
    const calls = await deviceCalls(() => call(tensors));
    expect(calls).toMatchObject({ submits: 1 + readBacks, readBacks, scopes: 1, blockingPipelines: 0 });
    expect(calls.bytesRead).toBeLessThanOrEqual(2048);
  });

  it("and elements that are needed together come back together", async () => {
    const [g, i] = [grid(8, 8), ints(3, 5)];
    expect(await deviceCalls(() => g.idx`[${i}[0]:${i}[1]][:, [0]]`)).toMatchObject({ submits: 2, readBacks: 2 });
  });
});

describeGpu("repeats", () => {
  const swaps = /atomicCompareExchange/;

  it.each(["uint8", "float16", "float32", "int64"])(
    "need no compare-and-swap in %s where there are none",
    async (dtype) => {
      const [g, m] = [gpu.zeros([4, 5, 2], dtype), gpu.upload([true, false, true, true])];
      const { code } = await deviceCalls(async () => {
        await g.at`[::2, 1:]`.assignAdd(3);
        await g.at`[${m}]`.assignMul(2);
      });
      expect(code).toMatch(/fn visit/);
      expect(code).not.toMatch(swaps);
      expect((await valuesOf(g.idx`[:, :2, 0]`)).flat().map(Number)).toEqual([0, 6, 0, 0, 0, 6, 0, 0]);
    },
  );

  it.each([
    ["set", (selection, value) => selection.assign(value)],
    ["sub", (selection, value) => selection.assignSub(value)],
  ])("of %s are resolved by rows: only the last dispatch has a thread for each few elements", async (_, write) => {
    const [g, value] = [gpu.zeros([3, 5000], "float32"), gpu.upload(arange(20_000).reshape([4, 5000]))];
    const { threads, code } = await deviceCalls(() => write(g.at`[${[2, 0, 2, 2]}]`, value));
    expect(new Set(threads.slice(0, -1))).toEqual(new Set([64]));
    expect(code).not.toMatch(swaps);
  });

  it.each(["int32", "int64"])("of a sum of %s take one dispatch", async (dtype) => {
    const counts = gpu.zeros(2, dtype);
    expect(await deviceCalls(() => gpu.nd`np.add.at(${counts}, [1, 1, 0], -1)`)).toMatchObject({ dispatches: 1 });
    expect((await valuesOf(counts)).map(Number)).toEqual([-1, -2]);
  });
});

describeGpu("pipelines", () => {
  it.each([
    ["a gather", (g, n) => g.idx`[${n % 3}:, ${gpu.upload(arange(n))}]`],
    ["a mask", (g, n) => g.idx`a[a > ${n}]`],
    ["a write", (g, n) => g.at`[${gpu.upload(arange(n))}]`.assignAdd(n)],
  ])("of %s are compiled once for all sizes and values", async (_, call) => {
    const atSize = (n) => valuesOf(call(grid(n + 3, n + 20), n));
    expect((await deviceCalls(() => atSize(20))).pipelines).toBeGreaterThan(0);
    expect((await deviceCalls(() => Promise.all([21, 25, 32, 37].map(atSize)))).pipelines).toBe(0);
  });
});

describeGpu("live buffers do not grow", () => {
  const discard = async (pending) => (await pending).dispose();

  it.each([
    ["gathers", 1000, ({ g }, n) => discard(g.idx`[${[n % 8, 0]}]`)],
    ["writes in place", 1000, ({ g, i }) => g.at`[${i}]`.assignAdd(1)],
    ["steps of a variable", 200, ({ v, i }) => v.scatterUpdate(i, [[1], [2]])],
    ["masks", 200, ({ g }) => discard(g.idx`a[a > 5]`)],
    ["reads", 200, ({ g }) => g.read()],
    ["uploads", 200, (_, n) => discard(gpu.upload(arange(1 + (n % 5))))],
    ["gradients", 100, async ({ g, i }) => Object.values(await g.at`[${i}]`.vjpUpdate("set", g, [8])).map(discard)],
    ["programs", 100, ({ g }) => discard(gpu.nd`np.sort(${g}[${g}.sum(1) > 99]).cumsum(0) - ${g}.max()`)],
    ["programs that fail half way", 100, ({ g }) => expect(gpu.nd`y = ${g}.cumsum(); y, y + y[:2]`).rejects.toThrow()],
    ["refused calls", 200, ({ g }) => expect(g.at`[${[0, 8]}]`.add(1)).rejects.toThrow("out of bounds")],
  ])("over %s, %i times", async (_, count, call) => {
    const tensors = { g: grid(8, 8), i: ints(3, 3), v: new Variable(gpu.upload(zeros([8, 1], "float32"))) };
    const repeat = async (times) => {
      for (let n = 0; n < times; n++) await call(tensors, n);
      await tensors.g.read();
      await discard(tensors.v.readValue().then(async (value) => (await value.read(), value)));
    };
    await repeat(20);
    expect((await deviceCalls(() => repeat(count))).growth).toBeLessThanOrEqual(0);
  });

  it("and a long program holds only the temporaries that it still needs", async () => {
    const x = gpu.zeros(2 ** 16, "int32");
    const { bytesMade } = await deviceCalls(() => gpu.nd(`${"x = x.cumsum(dtype=np.int32);".repeat(30)} x`, { x }));
    expect(bytesMade).toBeLessThan(4 * x.buffer.size);
  });

  it("and temporaries come from a pool, so a repeated write in place makes none", async () => {
    const g = grid(8, 8);
    const write = () => g.at`[${[3, 3]}, :2]`.assign([[1], [2]]);
    await write();
    expect(await deviceCalls(write)).toMatchObject({ created: 0 });
  });
});
