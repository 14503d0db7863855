/** Inputs long enough for the tuned loops, with lengths that end inside a vector and inside a tile. */
import { deepStrictEqual } from "node:assert";
import { describe, expect, it } from "vitest";
import { tensor, zeros } from "../../src/api/index.js";
import { expectError, itemsOf } from "../support/expect.js";
import { product, range } from "../support/grid.js";
import { ALL_DTYPES, itemOf, randomItem, REAL_DTYPES, storageOf } from "../support/operands.js";
import { seeded } from "../support/random.js";

function sample(dtype, shape) {
  const choose = seeded(product(shape));
  const period = range(1009).map(() => randomItem(dtype, choose));
  const items = range(product(shape)).map((i) => period[i % period.length]);
  return { items, t: tensor({ data: storageOf(dtype, items), dtype, shape }) };
}

function expectItems(result, items) {
  deepStrictEqual(result.toTypedArray(), storageOf(result.dtype, items));
}

describe.each(["uint8", "int16", "float32", "float64", "complex128"])("a long %s array", (dtype) => {
  const { t, items } = sample(dtype, [70_014]);

  it.each([
    ["a third", (i) => (i * i) % 7 < 2],
    ["all", () => true],
    ["only the last", (i) => i === items.length - 1],
    ["long runs", (i) => i % 40_000 > 20_001],
  ])("is compacted by a mask that keeps %s", (_, keep) => {
    const mask = tensor(
      Uint8Array.from(range(items.length), (i) => Number(keep(i))),
      { dtype: "bool" },
    );
    expectItems(
      t.idx`[${mask}]`,
      items.filter((_, i) => keep(i)),
    );
  });

  it.each([
    ["[:, ::-1]", 3, [2, 1, 0]],
    ["[:, 2]", 3, [2]],
    ["[:, ::2]", 6, [0, 2, 4]],
    ["[:, [1, 1, 0]]", 2, [1, 1, 0]],
    ["[:, 1:6]", 7, [1, 2, 3, 4, 5]],
  ])("is copied through %s in rows of %i", (source, width, columns) => {
    const expected = range(items.length / width).flatMap((row) => columns.map((column) => items[row * width + column]));
    expectItems(t.reshape([-1, width]).idx(source).copy(), expected);
  });

  it("gives the columns of reversed, masked rows", () => {
    const width = 1667;
    const cols = range(515).map((i) => ((i * 911) % (2 * width)) - width);
    const keep = range(42).map((row) => row % 3 > 0);
    const rows = range(42)
      .reverse()
      .filter((_, i) => keep[i]);
    const expected = rows.flatMap((row) => cols.map((column) => items[row * width + ((column + width) % width)]));
    expectItems(t.reshape([42, width]).idx`[::-1][:, ${cols}][${keep}]`, expected);
  });
});

describe.each(REAL_DTYPES)("a long %s array under a mask of its own values", (dtype) => {
  const { t, items } = sample(dtype, [20_011]);
  const [low, high] = items.slice(0, 2).sort((x, y) => (x < y ? -1 : 1));

  it.each([
    ["(a > low) & (a <= high)", (x) => x > low && x <= high],
    ["(a == low) | ~(high > a)", (x) => x === low || x >= high],
    ["(a != low) ^ (a >= 100.5)", (x) => (x !== low) !== x >= 100.5],
    ["(a < 70000) & (a > -1)", (x) => x < 70000 && x > -1],
  ])("keeps %s", (mask, keep) => {
    expectItems(t.idx(`a[${mask}]`, { low, high }), items.filter(keep));
  });
});

describe("a long read", () => {
  it.each(["float32", "float64"])("compares NaN and signed zero of %s as IEEE 754 does", (dtype) => {
    const items = range(9001).map((i) => [NaN, -0, 0, Infinity, -1, 2, -Infinity][i % 7]);
    const t = tensor(storageOf(dtype, items));
    deepStrictEqual(
      itemsOf(t.idx`a[a != 0]`),
      items.filter((x) => x !== 0),
    );
    deepStrictEqual(
      itemsOf(t.idx`a[~(a < 0)]`),
      items.filter((x) => !(x < 0)),
    );
    deepStrictEqual(
      itemsOf(t.idx`a[a >= 0]`),
      items.filter((x) => x >= 0),
    );
  });

  it("counts any byte but 0 in a mask as true", () => {
    const { t, items } = sample("float32", [9001]);
    const mask = tensor(
      Uint8Array.from(range(9001), (i) => [0, 1, 2, 128, 255][i % 5]),
      { dtype: "bool" },
    );
    expectItems(
      t.idx`[${mask}]`,
      items.filter((_, i) => i % 5 > 0),
    );
    expectItems(
      t.idx`[~${mask}]`,
      items.filter((_, i) => i % 5 === 0),
    );
  });

  it.each([0, 16_384, 40_002])("finds a bad index at %i before it writes to `out`", (at) => {
    const ids = new Int32Array(40_003).with(at, -11);
    const out = zeros([ids.length]);
    const { message } = expectError(() => tensor(range(10).fill(1)).idx("[ids]", { ids }, { out }), "out-of-bounds");
    expect(message).toContain(`ids[${at}] is -11`);
    expect(out.data.includes(1)).toBe(false);
  });

  it.each(ALL_DTYPES)("of %s leaves an earlier result alone", (dtype) => {
    const { t, items } = sample(dtype, [5000]);
    const keep = range(5000).map((i) => i % 2 === 1);
    const first = t.idx`[${keep}]`;
    tensor({
      data: storageOf(
        dtype,
        items.map(() => itemOf(dtype, 1)),
      ),
      dtype,
      shape: [5000],
    }).idx`[${keep}]`;
    expectItems(
      first,
      items.filter((_, i) => keep[i]),
    );
  });
});
