/** Each front door, with all of its tensors on the device, against the same call on the CPU. */
import { expect, it } from "vitest";
import { arange, putAlongAxis, takeAlongAxis, tensor, zeros } from "../../src/api/index.js";
import * as tf from "../../src/tf/index.js";
import { describeGpu, expectAsOnCpu, expectRejection, gpu, valuesOf } from "../support/gpu.js";

const ints = (values) => tensor(values, { dtype: "int32" });
const TENSORS = {
  a: arange(1, 13).reshape([3, 4]),
  rows: ints([2, 0, 2]),
  points: tensor(Int32Array.of(2, 1, 0, 3, 2, 1), { shape: [3, 2] }),
  x: ints([2, -3, 5]),
  m: tensor([true, false, true]),
};
const asOnCpu = (_, call) => expectAsOnCpu(TENSORS, call);

describeGpu("ndidx", () => {
  it.each([
    ["transpose", ({ a, rows }) => a.transpose().idx`[${rows}, ::-1]`],
    ["oindex", ({ a, rows }) => a.oindex`[${rows}, ${rows}]`],
    ["vindex", ({ a, rows }) => a.vindex`[:, ${rows}]`],
    ["get", ({ a, m }) => a.at`[${m}]`.get()],
    ["a 0-d index", async ({ a, rows }) => a.idx`[${await rows.idx`[0]`}]`],
    ["a 0-d slice bound", async ({ a, rows }) => a.idx`[:${await rows.idx`[0]`}]`],
    ["a write that leaves its tensor alone", async ({ a, rows }) => [await a.at`[${rows}]`.add(1), a]],
    ["a write through a view", async ({ a }) => [await (await a.idx`[::-1, 1]`).at`[:2]`.assign(0), a]],
    ["an array written through a mask", ({ a }) => a.at`a[a % 4 == 0]`.assign([-1, -2, -3])],
    ["takeAlongAxis", ({ a, points }) => takeAlongAxis(a, points, 1)],
    ["takeAlongAxis, flat", ({ a, rows }) => takeAlongAxis(a.transpose(), rows, null)],
    ["putAlongAxis", ({ a, points }) => putAlongAxis(a, points, [7, 8], 1)],
    ["putAlongAxis, flat", ({ a, rows, x }) => putAlongAxis(a.transpose(), rows, x, null)],
    ["a sparse gradient made dense", async ({ a, rows }) => (await a.at`[${rows}]`.vjp(a, { sparse: true })).toDense()],
  ])("%s", asOnCpu);
});

describeGpu("a target that is also an operand is read as it was", () => {
  it.each([
    ["a shifted value", async ({ a }) => a.at`[1:]`.assignAdd(await a.idx`[:-1]`)],
    ["a reversed value", ({ a }) => a.at`[::-1]`.assign(a)],
    ["an index", ({ a }) => a.at`a[a[::-1]]`.assignAdd(1)],
    ["a mask of neighbours", ({ a }) => a.at`a[1:][a[:-1] >= 0]`.assign(-1)],
    ["`out`", ({ a }) => a.idx("a[a[::-1]]", {}, { out: a })],
  ])("%s", (_, call) => expectAsOnCpu({ a: arange(20_000) }, call));
});

describeGpu("`out`", () => {
  it.each(["[rows]", "[::-1]", "[rows >= 0]"])("is filled by %s, and nothing between its elements", (source) =>
    expectAsOnCpu({ ...TENSORS, room: zeros([4, 7], "int32") }, async ({ a, rows, room }) => {
      const out = (await room.idx`[:, 1::2]`).transpose();
      expect(await a.idx(source, { rows }, { out })).toBe(out);
      return room;
    }),
  );

  it.each([
    ["another shape", () => gpu.upload(zeros([3], "int32"))],
    ["another dtype", () => gpu.upload(zeros([2], "float32"))],
    ["a tensor on the host", () => zeros([2], "int32")],
  ])("is not %s", (_, make) =>
    expectRejection(() => gpu.upload(arange(4)).idx("[[0, 1]]", {}, { out: make() }), "value"),
  );
});

describeGpu("ndidx/tf", () => {
  it.each([
    ["stridedSlice", ({ a }) => tf.stridedSlice(a, [0, 3], [0, 0], [1, -2], { endMask: 1 })],
    ["stridedSliceGrad", ({ x }) => tf.stridedSliceGrad([6], [5], [0], [-2], x)],
    ["slice", ({ a }) => tf.slice(a, [1, 1], [-1, 2])],
    ["gather", ({ a, rows }) => tf.gather(a, rows, { axis: 1 })],
    ["gather with batchDims", ({ a, points }) => tf.gather(a, points, { batchDims: 1 })],
    ["gather with bounds", ({ a, x }) => tf.gather(a, x, { bounds: "fill", fill: -1 })],
    ["gatherNd", ({ a, points }) => tf.gatherNd(a, points)],
    ["booleanMask", ({ a, m }) => tf.booleanMask(a, m)],
    ["booleanMaskUpdate", ({ a, m }) => tf.booleanMaskUpdate(a, m, [9, 8, 7, 6])],
    ["scatterNd", ({ points, x }) => tf.scatterNd(points, x, [3, 4])],
    ...["Update", "Add", "Sub", "Mul", "Div", "Min", "Max"].map((op) => [
      `tensorScatter${op}`,
      async ({ a, points, x }) => [await tf[`tensorScatter${op}`](a, points, x), a],
    ]),
    ["IndexedSlices", ({ a, rows }) => new tf.IndexedSlices(a, rows, [5, 4]).toDense()],
    ["sparseMask", ({ a, rows }) => tf.sparseMask(new tf.IndexedSlices(a, rows, [5, 4]), [2])],
  ])("%s", asOnCpu);
});

describeGpu("a Variable", () => {
  it.each([
    ["idx", (v, { rows }) => v.idx`[${rows}]`],
    ["at", (v, { rows }) => v.at`[${rows}]`.assignAdd(1)],
    ["sparseRead", (v, { rows }) => v.sparseRead(rows)],
    ["gatherNd", (v, { points }) => v.gatherNd(points)],
    ["readValue is a snapshot", async (v, { a }) => [await v.readValue(), await v.assignAdd(a)]],
    ["assign of another shape", (v, { x }) => v.assign(x, { validateShape: false })],
    ["scatterUpdate", (v, { rows, a }) => v.scatterUpdate(rows, a)],
    ["scatterSub of slices", (v, { rows, a }) => v.scatterSub(new tf.IndexedSlices(a, rows))],
    ["batchScatterUpdate", (v, { points }) => v.batchScatterUpdate(points, points)],
    ["scatterNdMul", (v, { points, x }) => v.scatterNdMul(points, x)],
  ])("%s", (_, call) =>
    expectAsOnCpu(TENSORS, async (tensors) => [await call(new tf.Variable(tensors.a), tensors), tensors.a]),
  );

  it("counts up to its limit", async () => {
    const counter = new tf.Variable(gpu.upload(ints(1)));
    expect(await valuesOf(counter.countUpTo(2))).toBe(1);
    await expectRejection(() => counter.countUpTo(2), "out-of-bounds");
    expect(await valuesOf(counter.readValue())).toBe(2);
  });
});
