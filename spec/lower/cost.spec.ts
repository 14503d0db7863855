/** Lowering takes time in proportion to the text. Its work is counted as the terms that it makes and that stages hold. */
import { expect, it } from "vitest";
import { analyze } from "../../src/api/explain.js";
import { arange } from "../../src/api/index.js";
import { variable } from "../../src/ir/build.js";
import { termsOf, termsUnder } from "../../src/ir/walk.js";
import { readProgram } from "../../src/lower/statements/read.js";

const list = (length) => `a[[${Array(length).fill("i[0]").join(", ")}]]`;
const nest = (depth) => `a[${`i${"[::-1]".repeat(200)}[`.repeat(depth)}i${"]".repeat(depth)}]`;

function workOf(source) {
  const first = variable("first").id;
  const { stages } = readProgram(analyze(source, { a: "float32[?]", i: "int32[?]" }).plan);
  return stages.reduce((sum, stage) => sum + termsUnder(termsOf(stage)).length, variable("last").id - first);
}

it.each([
  ["a list of subscripts", list, 500],
  ["a nest of long chains", nest, 8],
])("%s that is four times as long takes less than six times the work", (_, textOf, size) => {
  expect(workOf(textOf(4 * size))).toBeLessThan(6 * workOf(textOf(size)));
});

it("a nest whose index arrays are stored gives what its short form does", () => {
  const [a, i] = [arange(4).astype("float32"), [2, 0, 3, 1]];
  expect(a.idx(nest(3), { i })).toEqual(a.idx("a[i[i[i[i]]]]", { i }));
});
