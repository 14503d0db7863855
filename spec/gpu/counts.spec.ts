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

  it("and temporaries come from a pool, so a repeated write in place makes none", async () => {
    const g = grid(8, 8);
    const write = () => g.at`[${[3, 3]}, :2]`.assign([[1], [2]]);
    await write();
    expect(await deviceCalls(write)).toMatchObject({ created: 0 });
  });
});
