import { describe, expect, it } from "vitest";
import { analyzeProgram } from "../../src/api/explain.js";
import { PLAIN } from "../../src/inspect/layout.js";
import { programReport } from "../../src/inspect/program.js";
import { reportText } from "../../src/inspect/report-text.js";
import { reportOf } from "../../src/inspect/report.js";
import { subjectOf } from "../../src/inspect/subject.js";
import { parseScript } from "../../src/parser/parse.js";

const operands = { a: "int8[2,3,4]", i: "int32[7]", j: "int32[7]", m: "bool[4]" };
const wide = { ...PLAIN, width: 1000 };
const report = (source) => reportOf(subjectOf(source, operands));
const said = (source) => /moved: (.*)/.exec(reportText(report(source), wide))?.[1];

describe("why the broadcast axes moved", () => {
  it.each([
    ["a[i, :, j]", /of `i` and `j` go to the front, because the slice `:` stands between the index arrays\.$/],
    ["a[:, i, None, j]", /because `None` stands between the index arrays\.$/],
    ["a[i, ..., None, j]", /because `...` and `None` stand between the index arrays\.$/],
    ["a[:, i, ..., j]", /`...` parts them even though it stands for no axis\.$/],
    ["a[0, :, i]", /the slice `:` stands between.* The integer `0` counts as an index array here\.$/],
    ["a[1, 1:, m]", /of `m` .* the slice `1:` .* The integer `1` counts/],
    ["a[0, None, 1, i]", /The integer `0` counts/],
    ["a[0, 1, None, i]", /The integers `0` and `1` count as index arrays/],
    ["a[:, i, None, -1]", /The integer `-1` counts/],
    ["a[i, 0, None, j]", /`None` stands between the index arrays\.$/],
    ["a.vindex[:, i]", /because the mode is vindex/],
    ["a[::-1][0, :, i]", /The integer `0` counts/],
  ])("is said for %s", (source, why) => {
    expect(said(source)).toMatch(why);
  });

  it.each([
    "a[0, :, 1]",
    "a[:, i]",
    "a[:, i, j]",
    "a[:, 0, i]",
    "a[i, :, 0]",
    "a[0, 1, ..., i]",
    "a.vindex[0, i]",
    "a.oindex[0, :, i]",
  ])("is not said for %s, where they stay", (source) => {
    expect(said(source)).toBeUndefined();
  });

  it("is said exactly where an index array's axis comes before that of an earlier item", () => {
    const choices = ["0", ":", "None", "i"];
    const indices = choices.flatMap((x) => choices.flatMap((y) => choices.map((z) => `[${x}, ${y}, ${z}]`)));
    for (const source of indices.flatMap((index) => [`a${index}`, `a.vindex${index}`])) {
      const [{ items, moved }] = report(source).links;
      const passes = ({ kind, gives }, k) =>
        kind === "array" && items.slice(0, k).some((own) => own.gives[0] > gives[0]);
      expect([source, moved !== undefined]).toEqual([source, items.some(passes)]);
    }
  });

  it("stands under its own subscript in a program, also a target", () => {
    const script = parseScript(["b = a[:, i]\nc = a[0] + a[0, :, i].sum()\na.vindex[:, j] = 0"]);
    const text = programReport(script, analyzeProgram(script, operands), wide);
    expect(
      text.match(/^line \d|^ {2}a\S*\[.*\](?= is)|moved|integer `0`|is vindex/gm)?.map((own) => own.trim()),
    ).toEqual([
      ...["line 1", "a[:, i]"],
      ...["line 2", "a[0]", "a[0, :, i]", "moved", "integer `0`"],
      ...["line 3", "a.vindex[:, j]", "moved", "is vindex"],
    ]);
  });
});
