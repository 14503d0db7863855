import { describe, expect, it } from "vitest";
import { arange, compile, tensor, zeros } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { range } from "../support/grid.js";

const ints = (values) => tensor(values, { dtype: "int32" });

describe("out", () => {
  it.each([
    ["idx", (t, options) => t.idx("[::-1]", {}, options)],
    ["oindex", (t, options) => t.oindex("[[2, 1, 0]]", {}, options)],
    ["vindex", (t, options) => t.vindex("[[2, 1, 0]]", {}, options)],
    ["get", (t, options) => t.at`[${[2, 1, 0]}]`.get(options)],
    ["a compiled source", (t, options) => compile("t[2 - t]")({ t }, options)],
  ])("is filled and returned by %s", (_, read) => {
    const out = zeros([3], "int32");
    expect(read(arange(3), { out })).toBe(out);
    expect(out.toArray()).toEqual([2, 1, 0]);
  });

  describe.each([6, 40_000])("of %i elements may be", (size) => {
    const reversed = range(size).reverse().join();

    it.each(["[::-1]", "[ids]", "a[::-1][a >= 0]"])("the source of %s", (source) => {
      const t = arange(size);
      t.idx(source, { ids: arange(size - 1, -1, -1) }, { out: t });
      expect(t.data.join()).toBe(reversed);
    });

    it("the index array", () => {
      const ids = arange(size);
      arange(size).idx("[ids[::-1]]", { ids }, { out: ids });
      expect(ids.data.join()).toBe(reversed);
    });

    it("another TypedArray over the source's buffer", () => {
      const { data } = arange(size);
      tensor(data.subarray(0, -1)).idx("[arange(n)]", { n: size - 1 }, { out: tensor(data.subarray(1)) });
      expect(data.join()).toBe([0, ...range(size - 1)].join());
    });
  });

  it.each([
    ["another size", zeros([3], "int32")],
    ["another rank", zeros([1, 2], "int32")],
    ["another dtype", zeros([2], "uint32")],
    ["no tensor at all", "out"],
  ])("is refused with %s", (_, out) => {
    for (const source of ["[:2]", "[[0, 1]]", "a[a < 2]"])
      expectError(() => arange(4).idx(source, {}, { out }), "value");
  });

  it.each([
    ["[[1, 2, 9]]", "out-of-bounds"],
    ["[[1, 2, 3, 9]][:3]", "out-of-bounds"],
    ["a[a[1:4] * 2]", "out-of-bounds"],
    ["a[a > 0]", "value"],
    ["a[a > 2]", "value"],
  ])("is untouched after %s fails", (source, code) => {
    const out = ints([7, 7, 7]);
    expectError(() => arange(5).idx(source, {}, { out }), code);
    expect(out.toArray()).toEqual([7, 7, 7]);
  });
});

describe("bounds", () => {
  const t = ints([10, 11, 12]);
  const ids = [-7, -4, -3, -1, 2, 3, 7];

  describe.each([
    ["clip", [10, 10, 10, 12, 12, 12, 12], [12, 10]],
    ["wrap", [12, 12, 10, 12, 12, 10, 11], [11, 11]],
    ["fill", [0, 0, 10, 12, 12, 0, 0], [0, 0]],
  ])("%s", (bounds, values, extremes) => {
    it("acts after a negative index was counted from the end", () => {
      expect(t.idx("[ids]", { ids }, { bounds }).toArray()).toEqual(values);
    });

    it("acts on a lone integer too", () => {
      expect(ids.map((i) => t.at`[${i}]`.get({ bounds }).item())).toEqual(values);
    });

    it("sees every bit of a 64-bit index", () => {
      expect(t.at`[${[2n ** 63n - 1n, -(2n ** 63n)]}]`.get({ bounds }).toArray()).toEqual(extremes);
    });

    it("leaves slices and masks as they are", () => {
      expect(t.at`[1:9]`.get({ bounds }).toArray()).toEqual([11, 12]);
      expectError(() => t.at`[[True, False]]`.get({ bounds }), "mask-shape");
    });
  });

  it("holds an index against the view's axis, not against the buffer", () => {
    expect(arange(10).at`[2:5][[3, -4]]`.get({ bounds: "clip" }).toArray()).toEqual([4, 2]);
  });

  it("has nothing to clip or wrap to on an empty axis", () => {
    for (const bounds of ["clip", "wrap"]) expectError(() => arange(0).at`[[0]]`.get({ bounds }), "out-of-bounds");
    expect(arange(0).at`[[0]]`.get({ bounds: "fill", fill: 4 }).toArray()).toEqual([4]);
  });

  it("is one of four words", () => {
    expectError(() => t.at`[[0]]`.get({ bounds: "clamp" }), "value");
  });
});

describe("fill", () => {
  const filled = (dtype, fill) => zeros([1], dtype).at`[[1]]`.get({ bounds: "fill", fill }).item();

  it.each([
    ["bool", true, true],
    ["int8", -128, -128],
    ["int64", -1, -1n],
    ["uint64", 2n ** 64n - 1n, 2n ** 64n - 1n],
    ["float16", 0.1, 0.0999755859375],
    ["float32", NaN, NaN],
    ["float64", -0, -0],
    ["complex64", { re: 1, im: -2 }, { re: 1, im: -2 }],
    ["complex128", 3, { re: 3, im: 0 }],
    ["object", "<pad>", "<pad>"],
  ])("becomes an item of %s", (dtype, fill, item) => {
    expect(filled(dtype, fill)).toEqual(item);
  });

  it.each([
    ["uint8", -1],
    ["int8", 128],
    ["int32", NaN],
    ["float32", "0"],
  ])("is refused where %s cannot hold %s", (dtype, fill) => {
    expectError(() => filled(dtype, fill), "value");
  });

  it("stands in for an index past a new axis too", () => {
    const options = { bounds: "fill", fill: -1 };
    expect(arange(2).idx("[None][1]", {}, options).toArray()).toEqual([-1, -1]);
    expect(arange(2).idx("[:, None][0, [0, 1]]", {}, options).toArray()).toEqual([0, -1]);
  });

  it("pads rows that are cut at their own lengths", () => {
    const source = "[arange(2)[:, None], where(arange(3) < lengths[:, None], arange(3), 3)]";
    const rows = arange(6)
      .reshape([2, 3])
      .idx(source, { lengths: [1, 2] }, { bounds: "fill", fill: -1 });
    expect(rows.toArray()).toEqual([
      [0, -1, -1],
      [3, 4, -1],
    ]);
  });
});
