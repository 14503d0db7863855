import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { compileModule } from "../../src/aot/compile.js";
import { arange, configure, explain, tensor, zeros } from "../../src/api/index.js";
import { SITES } from "../../src/engine/sites.js";
import { expectError, itemsOf } from "../support/expect.js";

const bindings = { a: arange(3), i: [1, 2, 0], k: 1, m: [true, false, true] };
const types = { a: { dtype: "int32", shape: [null] }, i: { dtype: "int32", shape: [null] } };
const list = (item, count = 100_000) => `a[[${`${item},`.repeat(count)}]]`;
const nines = "9".repeat(4300);

describe.each([true, false])("with eval %s", (generates) => {
  beforeAll(() => configure({ eval: generates }));
  afterAll(() => configure({ eval: true }));
  // Kernels are cached by text, so each mode has its own.
  const own = (source) => (generates ? source : `${source} `);
  const read = (source) => bindings.a.idx(own(source), bindings);

  it.each([
    ["numbers", list("2"), [100_000], 2],
    ["names", list("k"), [100_000], 1],
    ["elements", list("i[1]", 20_000), [20_000], 2],
    ["rows", list("[2,2]", 50_000), [50_000, 2], 2],
    ["counts of masks", list("len(where(m)[0])", 6000), [6000], 2],
    ["arrays", list("i * 0", 1000), [1000, 3], 0],
  ])("a long list of %s is ordinary", (_, source, shape, item) => {
    const result = read(source);
    expect([result.shape, new Set(result.toTypedArray())]).toEqual([shape, new Set([item])]);
  });

  it.each([
    ["sums", `a[${"(".repeat(63)}i${"+i-i".repeat(500)}${")".repeat(63)}]`, [1, 2, 0]],
    ["signs", `a[${"-".repeat(1000)}i]`, [1, 2, 0]],
    ["masks", `a[m${"&m".repeat(1000)}]`, [0, 2]],
    // i is a rotation, so 1,063 of them are one.
    ["subscripts", `a[${"i[".repeat(62)}i${"[i]".repeat(1000)}${"]".repeat(62)}]`, [1, 2, 0]],
    ["slices of a list", `a[[0, 1, 2]${"[::-1]".repeat(999)}]`, [2, 1, 0]],
  ])("1,000 %s in a row are computed", (_, source, items) => {
    expect(itemsOf(read(source))).toEqual(items);
  });

  it.each([
    ["100,000 new axes", `a[${"None,".repeat(100_000)}]`],
    ["100,000 flags", `a[${"True,".repeat(100_000)}]`],
    ["a list of 1,001 arrays", list("i", 1001)],
    ["an integer of 4,301 digits", `a[:${nines}9]`],
    ["a million hexadecimal digits", `a[:0x${"f".repeat(1e6)}]`],
    ["a product of long integers", `a[:${`${nines}*`.repeat(240)}1]`],
    ["an array times long integers", `a[i${`*${nines}`.repeat(240)} % 3]`],
    ["every pair of two long ranges", "a[:, None].oindex[arange(4000000000) % 2, arange(4000000000) % 1]"],
  ])("%s is past a limit", (_, source) => {
    expectError(() => read(source), "limit");
  });

  it("an integer of 4,300 digits is not", () => {
    expect(itemsOf(read(`a[:${nines}]`))).toEqual([0, 1, 2]);
  });

  it.each(["wrap", "clip", "fill"])("a write under %s that meets a limit has stored nothing", (bounds) => {
    const [t, big] = [zeros([3]), 10n ** 3000n];
    expectError(() => t.at(own("[i * big * big % 3]"), { i: [0, 1], big }).assign(1, { bounds }), "limit");
    expect(t.toArray()).toEqual([0, 0, 0]);
  });

  it("a write to every triple of three long arrays is refused", () => {
    const selection = zeros([1, 1, 1]).at(own("a.oindex[i, i, i]"), { i: new Int8Array(100_000) });
    expectError(() => selection.assign(1), "limit");
  });

  it.each([
    "a[[0, 1][0:2:0]]",
    "a[[0, 1][0:0:0]]",
    "a[arange(0, 1, 0)][k:]",
    "a[arange(0, 1, 0)][1 % len(arange(0, 1, 0))]",
  ])("%s has a size of no meaning", (source) => {
    expectError(() => read(source), "zero-step");
  });

  it.each(["np.nan", "np.inf", "0, -np.inf", "0, 3, np.nan"])("arange(%s) has no length", (args) => {
    expect(expectError(() => read(`a[arange(${args}) > 0]`), "value").message).toContain("finite");
  });
});

it("a long list is explained, and compiled for both targets", () => {
  const source = list("1", 20_000);
  expect(explain(source, bindings).shape).toEqual([20_000]);
  for (const target of ["js", "wgsl"])
    expect(compileModule(source, types, { target }).code).toContain("export default");
});

it("a view with stride 0 may be huge, and a copy of it may not", () => {
  const t = tensor({ data: Float64Array.of(7), shape: [2 ** 24, 2 ** 24], strides: [0, 0] });
  expect(t.idx`[-1, [0, -1]]`.toArray()).toEqual([7, 7]);
  expect(String(t)).toContain("...");
  for (const use of [() => t.copy(), () => t.toArray(), () => t.idx`a[a > 0]`, () => t.at`[0]`.set(1)]) {
    expectError(use, "limit");
  }
});

it.each([
  ["an empty shape whose strides overflow", () => zeros([0, 2 ** 40, 2 ** 40])],
  ["a reshape to one", () => zeros([0]).reshape([0, 2 ** 40, 2 ** 40])],
  ["too many rows for nested arrays", () => zeros([2 ** 20, ...Array(60).fill(1)], "int8").toArray()],
  ["arrays nested 100,000 deep", () => tensor(Array.from({ length: 100_000 }).reduce((inner) => [inner], 0))],
  ["shared rows", () => tensor(Array.from({ length: 40 }).reduce((row) => [row, row], 0))],
])("%s is past a limit", (_, make) => {
  expectError(make, "limit");
});

it("forgets an expression after many others, and one of 1 MiB after one more", () => {
  const first = SITES.vindex.ofText("[0]");
  expect(SITES.vindex.ofText("[0]")).toBe(first);
  for (let k = 1; k <= 1024; k++) SITES.vindex.ofText(`[${k}]`);
  expect(SITES.vindex.ofText("[0]")).not.toBe(first);
  const [long, other] = ["[0]", "[1]"].map((source) => source.padEnd(2 ** 20));
  const site = SITES.vindex.ofText(long);
  SITES.vindex.ofText(other);
  expect(SITES.vindex.ofText(long)).not.toBe(site);
});
