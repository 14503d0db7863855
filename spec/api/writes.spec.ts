import { deepStrictEqual } from "node:assert";
import { describe, expect, it } from "vitest";
import { arange, putAlongAxis, takeAlongAxis, tensor, zeros } from "../../src/api/index.js";
import { forAll } from "../support/cases.js";
import { expectError, itemsOf } from "../support/expect.js";
import { range } from "../support/grid.js";
import { slotsOf } from "../support/operands.js";
import { inPlace, writeCases } from "../support/writes.js";

/** Every item of an operand's storage, those between its elements too. */
function stored({ data, dtype }) {
  return tensor({ data, dtype, shape: [data.length / (dtype.startsWith("complex") ? 2 : 1)] }).toArray();
}

function checkWrite({ source, operand, bindings, bounds, op, value, expected, written }) {
  const t = tensor(operand);
  const storage = stored(operand);
  const others = structuredClone({ bindings, value });
  const write = (method) => t.at(source, bindings)[method](tensor(value), { bounds });
  if ("errors" in expected) {
    for (const method of [op, inPlace(op)]) expectError(() => write(method), expected.errors);
  } else {
    const result = write(op);
    deepStrictEqual([result.dtype, result.shape, itemsOf(result)], [t.dtype, t.shape, written]);
    deepStrictEqual(stored(operand), storage);
    expect(write(inPlace(op))).toBe(t);
    slotsOf(operand).forEach((slot, n) => (storage[slot] = written[n]));
  }
  deepStrictEqual(stored(operand), storage);
  deepStrictEqual({ bindings, value }, others);
}

describe("a write agrees with the reference, and touches nothing else", () => {
  it.each([
    ["basic indices", { basic: true }, 90],
    ["one subscript", { modes: ["numpy"], lengths: [1] }, 180],
    ["oindex and vindex", { modes: ["oindex", "vindex"], lengths: [1] }, 120],
    ["chains", { lengths: [2, 3] }, 150],
    ["clipped and wrapped indices", { bounds: ["clip", "wrap"] }, 90],
    ["dropped indices", { bounds: ["fill"] }, 120],
    ["large operands", { large: true, lengths: [1, 1, 2] }, 15],
  ])("on %s", (_, options, runs) => forAll(writeCases(options), runs, checkWrite));
});

describe("operands that overlap the target are read as they were", () => {
  describe.each([6, 20000])("among %i elements", (n) => {
    const last = n - 1;
    it.each([
      ["a value shifted right", (t) => t.at`[1:]`.assign(t.idx`[:-1]`), (i) => Math.max(0, i - 1)],
      ["a value shifted left", (t) => t.at`[:-1]`.assignAdd(t.idx`[1:]`), (i) => (i < last ? 2 * i + 1 : i)],
      ["a reversed value", (t) => t.at`[::-1]`.assign(t), (i) => last - i],
      ["a broadcast value", (t) => t.at`[:]`.assignSub(t.idx`[1:2]`), (i) => i - 1],
      [
        "a value on the same buffer",
        (t) => t.at`[1:]`.assign(new Int32Array(t.data.buffer, 0, last)),
        (i) => Math.max(0, i - 1),
      ],
      ["an index", (t) => t.at`a[a[::-1]]`.assignAdd(1), (i) => i + 1],
      ["a computed mask", (t) => t.at`a[a[::-1] >= 0]`.assign(-1), () => -1],
      ["a mask of neighbours", (t) => t.at`a[1:][a[:-1] >= 0]`.assign(-1), (i) => (i ? -1 : 0)],
    ])("%s", (_, write, expected) => deepStrictEqual(write(arange(n)).toArray(), range(n).map(expected)));

    it("a stored mask", () => {
      const t = tensor(range(n).map(() => true));
      expect(t.at`[${t.idx`[::-1]`}]`.assign(false).toArray()).not.toContain(true);
    });
  });

  it("a transposed value", () => {
    const t = arange(4).reshape([2, 2]);
    expect(itemsOf(t.at`[...]`.assignAdd(t.transpose()))).toEqual([0, 3, 3, 6]);
  });
});

describe("a call that throws has changed nothing", () => {
  const n = 50000;
  const endingIn = (last) => new Int32Array(n).fill(2).with(-1, last);
  it.each([
    ["the last index", (t) => t.at`[${endingIn(n)}]`.assignAdd(1), "out-of-bounds"],
    ["the last divisor", (t) => t.at`[:]`.assignDiv(endingIn(0)), "value"],
    ["an index that a later subscript drops", (t) => t.at`[[1, ${n}]][:1]`.assign(0), "out-of-bounds"],
    ["too few values for a mask", (t) => t.at`a[a > 4]`.assign([1, 2]), "broadcast"],
    ["a value of higher rank", (t) => t.at`[:2]`.assign([[7], [8]]), "broadcast"],
    ["an unknown bounds", (t) => t.at`[1]`.assign(0, { bounds: "drop" }), "value"],
    ["an index of putAlongAxis", (t) => putAlongAxis(t, endingIn(n), 9, 0), "out-of-bounds"],
  ])("for %s", (_, write, code) => {
    const t = arange(n);
    expectError(() => write(t), code);
    deepStrictEqual(t.data, Int32Array.from(range(n)));
  });
});

it("drops a value's extra leading axes of size 1", () => {
  expect(arange(3).at`[1:]`.set([[[7, 8]]]).toArray()).toEqual([0, 7, 8]);
});

it.each(["clip", "wrap"])("cannot %s onto an empty axis", (bounds) => {
  expectError(() => zeros([0]).at`[[0]]`.set(1, { bounds }), "out-of-bounds");
});

describe("along an axis", () => {
  const grid = () => arange(6).reshape([2, 3]);

  it.each([
    [[[2], [0]], 1, [[2], [3]]],
    [
      [[-1, 0]],
      -1,
      [
        [2, 0],
        [5, 3],
      ],
    ],
    [[[1, 0, 1]], 0, [[3, 1, 5]]],
    [[[], []], 1, [[], []]],
  ])("takes %j on axis %i", (indices, axis, expected) => {
    expect(takeAlongAxis(grid(), indices, axis).toArray()).toEqual(expected);
  });

  it("puts in place through a view, and the last repeat wins", () => {
    const t = grid();
    putAlongAxis(
      t.transpose(),
      [
        [0, 2],
        [0, 1],
      ],
      [[6], [7]],
      0,
    );
    expect(itemsOf(t)).toEqual([7, 1, 2, 3, 7, 6]);
  });

  it.each([
    [[0, 1], 1, ["value", "broadcast"]],
    [[[0], [0], [0]], 1, "broadcast"],
    [[[0.5]], 1, "index-type"],
    [[[0]], 2, ["value", "out-of-bounds"]],
  ])("refuses %j on axis %i", (indices, axis, code) => {
    expectError(() => takeAlongAxis(grid(), indices, axis), code);
  });
});

describe("two handles of one shared buffer", () => {
  function handles(length) {
    const shared = new Int32Array(new SharedArrayBuffer(4 * length));
    shared.set(arange(length).data);
    return [tensor(shared), tensor(new Int32Array(structuredClone(shared.buffer)))];
  }

  it("overlap as a write's target and its value", () => {
    const [t, again] = handles(5);
    expect(t.at`[[1, 2, 3, 4]]`.assign(again.idx`[:-1]`).toArray()).toEqual([0, 0, 1, 2, 3]);
  });

  it("overlap as a write's target and its index", () => {
    const [u, other] = handles(3);
    expect(u.at("[(i + 1) % 3]", { i: other }).assign([2, 7, 9]).toArray()).toEqual([9, 2, 7]);
  });

  it("overlap as a read's source and its out", () => {
    const [t, again] = handles(4);
    expect(t.idx("[[3, 2, 1, 0]]", {}, { out: again }).toArray()).toEqual([3, 2, 1, 0]);
    expect(t.idx("[:-1]", {}, { out: again.idx`[1:]` }).toArray()).toEqual([3, 2, 1]);
  });
});
