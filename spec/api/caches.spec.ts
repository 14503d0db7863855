/** Each spec sends changing operands through one call site, twice over, so that every cache is met warm. */
import { describe, expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { range } from "../support/grid.js";
import { ALL_DTYPES, INTEGER_DTYPES, itemOf, storageOf } from "../support/operands.js";

const twice = (rows) => [...rows, ...rows];
const vector = (dtype, numbers) =>
  tensor({
    data: storageOf(
      dtype,
      numbers.map((n) => itemOf(dtype, n)),
    ),
    dtype,
    shape: [numbers.length],
  });

describe("one call site follows", () => {
  it("the source's shape, rank, strides and offset", () => {
    const flat = arange(12);
    const grid = flat.reshape([3, 4]);
    const sources = [
      flat,
      flat.idx`[3:]`,
      flat.idx`[::-2]`,
      grid,
      grid.transpose(),
      grid.idx`[:, :1]`,
      grid.idx`[:, 1:]`,
    ];
    for (const t of twice([...sources, flat.reshape([4, 3]), flat.reshape([2, 3, 2])])) {
      const rows = t.toArray();
      expect(t.idx`[[-1, 0]]`.toArray()).toEqual([rows.at(-1), rows[0]]);
      expect(t.idx`[:0:-1]`.toArray()).toEqual(rows.slice(1).reverse());
      expect(t.idx`[len(${t}) - 2]`.toArray()).toEqual(rows.at(-2));
    }
  });

  it("the source's dtype, also where two dtypes share a TypedArray", () => {
    for (const dtype of twice(ALL_DTYPES)) {
      const result = vector(dtype, [0, 1, 0]).idx`[[1, 2]]`;
      expect([result.dtype, result.toArray()]).toEqual([dtype, [itemOf(dtype, 1), itemOf(dtype, 0)]]);
    }
  });

  it("the index's dtype", () => {
    for (const dtype of twice([...INTEGER_DTYPES, "bool"])) {
      expect(arange(3).idx`[${vector(dtype, [1, 0, 1])}]`.toArray()).toEqual(dtype === "bool" ? [0, 2] : [1, 0, 1]);
    }
  });

  it("the kind of thing in a hole", () => {
    const holes = [
      [1, 1],
      [true, [[0, 1, 2]]],
      [2n, 2],
      [false, []],
      [null, [[0, 1, 2]]],
      [
        [2, 0],
        [2, 0],
      ],
      [
        [true, false, true],
        [0, 2],
      ],
      [[[1]], [[1]]],
      [arange(3).idx`[::-1]`, [2, 1, 0]],
      [1.5, "index-type"],
      [3, "out-of-bounds"],
    ];
    const read = (hole) => arange(3).idx`[${hole}]`.toArray();
    for (const [hole, expected] of twice(holes)) {
      if (typeof expected === "string") expectError(() => read(hole), expected);
      else expect(read(hole)).toEqual(expected);
    }
  });

  it("a threshold of any kind and size", () => {
    const values = [0, 1, 2, 200, 255];
    for (const limit of twice([1, 1.5, -1, 300, 2 ** 40, 2n, true, NaN, -Infinity, 199])) {
      expect(vector("uint8", values).idx`a[a > ${limit}]`.toArray()).toEqual(values.filter((x) => x > limit));
    }
  });

  it("which axes of the index arrays are broadcast", () => {
    const t = arange(9).reshape([3, 3]);
    const rows = [
      [
        [0, 1],
        [2, 0],
        [2, 3],
      ],
      [[1], [2, 0], [5, 3]],
      [[0, 1], [2], [2, 5]],
      [[], [1], []],
    ];
    for (const [r, c, values] of twice(rows)) expect(t.idx`[${r}, ${c}]`.toArray()).toEqual(values);
    expectError(() => t.idx`[${[0, 1]}, ${[0, 1, 2]}]`, "broadcast");
  });

  it.each([
    ["an array", [0, 1], (ids) => ids],
    ["a TypedArray", Int32Array.of(0, 1), (ids) => ids],
    ["a tensor", Int32Array.of(0, 1), tensor],
  ])("changes made in place to %s of indices", (_, storage, wrap) => {
    const [t, ids] = [arange(5), wrap(storage)];
    const read = () => t.idx`[${ids}]`.toArray();
    for (const index of [3, 4, 0]) {
      storage[1] = index;
      expect(read()).toEqual([0, index]);
    }
    storage[1] = 5;
    expectError(read, "out-of-bounds");
  });

  it("changes made in place to the source and its mask", () => {
    const [t, mask] = [zeros([4]), zeros([4], "bool")];
    for (const i of range(4)) {
      [t.data[i], mask.data[i]] = [i + 1, 1];
      const expected = range(i + 1).map((n) => n + 1);
      expect([t.idx`[${mask}]`.toArray(), t.idx`a[a > 0]`.toArray()]).toEqual([expected, expected]);
    }
  });

  it("whether two holes hold the same tensor", () => {
    const [x, y] = [arange(3), arange(2, -1, -1)];
    for (const other of twice([x, y])) expect(x.idx`[${x} >= ${other}]`.shape).toEqual([other === x ? 3 : 2]);
  });

  it("the options", () => {
    const selection = arange(1, 4).at`[[4]]`;
    const rows = [
      ["clip", 9, 3],
      ["fill", 7, 7],
      ["wrap", 9, 2],
      ["fill", 8, 8],
      ["fill", undefined, 0],
    ];
    for (const [bounds, fill, item] of twice(rows)) {
      expect(selection.get({ bounds, fill }).item()).toBe(item);
      expectError(() => selection.get(), "out-of-bounds");
    }
  });

  it("the mode that it is called in", () => {
    const t = zeros([2, 3, 4]);
    for (const [mode, shape] of twice([
      ["idx", [2, 1]],
      ["oindex", [2, 1, 1]],
      ["vindex", [1, 2]],
    ])) {
      expect(t[mode]`[:, [0], [1]]`.shape).toEqual(shape);
      expect(t[mode]("[:, [0], [1]]").shape).toEqual(shape);
    }
  });
});

describe("the caches", () => {
  it("never hand out one result twice", () => {
    const t = arange(3);
    const read = () => t.idx`[[2, 1]]`;
    read().data.fill(9);
    expect(read().toArray()).toEqual([2, 1]);
  });

  it("tell apart sources that share a kernel, and point at the right one", () => {
    for (const name of twice(["first", "second"])) {
      const { message } = expectError(() => arange(3).idx(`[${name}]`, { [name]: [0, 5] }), "out-of-bounds");
      expect(message).toContain(`${name}[1] is 5`);
    }
  });

  it("stay right past thousands of sources", () => {
    const t = arange(3000);
    expect(twice(range(3000)).filter((i) => t.idx(`[${i}]`).item() !== i)).toEqual([]);
  });
});
