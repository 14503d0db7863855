import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { booleanMask, gather, gatherNd, Variable } from "../../src/tf/index.js";
import { expectError, itemsOf } from "../support/expect.js";
import { product, range, ravel, unravel } from "../support/grid.js";

const shape = [2, 3, 4, 2];
const x = arange(48).reshape(shape);
const indicesOf = (sizes) =>
  tensor(
    Int32Array.from(range(product(sizes)), (n) => ((n * n + (n >> 1)) % 4) - 2),
    { shape: sizes },
  );

/** Expects each element of `result` to come from the coordinates of `x` that `source` gives. */
function expectFrom(result, sizes, source) {
  const position = (n) =>
    ravel(
      source(unravel(n, sizes)).map((i, axis) => (i < 0 ? i + shape[axis] : i)),
      shape,
    );
  expect([result.shape, itemsOf(result)]).toEqual([sizes, range(product(sizes)).map(position)]);
}

describe.each([0, 1, 2])("with batchDims %i", (batchDims) => {
  describe.each([[[]], [[5]], [[2, 3]], [[0]]])("and points of shape %j", (points) => {
    const outer = [...shape.slice(0, batchDims), ...points];

    it.each([undefined, 2, 3, -1, -2])("gather follows its formula on axis %s", (given) => {
      const axis = ((given ?? batchDims) + 4) % 4;
      const indices = indicesOf(outer);
      const end = axis + points.length;
      expectFrom(gather(x, indices, { axis: given, batchDims }), shape.toSpliced(axis, 1, ...points), (at) =>
        at.toSpliced(
          axis,
          points.length,
          indices.data[ravel([...at.slice(0, batchDims), ...at.slice(axis, end)], outer)],
        ),
      );
    });

    it.each([0, 1, 2])("gatherNd follows its formula for K = %i", (k) => {
      const indices = indicesOf([...outer, k]);
      expectFrom(gatherNd(x, indices, { batchDims }), [...outer, ...shape.slice(batchDims + k)], (at) =>
        at.toSpliced(batchDims, points.length, ...range(k).map((j) => indices.data[ravel(at, outer) * k + j])),
      );
    });
  });
});

it.each([1, -3])("booleanMask covers the axes from %i on", (axis) => {
  const mask = tensor(range(12).map((n) => n % 5 === 1)).reshape([3, 4]);
  expectFrom(booleanMask(x, mask, { axis }), [2, 3, 2], ([i, n, j]) => [i, ...unravel(5 * n + 1, [3, 4]), j]);
});

it("booleanMask may keep nothing", () => {
  expect(booleanMask(x, [false, false]).shape).toEqual([0, 3, 4, 2]);
});

it.each([
  ["clip", [7, 5]],
  ["wrap", [6, 7]],
  ["fill", [0, 0]],
])("bounds may be %s, on lists and variables", (bounds, expected) => {
  expect(gather([5, 6, 7], new Variable([4, -4], { dtype: "int32" }), { bounds }).toArray()).toEqual(expected);
  expect(gatherNd(new Variable([5, 6, 7]), [[4], [-4]], { bounds }).toArray()).toEqual(expected);
});

it.each([
  ["a bad index", () => gather(x, [2]), "out-of-bounds"],
  ["float indices", () => gather(x, tensor([0])), "index-type"],
  ["a mask of integers", () => booleanMask(x, new Uint8Array(2)), "index-type"],
  ["a missing axis", () => gather(x, [0], { axis: -5 }), ["value", "out-of-bounds"]],
  ["an axis among the batch axes", () => gather(x, [0, 0], { axis: 0, batchDims: 1 }), "too-many-indices"],
])("refuses %s", (_, call, code) => {
  expectError(call, code);
});

it.each([
  ["gather's batch", () => gather(x, indicesOf([1, 5]), { batchDims: 1 }), "broadcast", /\[1, 5\]/],
  ["gatherNd's batch", () => gatherNd(x, indicesOf([3, 1]), { batchDims: 1 }), "broadcast", /\[3, 1\]/],
  ["too many coordinates", () => gatherNd(x, indicesOf([1, 5])), "too-many-indices", /\[1, 5\]/],
  ["a mask", () => booleanMask(x, [true, false, true]), "mask-shape", /\[3\]/],
])("names both shapes for %s", (_, call, code, other) => {
  const { message } = expectError(call, code);
  expect(message).toContain("[2, 3, 4, 2]");
  expect(message).toMatch(other);
});
