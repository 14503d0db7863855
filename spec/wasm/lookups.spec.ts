/** Stores through indices, which have to go point by point since two may be to one place. */
import { expect, it } from "vitest";
import { PARAMETERS } from "../../runtime/stager/scratch.js";
import { tensor, zeros } from "../../src/api/index.js";
import { range } from "../support/grid.js";
import { stageAll, watched } from "../support/wasm.js";

it("an update through indices and then a mask goes by each point's own bit of the mask", () => {
  stageAll();
  const i = Int32Array.from(range(37), (k) => k % 5);
  const m = range(37).map((k) => k % 3 === 1);
  const a = zeros([5], "int32");
  const { calls } = watched(() => a.at("a[i][m]", { i, m: tensor(m) }).assignAdd(1));
  expect(calls).toBeGreaterThan(0);
  expect(a.toArray()).toEqual(range(5).map((place) => m.filter((isTrue, k) => isTrue && i[k] === place).length));
});

it("an update that drops stray indices stores nothing to an array with no rows", () => {
  stageAll();
  const [i, data] = [Int32Array.of(0, 5, -1), new Float32Array(64)];
  const update = (rows) =>
    tensor({ data: data.subarray(0, 64 * rows), dtype: "float32", shape: [rows, 64] })
      .at("a[i]", { i })
      .assignAdd(1, { bounds: "fill" });
  expect(watched(() => update(1)).calls).toBeGreaterThan(0);
  update(0);
  expect([...data]).toEqual(range(64).map(() => 2));
});

it("an update that drops a stray integer stores nothing to an array with no rows", () => {
  stageAll();
  const update = (rows) =>
    zeros([rows, 64])
      .at("a[k, j]", { k: 0, j: [3, 70] })
      .assignAdd(1, { bounds: "fill" });
  expect(watched(() => update(1)).calls).toBeGreaterThan(0);
  expect(update(0).shape).toEqual([0, 64]);
});

it("an update that drops a stray integer stores nothing through a mask with no true element", () => {
  stageAll();
  const update = (m) =>
    zeros([2, 3, 4])
      .at("a[m][k][:, j]", { m, k: 0, j: [1, 9] })
      .assignAdd(1, { bounds: "fill" })
      .toTypedArray();
  const { result, calls } = watched(() => update([false, true]));
  expect([calls > 0, ...range(24).filter((k) => result[k])]).toEqual([true, 13, 17, 21]);
  const none = watched(() => update([false, false]));
  expect([none.result.every((item) => item === 0), none.calls]).toEqual([true, 1]);
});

it.each([1, 1000])(
  "an update that drops stray indices stores nothing to an empty slice past the end, with short runs below %i bytes",
  (shortRun) => {
    stageAll({ shortRun });
    const a = zeros([2, 64]);
    const { calls } = watched(() => a.at("a[7:][i]", { i: [0, -1] }).assignAdd(1, { bounds: "fill" }));
    expect([calls > 0, a.data.every((item) => item === 0)]).toEqual([true, true]);
  },
);

it("every kernel adds each value of a list that names one place throughout", () => {
  stageAll();
  // Each step is a layout. There are more than a job may have kernels for, so the last ones get its general kernel.
  for (const step of range(33)
    .map((k) => k - 16)
    .filter(Boolean)) {
    const [a, value] = [zeros([1, 3]), tensor(new Float64Array(64).fill(1)).idx`[::${step}][:4]`];
    expect(watched(() => a.at("a[:, [1, 1, 1, 1]]").assignAdd(value, { bounds: "clip" })).calls).toBeGreaterThan(0);
    expect(a.toArray()).toEqual([[0, 4, 0]]);
  }
});

it("the last store in C order wins where rows are listed along the inner loop, and columns looked up along both", () => {
  // The whole array does not fit the scratch memory, but one row does.
  stageAll({ cacheBytes: 8, scratchBytes: PARAMETERS + 5000, run: 0, tile: 0 });
  const a = zeros([500, 4]);
  const bindings = { i: Int32Array.of(7, 7), j: tensor(Int32Array.of(0, 1, 1, 0)).reshape(2, 2) };
  const { calls } = watched(() =>
    a.at("a[i, j]", bindings).assign([
      [1, 2],
      [3, 4],
    ]),
  );
  expect(calls).toBeGreaterThan(4);
  expect(a.idx`[7]`.toArray()).toEqual([4, 3, 0, 0]);
});
