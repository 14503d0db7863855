import { describe, expect, it } from "vitest";
import { analyze } from "../../src/api/explain.js";
import { programOf } from "../../src/lower/lower.js";

const TYPES = { a: "float32[?,?]", i: "int32[?]", j: "int64[?]", m: "bool[?]", x: 0.5 };
const lower = (source) => programOf(analyze(source, TYPES).plan);

describe("a chain is one map, whose loops are independent", () => {
  it.each([
    ["a[::-1, None][:, :, 1:]", ["strided", "strided"]],
    ["a[i]", ["lookup", "strided"]],
    ["a[np.ix_(i, j)]", ["lookup", "lookup"]],
    ["a[i, j]", ["lookup"]],
    ["a[::-1][:, i][m]", ["masked", "lookup"]],
    ["a[:, m]", ["strided", "masked"]],
    ["a[a > x]", ["masked"]],
    ["a[m][::2]", ["lookup", "strided"]],
    ["a[arange(3)]", ["strided", "strided"]],
  ])("%s", (source, kinds) => {
    expect(lower(source).loops.map(({ kind }) => kind)).toEqual(kinds);
  });
});

describe("vector routines get what they can evaluate", () => {
  it("points from plain index arrays", () => {
    expect(lower("a[i, j[::-1]]").loops[0].points).toHaveLength(2);
    expect(lower("a[i + 1, j]").loops[0].points).toBeUndefined();
  });

  it("comparisons of views, and their combinations", () => {
    const vectorOf = (source) => lower(source).stages.find(({ kind }) => kind === "mask").vector;
    expect(vectorOf("a[(x < a) & ~np.isnan(a)]")).toMatchObject({ op: "&", left: { op: ">" }, right: { op: "~" } });
    expect(vectorOf("a[a % 2 == 0]")).toBeUndefined();
  });
});
