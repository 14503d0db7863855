import { describe, expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";

const cube = () => arange(24).reshape([2, 3, 4]);
const matrix = () => arange(12).reshape([3, 4]);

describe("the broadcast axes", () => {
  const bindings = { i: zeros([7, 1], "int32"), j: zeros([6], "int32"), m: [true, false, true] };

  it.each([
    ["stay in place when the arrays stand together", "[:, i, j]", [2, 7, 6, 5]],
    ["come first when a slice parts the arrays", "[:, i, :, j]", [7, 6, 2, 4]],
    ["come first when None parts the arrays", "[:, i, None, j]", [7, 6, 2, 1, 5]],
    ["come first when an ellipsis of no axes parts the arrays", "[:, :, i, ..., j]", [7, 6, 2, 3]],
    ["count an integer as an array", "[:, 0, :, j]", [6, 2, 4]],
    ["stay in place beside an integer", "[:, :, 0, j]", [2, 3, 6]],
    ["count a mask as an array", "[:, m, :, i]", [7, 2, 2, 4]],
    ["count True as an array", "[True, :, j]", [6, 2, 4, 5]],
    ["are one for each array under oindex", ".oindex[0, m, i, j]", [2, 7, 1, 6]],
    ["stay in place under oindex", ".oindex[0, :, :, j]", [3, 4, 6]],
    ["always come first under vindex", ".vindex[:, i, j]", [7, 6, 2, 5]],
    ["of a mask come first under vindex", ".vindex[:, :, :, [True, True, True, True, False]]", [4, 2, 3, 4]],
  ])("%s", (_, source, shape) => {
    expect(zeros([2, 3, 4, 5]).idx(`a${source}`, bindings).shape).toEqual(shape);
  });

  it("carry their values with them", () => {
    expect(cube().idx`[1, :, [3, 0]]`.toArray()).toEqual([
      [15, 19, 23],
      [12, 16, 20],
    ]);
  });
});

describe("a bare boolean", () => {
  it.each([
    ["[True]", [1, 3, 4]],
    ["[False]", [0, 3, 4]],
    ["[:, True]", [3, 1, 4]],
    ["[True, True]", [1, 3, 4]],
    ["[True, :, False]", [0, 3, 4]],
    ["[0, 0, True]", [1]],
    ["[[0, 2], True]", [2, 4]],
    ["[[1], False]", [0, 4]],
  ])("in %s gives the shape %j", (source, shape) => {
    expect(matrix().idx(source).shape).toEqual(shape);
  });

  it("that is False does not broadcast with two indices", () => {
    expectError(() => matrix().idx`[[0, 2], False]`, "broadcast");
  });
});

describe("an empty result", () => {
  it.each(["[3, :0]", "[:0, [4]]", "[3, []]", "[[0, 3]][:1]", "[[0, 3]][[]]", "[:, [4]][False]", "[:0][0]"])(
    "or a dropped element does not excuse the index of %s",
    (source) => void expectError(() => matrix().idx(source), "out-of-bounds"),
  );

  it("excuses index arrays that broadcast to size 0", () => {
    expect(matrix().idx`[[9], []]`.shape).toEqual([0]);
    expect(matrix().idx`[[[9], [8]], []]`.shape).toEqual([2, 0]);
  });

  it("keeps its dtype and its other axes", () => {
    const result = zeros([2, 0, 3], "complex64").idx`[[1, 1, 0], :, ::2]`;
    expect([result.dtype, result.shape, result.toArray()]).toEqual(["complex64", [3, 0, 2], [[], [], []]]);
  });
});

describe("a 0-d tensor", () => {
  it.each([
    ["[()]", 5],
    ["[...]", 5],
    ["[None]", [5]],
    ["[True]", [5]],
    ["a[a > 4]", [5]],
    ["a[a > 5]", []],
  ])("under %s gives %j", (source, values) => expect(tensor(5).idx(source).toArray()).toEqual(values));

  it.each(["[0]", "[:]", "[[]]"])("has no axis for %s", (source) => {
    expectError(() => tensor(5).idx(source), "too-many-indices");
  });
});

describe("a later change to the source", () => {
  const sees = (source) => {
    const t = matrix();
    const result = t.idx(source, { one: tensor(1, { dtype: "int32" }), k: 1 });
    t.data.fill(-1);
    return result.toTypedArray()[0] === -1;
  };

  it.each(["[1]", "[()]", "[1, 1, ...]", "[1, 1, None]", "[::-1][k:][0]", "[:one]", "[k + 1]", "a.oindex[1, :]"])(
    "shows through the view %s",
    (source) => expect(sees(source)).toBe(true),
  );

  it.each(["[1, 1]", "[1][1]", "[1, 1][None]", "[[0, 1, 2]]", "[True]", "[one]", "[arange(3)]", "a[a >= 0]"])(
    "does not reach the copy %s",
    (source) => expect(sees(source)).toBe(false),
  );
});

describe("a view", () => {
  it("has NumPy's strides and offset, in elements", () => {
    const { shape, strides, offset } = cube().idx`[1, ::-1, 1::2]`;
    expect({ shape, strides, offset }).toEqual({ shape: [3, 2], strides: [-4, 2], offset: 21 });
  });
});

describe("the modes", () => {
  it("are methods too, with a template or with a source", () => {
    expect(matrix().oindex`[[2, 0], ${[1, 3]}]`.toArray()).toEqual([
      [9, 11],
      [1, 3],
    ]);
    expect(
      matrix()
        .vindex("[:, cols]", { cols: [1, 3] })
        .toArray(),
    ).toEqual([
      [1, 5, 9],
      [3, 7, 11],
    ]);
  });

  it("hold for one subscript of a chain", () => {
    expect(matrix().idx`a.oindex[[2, 0], [1, 3]][[0, 1], [1, 0]]`.toArray()).toEqual([11, 1]);
  });

  it("work inside an item", () => {
    expect(arange(20).idx("[m.oindex[[1], [0, 3]] + 1]", { m: matrix() }).toArray()).toEqual([[5, 8]]);
  });
});

describe("the root's name", () => {
  it("stands for the whole tensor in every subscript of a chain", () => {
    expect(arange(5).idx`x[::-1][x > 2]`.toArray()).toEqual([1, 0]);
  });
});

describe("a hole", () => {
  it.each([
    ["a bigint", -1n, 3],
    ["minus zero", -0, 0],
    ["null", null, [[0, 1, 2, 3]]],
    ["an empty array", [], []],
    ["an array of bigints", [1n, -1n], [1, 3]],
    ["an array of booleans", [false, true, true, false], [1, 2]],
    ["nested arrays, as one list and not a tuple", [[0], [2]], [[0], [2]]],
    ["a Uint8Array, as integers", Uint8Array.of(1, 0, 0, 1), [1, 0, 0, 1]],
    ["a strided record", { data: Int16Array.of(3, 9, 1), shape: [2], strides: [-2], offset: 2 }, [1, 3]],
  ])("takes %s", (_, hole, values) => {
    expect(arange(4).idx`[${hole}]`.toArray()).toEqual(values);
  });

  it("holds whole numbers past int32 exactly", () => {
    expect(arange(4).idx`[${[2 ** 40 + 1, 2 ** 32]} % 4]`.toArray()).toEqual([1, 0]);
  });

  it("is rounded to a float array's dtype, as a written number is", () => {
    expect(tensor([0.1, 0.2], { dtype: "float32" }).idx`a[a == ${0.1}]`.shape).toEqual([1]);
  });
});

describe("the spelling", () => {
  it.each([
    "[…, −1]",
    "[\u00a0...,\n\t-1,\r\n]",
    "[Ellipsis, 0x3]",
    "[:, null, 3][:, 0]",
    "größe[true, :, 3][0]",
    "[:, 1_0 - 7]",
  ])("%j is the last column", (source) => expect(matrix().idx(source).toArray()).toEqual([3, 7, 11]));
});
