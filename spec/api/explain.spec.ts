import { describe, expect, it } from "vitest";
import { explain, zeros } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";

const NO_MASKS = { beginMask: 0, endMask: 0, ellipsisMask: 0, newAxisMask: 0, shrinkAxisMask: 0 };
const sliceStep = (begin, end, strides, masks, shape) => ({
  op: "StridedSlice",
  begin,
  end,
  strides,
  ...NO_MASKS,
  ...masks,
  shape,
});

describe("the plan", () => {
  it.each([
    ["types", { a: "float32[8,5,4]", idx: "int32[3]" }],
    ["values", { a: zeros([8, 5, 4], "float32"), idx: [0, 3, 1] }],
  ])("of the design's example is the same from %s", (_, operands) => {
    const masks = { beginMask: 8, endMask: 8, ellipsisMask: 2, newAxisMask: 4 };
    expect(explain("a[1:-1:2, ..., tf.newaxis, idx]", operands)).toStrictEqual({
      dtype: "float32",
      shape: [3, 5, 1, 3],
      steps: [
        sliceStep([1, 0, 0, 0], [-1, 0, 0, 0], [2, 1, 1, 1], masks, [3, 5, 1, 4]),
        { op: "Transpose", perm: [3, 0, 1, 2], shape: [4, 3, 5, 1] },
        { op: "GatherNd", indices: ["idx"], shape: [3, 3, 5, 1] },
        { op: "Transpose", perm: [1, 2, 3, 0], shape: [3, 5, 1, 3] },
      ],
    });
  });

  it("of a basic index is one StridedSlice, in TensorFlow's encoding", () => {
    const masks = { beginMask: 48, endMask: 32, ellipsisMask: 8, newAxisMask: 4, shrinkAxisMask: 1 };
    expect(explain("a[1, 2:4, None, ..., :-3:-1, :]", { a: "int8[5,5,5,5,5,5]" }).steps).toEqual([
      sliceStep([1, 2, 0, 0, 0, 0], [2, 4, 0, 0, -3, 0], [1, 1, 1, 1, -1, 1], masks, [2, 1, 5, 5, 2, 5]),
    ]);
  });

  it("keeps integers and bounds as written", () => {
    expect(explain("a[-1, 2:99]", { a: "bool[3,4]" }).steps).toEqual([
      sliceStep([-1, 2], [0, 99], [1, 1], { shrinkAxisMask: 1 }, [2]),
    ]);
  });

  it.each([
    [31, 2 ** 31 - 1, 2 ** 31],
    [32, 2 ** 32 - 1, 2 ** 32],
    [52, 2 ** 52 - 1, 2 ** 52],
    [54, "18014398509481983", "18014398509481984"],
    [63, "9223372036854775807", "9223372036854775808"],
  ])("keeps its masks right with %i new axes", (count, newAxisMask, shrinkAxisMask) => {
    const [step] = explain(`a[${"None, ".repeat(count)}0]`, { a: "int8[2]" }).steps;
    expect(step).toMatchObject({ ...NO_MASKS, newAxisMask, shrinkAxisMask });
  });

  it("of a lone mask is a BooleanMask of a size that depends on data", () => {
    const { shape, steps } = explain("a[:, m]", { a: "float64[2,3,4,5]", m: "bool[3,4]" });
    expect(shape).toEqual([2, null, 5]);
    expect(steps.at(-1)).toEqual({ op: "BooleanMask", mask: "m", axis: 1, shape });
  });

  it("gives operands and unknown bounds as expressions over the bindings", () => {
    const operands = { a: "float64[3,4]", m: "bool[3]", j: "int64[1]", k: "int32[]" };
    expect(explain("a[m, j + 1]", operands).steps.at(-1)).toMatchObject({ indices: ["np.nonzero(m)[0]", "j + 1"] });
    expect(explain("a[k:]", operands).steps).toMatchObject([{ begin: ["k"], shape: [null, 4] }]);
  });

  it.each([
    ["a[1:, :, ::2]", [null, null, 2]],
    ["a[0, None, ..., 1]", [1, null]],
    ["a[:, ids]", [null, null, 4]],
    ["a[[0, 1], ids]", [2, 4]],
    ["a[a > 0]", [null]],
    ["a.oindex[[0, 1], 0, ids]", [2, null]],
  ])("of %s, with sizes left open, has the shape %j", (source, shape) => {
    expect(explain(source, { a: "float32[?,?,4]", ids: "int32[?]" }).shape).toEqual(shape);
  });

  it("needs no memory for the operands", () => {
    expect(explain("a[::2, i]", { a: "float64[4000000000,9]", i: "int64[1000000]" }).shape).toEqual([2e9, 1e6]);
  });

  it("is plain data", () => {
    const plan = explain("a[::-1][m, k][:n]", { a: "uint64[3,4]", m: "bool[3]", k: [1n], n: 2n });
    expect(JSON.parse(JSON.stringify(plan))).toStrictEqual(plan);
  });
});

describe("explain() refuses what types alone rule out", () => {
  it.each([
    ["a[3]", "int32[2]", "out-of-bounds"],
    ["a[0, 0, b]", "int32[2]", "too-many-indices"],
    ["a[b]", "bool[4]", "mask-shape"],
    ["a[b]", "float32[2]", "index-type"],
    ["a[b, [0, 1]]", "int32[3]", "broadcast"],
    ["a[c]", "int32[2]", "unknown-name"],
    ["a[b]", "int33[2]", "value"],
    ["a[b]", "int32[-2]", "value"],
  ])("%s with b: %s is %s", (source, b, code) => {
    expectError(() => explain(source, { a: "float32[3,4]", b }), code);
  });
});
