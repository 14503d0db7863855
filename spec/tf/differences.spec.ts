// Where `ndidx/tf` means to differ from TensorFlow, as docs/from-tensorflow.md lists it.
import { expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import * as tf from "../../src/tf/index.js";

it("gives the gradient of a repeated set to the update that wins", () => {
  const { value } = tensor([1, 2, 3]).at`[[0, 0, 2]]`.vjpUpdate("set", [10, 20, 30], [3]);
  expect(value.toArray()).toEqual([0, 10, 30]);
});

it.each(["tensorScatterMax", "tensorScatterMin"])("spreads a NaN update through %s", (name) => {
  expect(tf[name]([1, NaN, 3], [[0], [1]], [NaN, 5]).toArray()).toEqual([NaN, NaN, 3]);
});

it("counts a negative batchDims in the indices' axes, and takes the next axis", () => {
  const x = arange(24).reshape([3, 4, 2]);
  expect(tf.gather(x, [[0], [1], [1]], { batchDims: -1 }).toArray()).toEqual([[[0, 1]], [[10, 11]], [[18, 19]]]);
  expect(tf.gatherNd(x, [[0], [1], [1]], { batchDims: -1 }).shape).toEqual([3, 2]);
});
