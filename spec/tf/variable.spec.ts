import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { IndexedSlices, Variable } from "../../src/tf/index.js";
import { expectError, itemsOf } from "../support/expect.js";

const grid = () => new Variable(arange(6).reshape([2, 3]));
const held = (v) => itemsOf(v.readValue());

describe("a variable", () => {
  it("takes a name and a dtype", () => {
    const { name, dtype, shape } = new Variable([[1, 2]], { name: "w", dtype: "float16" });
    expect([name, dtype, shape]).toEqual(["w", "float16", [1, 2]]);
  });

  it("shares nothing with its initial value, an assigned one or a snapshot", () => {
    const [initial, assigned] = [arange(2), arange(3)];
    const v = new Variable(initial);
    const snapshots = [v.readValue(), v.sparseRead(1), v.gatherNd([1])];
    v.assignAdd([5, 5]).assign(assigned, { validateShape: false }).assignSub([1, 1, 1]);
    expect([initial, assigned, ...snapshots].map((t) => t.toArray())).toEqual([[0, 1], [0, 1, 2], [0, 1], 1, 1]);
    expect([v.shape, held(v)]).toEqual([[3], [-1, 0, 1]]);
  });

  it("is read and written through an index", () => {
    const v = grid();
    expect(v.at`[:, 0]`.assignAdd(10)).toBe(v);
    expect(v.idx`a[a > 4]`.toArray()).toEqual([10, 13, 5]);
    expect(v.sparseRead([[-1]]).toArray()).toEqual([[[13, 4, 5]]]);
  });

  it("keeps its dtype when it takes another shape", () => {
    const v = grid().assign(tensor([1.5]), { validateShape: false });
    expect([v.dtype, held(v)]).toEqual(["int32", [1]]);
  });

  it("may be its own update", () => {
    const v = grid();
    expect(held(v.scatterUpdate([1, 0], v))).toEqual([3, 4, 5, 0, 1, 2]);
  });

  it("scatters within each batch, and the last repeat wins", () => {
    const [indices, updates] = [
      [
        [2, 2],
        [0, -1],
      ],
      [
        [6, 7],
        [8, 9],
      ],
    ];
    expect(held(grid().batchScatterUpdate(indices, updates))).toEqual([0, 1, 7, 8, 4, 9]);
    expect(held(grid().batchScatterUpdate(new IndexedSlices(updates, indices)))).toEqual([0, 1, 7, 8, 4, 9]);
  });

  it.each([
    ["a value of another shape", (v) => v.assign([7, 8, 9]), "broadcast"],
    ["a value that it cannot hold", (v) => v.assign([2 ** 31], { validateShape: false }), "value"],
    ["a bad last row", (v) => v.scatterUpdate([0, 2], 9), "out-of-bounds"],
    ["a batch of another size", (v) => v.batchScatterUpdate([[0]], [[9]]), "broadcast"],
    ["counting, as it is no scalar", (v) => v.countUpTo(9), "value"],
  ])("refuses %s and stays as it was", (_, call, code) => {
    const v = grid();
    expectError(() => call(v), code);
    expect([v.shape, held(v)]).toEqual([
      [2, 3],
      [0, 1, 2, 3, 4, 5],
    ]);
  });
});

it.each([
  ["int32", 0, 1, 2, 2],
  ["int64", 2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n, 2n ** 53n + 2n],
  ["uint8", 253, 254, 255, 1000],
])(
  "countUpTo on %s gives the old values, and neither passes its limit nor wraps",
  (dtype, first, second, last, limit) => {
    const v = new Variable(first, { dtype });
    expect([v.countUpTo(limit), v.countUpTo(limit)].map((old) => old.toArray())).toEqual([first, second]);
    expectError(() => v.countUpTo(limit), ["out-of-bounds", ...(limit > last ? ["value"] : [])]);
    expect(held(v)).toEqual([last]);
  },
);
