import { describe, expect, it } from "vitest";
import { nd, tensor } from "../../src/api/index.js";
import { stageText } from "../../src/inspect/stages.js";
import { ndidx } from "../cli/support.js";

const TYPES = { a: "float32[?,?]", h: "float16[?]", i: "int32[?]", j: "int64[?]", u: "uint8[?]", m: "bool[?]", x: 0.5 };

/** The text of a program before and after the passes. */
const stagesOf = (source, op?) => ["lowered", "optimized"].map((stage) => stageText(stage, source, TYPES, { op }));

describe("a pass", () => {
  it.each([
    ["simplify drops a comparison that a range decides", "a[u < 256]", /< 256/],
    ["flatten turns coordinates into a position", "a[::-1][:, i]", /= a\[/],
    ["walkMasks needs no list of true elements", "a[m]", /nonzero\(mask0\)/],
  ])("%s", (_, source, gone) => {
    const [before, after] = stagesOf(source);
    expect(before).toMatch(gone);
    expect(after).not.toMatch(gone);
  });

  it.each([
    ["hoistLookups makes a table for an inner loop", "a[:, i]", undefined, /lookup = allocateOffsets/],
    ["separate copies an index that a write may change", "a[i]", "add", /i = apart\(i, a\)/],
  ])("%s", (_, source, op, added) => {
    const [before, after] = stagesOf(source, op);
    expect(before).not.toMatch(added);
    expect(after).toMatch(added);
  });

  it("hoistLookups leaves the lookup of an outer loop", () => {
    expect(stagesOf("a[i]")[1]).not.toMatch(/lookup/);
  });

  it("moveBits has float16 elements moved as they are", () => {
    expect(stageText("js", "h[i]", TYPES)).not.toMatch(/fromHalf|toHalf/);
  });
});

describe("shareReductions", () => {
  const maximaIn = async (source) => {
    const { stdout } = await ndidx(["explain", source, "-a", "a=float32[9,9]", "--emit", "optimized"]);
    return stdout.match(/reduce\(total = -Infinity/g).length;
  };

  it.each([
    ["(a - a.max(0)) / a.max(0, keepdims=True)", 1],
    ["(a - a.max()) / a.max()", 2],
    ["(a - a.max(0)) / a[::-1].max(0)", 2],
    ["(a - a.max(0)) / (a + 1).max(0)", 2],
    ["(a - a.max(0)) / a.T.max(0)", 2],
  ])("leaves %s with %i loops", async (source, count) => {
    expect(await maximaIn(source)).toBe(count);
  });

  it.each([
    ["what is reduced", "p = a.max(0); b = a - p; a[0] = 9; q = a.max(0); (a - q)[1]", [-6, -5]],
    ["the first result", "p = a.max(0); p[0] = 9; q = a.max(0); (a - q + p)[1]", [9, 4]],
    ["the second result", "p = a.max(0); b = a - p; q = a.max(0); q[0] = 9; b, p, q; p", [3, 4]],
  ])("sees a write to %s", (_, source, expected) => {
    expect(nd(source, { a: tensor([1, 2, 3, 4]).reshape(2, 2) }).toArray()).toEqual(expected);
  });
});
