import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { PLAIN } from "../../src/inspect/layout.js";
import { pythonLines } from "../../src/inspect/python/lines.js";
import { subjectOf } from "../../src/inspect/subject.js";
import { tensorflowCode } from "../../src/inspect/tensorflow.js";

const linesOf = (source, operands, options = {}) =>
  pythonLines(tensorflowCode(subjectOf(source, operands, options)), PLAIN);

// fixtures/pasted.py writes a case only after its calls have given NumPy's answer in TensorFlow.
const VERIFIED = JSON.parse(readFileSync(new URL("fixtures/pasted.json", import.meta.url), "utf8"));

describe("the TensorFlow calls", () => {
  it.each(VERIFIED)("of $source with $operands are those that were verified", ({ source, operands, lines }) => {
    expect(linesOf(source, operands)).toEqual(lines);
  });

  it("are those that the manual shows", () => {
    const page = readFileSync(new URL("../../docs/from-tensorflow.md", import.meta.url), "utf8");
    expect(page).toContain(linesOf("a[i - 1, cols]", { a: "float32[4,6]", i: "int8[2]", cols: [5, 0] }).join("\n"));
  });

  it("overwrite no operand, even one that is not used", () => {
    expect(linesOf("a[1:]", { a: "int8[3]", x: 1 })).toEqual([expect.stringMatching(/^x_ = /)]);
  });

  it("name the dtype of a list of booleans and integers, which TensorFlow would refuse", () => {
    expect(linesOf("a[[1]]", { a: [true, 2] })[0]).toBe("x = tf.convert_to_tensor(a, dtype_hint=tf.int32)");
  });

  it("say what they leave out", () => {
    expect(linesOf("a[[9]]", { a: "int8[3]" }, { bounds: "clip", op: "add" }).slice(0, 2)).toEqual([
      "# This reads the elements that add updates.",
      '# Only for indices within their axes: TensorFlow has no "clip".',
    ]);
  });

  // Python's parser takes 200 nested brackets, and its compiler recurses on a run of operators.
  it.each([
    ["nested subscripts", `a[${"i[1 * ".repeat(60)}i${"]".repeat(60)}]`],
    ["a run of operators", `a[i${" + i".repeat(900)}]`],
  ])("part %s into short statements", (_, source) => {
    const { assignments } = tensorflowCode(subjectOf(source, { a: "int8[3]", i: "int32[3]" }));
    expect(Math.max(...assignments.map(({ value }) => value.length))).toBeLessThan(200);
    expect(assignments.length).toBeLessThan(source.length / 2);
  });
});
