// Tuned paths on inputs of a few tiles, through the public API, against loops over plain arrays.
import { describe, expect, it } from "vitest";
import { INDEX_TILE } from "../../../runtime/loops/indices.js";
import { TILE_BYTES } from "../../../runtime/simd/areas.js";
import { arange, tensor, zeros } from "../../../src/api/index.js";
import { expectError } from "../../support/expect.js";
import { range } from "../../support/grid.js";

const scramble = (k, size) => (((k * 2654435761) % 2 ** 32) >>> 7) % size;
const numbersOf = (t) => Array.from(t.toTypedArray(), Number);

describe.each(["int8", "uint8", "int16", "uint16"])("indices of %s", (dtype) => {
  const indicesOf = (length) => range(length + 1).map((k) => scramble(k, 100) - (dtype.startsWith("u") ? 0 : 50));

  it.each([INDEX_TILE - 1, INDEX_TILE, 2 * INDEX_TILE + 3])("pick and count %i points", (length) => {
    const given = indicesOf(length);
    const [indices, positions] = [tensor(given, { dtype }).idx`[1:]`, given.slice(1).map((i) => (i + 100) % 100)];
    expect(numbersOf(arange(100).idx`[${indices}]`)).toEqual(positions);
    const counts = range(100).map((bin) => positions.filter((at) => at === bin).length);
    expect(numbersOf(zeros([100], "int32").at`[${indices}]`.add(1))).toEqual(counts);
  });

  it("are checked to the last", () => {
    const indices = tensor([...indicesOf(INDEX_TILE), 100], { dtype });
    expectError(() => arange(100).idx`[${indices}]`, "out-of-bounds");
  });
});

describe.each([
  ["uint8", 1],
  ["int16", 2],
  ["float32", 4],
  ["float64", 8],
])("a mask over %s", (dtype, bytes) => {
  it.each([-1, 0, 37])("is right on two tiles and %i elements", (extra) => {
    const items = range((2 * TILE_BYTES) / bytes + extra + 1).map((k) => scramble(k, 100));
    const [a, own] = [tensor(items, { dtype }).idx`[1:]`, items.slice(1)];
    expect(numbersOf(a.idx`a[a < 50]`).join()).toBe(own.filter((x) => x < 50).join());
    expect(numbersOf(a.at`a[a < 50]`.assignAdd(7)).join()).toBe(own.map((x) => (x < 50 ? x + 7 : x)).join());
  });
});

it.each(["[::-1, ::-1]", "[-2:0:-1]", "[[5, 5, 2], ::-1]"])("one value goes through %s in any order", (index) => {
  for (const perm of [
    [0, 1],
    [1, 0],
  ]) {
    const a = arange(300 * 200).reshape([300, 200]);
    const expected = numbersOf(a);
    for (const at of numbersOf(a.transpose(perm).idx(index))) expected[at] += 3;
    a.transpose(perm).at(index).assignAdd(3);
    expect(numbersOf(a).join()).toBe(expected.join());
  }
});

it.each([1, 255, 256, 257, 513])("loads %i computed positions, a tile at a time", (length) => {
  const given = range(length).map((k) => scramble(k, 50));
  expect(numbersOf(arange(100).idx`[2 * ${given} + 1]`)).toEqual(given.map((i) => 2 * i + 1));
  const pairs = tensor(Float32Array.from(range(200)), { dtype: "complex64" });
  expect(numbersOf(pairs.idx`[2 * ${given}]`)).toEqual(given.flatMap((i) => [4 * i, 4 * i + 1]));
});
