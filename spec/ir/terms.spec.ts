import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { apply, constant, field, load, ONE, plus, reduce, test, times, variable, ZERO } from "../../src/ir/build.js";
import { Notation } from "../../src/ir/notation.js";
import { rewriter } from "../../src/ir/walk.js";
import { describeGpu, gpu } from "../support/gpu.js";
import { generated, interpreted, onDevice, siteOf } from "../support/programs.js";

describe("terms", () => {
  const size = field(0, "shape", 0);

  it("are one object if they are equal", () => {
    const i = variable("i");
    expect(plus(times(i, size), ONE)).toBe(plus(times(i, field(0, "shape", 0)), constant(1)));
    expect(constant(0, "float32")).not.toBe(constant(-0, "float32"));
    expect(constant(2, "float32")).not.toBe(constant(2, "float64"));
  });

  it("tell variables of one name apart", () => {
    const [i, other] = [variable("i"), variable("i")];
    expect(plus(i, size)).not.toBe(plus(other, size));
    expect(plus(other, i).variables).toEqual([i, other]);
  });

  it("fold constants in their own type", () => {
    expect(apply("+", "uint8", constant(200, "uint8"), constant(100, "uint8"))).toBe(constant(44, "uint8"));
  });

  it("carry a range", () => {
    const byte = apply("cast", "int", load({ slot: 0, cell: "uint8", by: "position", args: [ZERO] }));
    expect(apply("-", "int", byte, constant(5, "int"))).toMatchObject({ min: -5, max: 250 });
  });

  it("hide a reduction's own variables, and can be rewritten inside it", () => {
    const [i, j] = [variable("i"), variable("j")];
    const sum = reduce(size, [ZERO], ([total], k) => [plus(total, times(k, i))]);
    const moved = rewriter((term) => (term === i ? j : term))(sum);
    expect([sum.variables, moved.variables]).toEqual([[i], [j]]);
    const notation = new Notation({ nameOf: () => "x", known: () => null });
    expect(notation.text(moved)).toBe("reduce(total = 0, for k < x.shape[0]: total + k × j)");
  });
});

const sumOver = (size, item) =>
  reduce(size, [constant(0, "int32")], ([total], k) => [apply("+", "int32", total, item(k))]);
const grid = arange(6).reshape([2, 3]).astype("int32");

const REDUCTIONS = [
  ["of each row", grid, (at, [rows, columns]) => [[rows], (i) => sumOver(columns, (k) => at(i, k))], [3, 12]],
  ["of each column", grid, (at, [rows, columns]) => [[columns], (j) => sumOver(rows, (k) => at(k, j))], [3, 5, 7]],
  [
    "of nothing",
    grid.idx`[:, :0]`,
    (at, [rows, columns]) => [[rows], (i) => sumOver(columns, (k) => at(i, k))],
    [0, 0],
  ],
  [
    "inside another",
    grid,
    (at, [rows, columns]) => [[], () => sumOver(rows, (i) => sumOver(columns, (j) => at(i, j)))],
    [15],
  ],
  [
    "that ranks each element",
    tensor([30, 10, 20], { dtype: "int32" }),
    (at, [size]) => [[size], (i) => sumOver(size, (k) => apply("cast", "int32", test(at(k), "<", at(i))))],
    [2, 0, 1],
  ],
];

describe.each(REDUCTIONS)("a sum %s", (_, source, kernel, expected) => {
  const site = siteOf("int32", kernel);

  it("in JavaScript", () => expect(generated(site, source)).toEqual(expected));

  it("in the interpreter", () => expect(interpreted(site, source)).toEqual(expected));

  describeGpu("on a device", () => {
    it("in WGSL", async () => expect(await onDevice(site, gpu.upload(source))).toEqual(expected));
  });
});
