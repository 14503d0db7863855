import { describe, expect, it } from "vitest";
import { reportText } from "../../src/inspect/report-text.js";
import { reportOf } from "../../src/inspect/report.js";
import { STAGE_NAMES, stageText } from "../../src/inspect/stages.js";
import { subjectOf } from "../../src/inspect/subject.js";

const report = (source, operands, options = {}) => reportOf(subjectOf(source, operands, options));

describe("the axes that each item gives", () => {
  const operands = { a: "int8[2,3,4,5]", i: "int32[6,7]", m: "bool[3,4]" };

  it.each([
    ["a[0, None, ..., ::2]", [[], [0], [1, 2], [3]]],
    ["a[:, i, i]", [[0], [1, 2], [1, 2], [3]]],
    ["a[:, i, :, i]", [[2], [0, 1], [3], [0, 1]]],
    ["a[0, :, i]", [[], [2], [0, 1], [3]]],
    ["a[:, m]", [[0], [1], [2]]],
    ["a[:, True]", [[0], [1], [2, 3, 4]]],
    ["a.oindex[i, m, [0]]", [[0, 1], [2], [3]]],
    ["a.vindex[:, i]", [[2], [0, 1], [3, 4]]],
  ])("are NumPy's for %s", (source, gives) => {
    expect(report(source, operands).links[0].items.map((item) => item.gives)).toEqual(gives);
  });
});

describe("the picks", () => {
  const a = [
    [5, -1, 7],
    [-2, 8, 0],
  ];

  it.each([
    ["a[::-1, 1:]", { a: "int8[2,3]" }, {}, [4, 5, 1, 2]],
    ["a[a > 0]", { a }, {}, [0, 2, 4]],
    ["a[len(b) - 1]", { a: "int8[2,3]", b: "int8[2]" }, {}, [3, 4, 5]],
    ["a[[1, 9]]", { a: "int8[3]" }, { bounds: "fill" }, [1, -1]],
    ["a[[1, 9]]", { a: "int8[3]" }, { bounds: "clip" }, [1, 2]],
  ])("of %s are its positions", (source, operands, options, positions) => {
    expect(report(source, operands, options).picks).toMatchObject({ positions });
  });

  it.each([
    ["a[a > 0]", { a: "int8[3]" }, { needs: "values", names: ["a"] }],
    ["a[:n]", { a: "int8[3]", n: "int32[]" }, { needs: "values", names: ["n"] }],
    ["a[1:]", { a: "int8[?]" }, { needs: "sizes", names: ["a"] }],
    ["a[1:]", { a: "int8[100000]" }, { kind: "large" }],
    ["a[arange(1000000000) % 3]", { a: "int8[3]" }, { kind: "large" }],
  ])("of %s with %j are not found", (source, operands, picks) => {
    expect(report(source, operands).picks).toMatchObject(picks);
  });

  it.each(["int8[3,2]", "int8[3,100000]", "int8[3,?]"])("refuse a known index outside %s", (type) => {
    expect(() => report("a[i]", { a: type, i: [0, 3] })).toThrow(/index 3 is out of bounds/);
  });

  it("are drawn within the width", () => {
    const lines = reportText(report("a[..., ::2]", { a: "int8[2,2,90]" })).split("\n");
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
  });
});

describe("the text", () => {
  it.each([
    ["a[1:]", /a view of a/],
    ["a[1]", /a copy, as integers/],
    ["a[[1]][::2]", /a copy, as the index has an array/],
  ])("says whether %s copies", (source, outcome) => {
    expect(reportText(report(source, { a: "int8[3]" }))).toMatch(outcome);
  });

  it("counts two cells for a wide letter, and none for an accent", () => {
    const textWith = (name) => stageText("plan", `a[${name}, 1:]`, { a: "int8[3,3]", [name]: 0 });
    expect(textWith("行列").replace("行列", "abcd")).toBe(textWith("abcd"));
    expect(textWith("abcq\u0301").replace("q\u0301", "d")).toBe(textWith("abcd"));
  });
});

describe("the stages", () => {
  const operands = { a: "float32[4,3]", m: "bool[4]" };

  it.each([
    ["js", "a[m]", {}, /^function read\(/m],
    ["js", "a[m]", { op: "max" }, /function update\([^]*Math\.max/],
    ["wgsl", "a[m]", {}, /-- mask 0 --.*\n.*var<uniform>[^]*-- read --.*\n.*var<uniform>/],
    ["wgsl", "a[::2]", {}, /^\/\/ .*no shader.*$/],
    ["wgsl", "a[::2]", { op: "add" }, /-- add --[^]*fn update/],
    ["map", "a[[9]]", { bounds: "fill" }, /only if/],
    ["ast", "b[-1]", {}, /index: unary -.*\n +operand: integer 1 +3\.\.4/],
  ] as const)("print %s of %s with %j", (stage, source, options, text) => {
    expect(stageText(stage, source, operands, options)).toMatch(text);
  });

  it.each(STAGE_NAMES)("keep %s of a long chain in proportion", (stage) => {
    expect(stageText(stage, `a${"[1:-1]".repeat(100)}`, { a: "int8[?]" }).length).toBeLessThan(200_000);
  });
});
