import { describe, expect, it } from "vitest";
import { stageText } from "../../src/inspect/stages.js";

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
