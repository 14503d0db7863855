import { describe, expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import * as tf from "../../src/tf/index.js";
import { expectError, itemsOf } from "../support/expect.js";
import { product, range } from "../support/grid.js";
import { OPS, writtenItems } from "../support/writes.js";

const items = [40, 3, -50, 7, 90, 1];
const grid = () => tensor(items).reshape([3, 2]);

/** A name, indices into the grid, the shape of the updates, and the positions that they go to. */
const POINTS = [
  [
    "elements",
    [
      [2, 1],
      [0, 0],
      [-1, -1],
    ],
    [3],
    [5, 0, 5],
  ],
  ["rows", [[[1]], [[1]]], [2, 1, 2], [2, 3, 2, 3]],
  ["one element", [1, 0], [], [2]],
  ["the whole, as K = 0", zeros([2, 0], "int32"), [2, 3, 2], [...range(6), ...range(6)]],
  ["nothing", zeros([0, 1], "int32"), [0, 2], []],
];
const ROWS = [
  ["a row", -1, [2], [4, 5]],
  ["a matrix of rows", [[2], [0], [2]], [3, 1, 2], [4, 5, 0, 1, 4, 5]],
  ["no rows", [], [0, 2], []],
];

/** Updates of `shape`, and what they leave of `before`. */
function outcome(op, shape, positions, before = items) {
  const values = range(product(shape)).map((n) => 5 - 3 * n);
  return [
    tensor(Float64Array.from(values), { shape }),
    writtenItems("float64", op, before, { shape, positions }, { shape, values }),
  ];
}

describe.each(OPS)("%s", (op) => {
  const name = op === "set" ? "Update" : op[0].toUpperCase() + op.slice(1);

  it.each(POINTS)("scatters %s", (_, indices, shape, positions) => {
    const [updates, expected] = outcome(op, shape, positions);
    const v = new tf.Variable(grid());
    expect(itemsOf(tf[`tensorScatter${name}`](v, indices, updates))).toEqual(expected);
    expect(itemsOf(v.readValue())).toEqual(items);
    expect(v[`scatterNd${name}`](indices, updates)).toBe(v);
    expect(itemsOf(v.readValue())).toEqual(expected);
  });

  it.each(ROWS)("scatters %s of a variable", (_, indices, shape, positions) => {
    const [updates, expected] = outcome(op, shape, positions);
    expect(itemsOf(new tf.Variable(grid())[`scatter${name}`](indices, updates).readValue())).toEqual(expected);
  });

  it("takes IndexedSlices", () => {
    const [updates, expected] = outcome(op, [2, 2], [2, 3, 2, 3]);
    const v = new tf.Variable(grid())[`scatter${name}`](new tf.IndexedSlices(updates, [1, 1]));
    expect(itemsOf(v.readValue())).toEqual(expected);
  });
});

it.each(POINTS)("scatterNd and scatterNdNonAliasingAdd add %s", (_, indices, shape, positions) => {
  const [updates, expected] = outcome("add", shape, positions);
  expect(itemsOf(tf.scatterNdNonAliasingAdd(grid(), indices, updates))).toEqual(expected);
  expect(itemsOf(tf.scatterNd(indices, updates, [3, 2]))).toEqual(expected.map((y, n) => y - items[n]));
});

it("takes a scalar update, and bounds", () => {
  expect(tf.tensorScatterAdd(arange(3), [[0], [3], [0]], 5, { bounds: "fill" }).toArray()).toEqual([10, 1, 2]);
});

it("booleanMaskUpdate broadcasts on any axis, and leaves x alone", () => {
  const x = grid();
  expect(itemsOf(tf.booleanMaskUpdate(x, [true, false, true], [8, 9]))).toEqual([8, 9, -50, 7, 8, 9]);
  const exact = tf.booleanMaskUpdate(x, [false, true], [[4], [5], [6]], { axis: -1, broadcast: false });
  expect(itemsOf(exact)).toEqual([40, 4, -50, 5, 90, 6]);
  expect(itemsOf(x)).toEqual(items);
});

it.each([
  ["tensorScatterUpdate", (v, updates) => tf.tensorScatterUpdate(v, [[0], [1]], updates)],
  ["scatterNd", (_, updates) => tf.scatterNd([[0], [1]], updates, [3, 2])],
  ["booleanMaskUpdate", (v, updates) => tf.booleanMaskUpdate(v, [true, true, false], updates, { broadcast: false })],
  ["scatterAdd", (v, updates) => v.scatterAdd([0, 1], updates)],
  ["scatterNdMax", (v, updates) => v.scatterNdMax([[0], [1]], updates)],
  ["batchScatterUpdate", (v, updates) => v.batchScatterUpdate([0, 1], updates)],
])("%s refuses updates that would only broadcast, and names both shapes", (_, call) => {
  const v = new tf.Variable(grid());
  const { message } = expectError(() => call(v, zeros([1, 2])), "broadcast");
  for (const shape of ["[1, 2]", "[2, 2]"]) expect(message).toContain(shape);
  expect(itemsOf(v.readValue())).toEqual(items);
});

describe("IndexedSlices", () => {
  it("add up repeats when made dense", () => {
    expect(new tf.IndexedSlices([[1], [2], [4]], [2, 0, 2], [4, 1]).toDense().toArray()).toEqual([[2], [0], [5], [0]]);
  });

  it("cannot be made dense without a shape", () => {
    expectError(() => new tf.IndexedSlices([1], [0]).toDense(), "value");
  });

  it("need an index for each row", () => {
    expectError(() => new tf.IndexedSlices([1, 2], [0], [3]), "broadcast");
  });

  it.each([
    [
      [3, 9],
      [0, 0, 2, 0],
    ],
    [[], [0, 0, 2, 5]],
    [
      [2, 3],
      [0, 0, 0, 0],
    ],
  ])("lose the index values %j to sparseMask", (drop, dense) => {
    expect(
      tf
        .sparseMask(new tf.IndexedSlices([1, 2, 4], [3, 2, 3], [4]), drop)
        .toDense()
        .toArray(),
    ).toEqual(dense);
  });
});
