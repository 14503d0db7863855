/** Stores through indices, which have to go point by point since two may be to one place. */
import { expect, it } from "vitest";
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
