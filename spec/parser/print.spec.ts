import fc from "fast-check";
import { expect, it } from "vitest";
import { parseTemplate } from "../../src/parser/parse.js";
import { printNode } from "../../src/parser/print.js";
import { indexOf, withoutSpans } from "./support.js";

it.each([
  ["((a))+(b*c)", "a + b * c"],
  ["(a+b)*c", "(a + b) * c"],
  ["(a-b)-(c-d)", "a - b - (c - d)"],
  ["(a<b)==(c|d)", "(a < b) == c | d"],
  ["(-a)*-(b*c)", "-a * -(b * c)"],
  ["(-a)[0]", "(-a)[0]"],
  ["(1).shape", "(1).shape"],
  ["where(numpy.abs(a), len(a), slice(1))", "np.where(abs(a), len(a), slice(1))"],
  ["[…, null, true, 0x10, −np.inf, np.nan]", "[..., None, True, 16, -np.inf, np.nan]"],
  ["b[(1,2)][(1,2),][()][1::, ::2]", "b[1, 2][(1, 2),][()][1:, ::2]"],
  ["1:, ::2", "(slice(1, None), slice(None, None, 2))"],
])("prints %s as %s", (text, expected) => {
  expect(printNode(indexOf(text))).toBe(expected);
});

it("prints a template as it reads", () => {
  expect(printNode(parseTemplate(["[", " ].oindex[ :", "]"]).root)).toBe("[${…}].oindex[:${…}]");
});

const node = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
const oneOf = (words) => fc.constantFrom(...words.split(" "));
const few = (item) => fc.array(item, { maxLength: 3 });

const { value: trees } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 5, depthSize: "xlarge" },
    fc.oneof(
      node("integer", { text: fc.bigInt(0n, 2n ** 70n).map(String) }),
      node("float", { text: oneOf("1. .5 1e-3 NaN Infinity") }),
      node("boolean", { value: fc.boolean() }),
      node("name", { name: oneOf("a np tf shape é") }),
      node("none"),
      node("ellipsis"),
    ),
    {
      weight: 4,
      arbitrary: node("binary", {
        operator: oneOf("+ - * // % & | ^ < <= > >= == !="),
        left: tie("value"),
        right: tie("value"),
      }),
    },
    node("unary", { operator: oneOf("+ - ~"), operand: tie("value") }),
    node("list", { items: few(tie("value")) }),
    node("tuple", { items: few(tie("value")) }),
    node("call", { name: oneOf("len where shape"), args: few(tie("value")) }),
    node("shape", { target: tie("value") }),
    node("subscript", {
      target: tie("value"),
      mode: oneOf("numpy oindex vindex"),
      index: fc.oneof(tie("item"), node("tuple", { items: few(tie("item")) })),
    }),
  ),
  bound: fc.option(tie("value"), { freq: 2 }),
  item: fc.oneof(tie("value"), node("slice", { start: tie("bound"), stop: tie("bound"), step: tie("bound") })),
}));

it("prints any tree as text that parses to the same tree", () => {
  const property = fc.property(trees, (tree) => {
    expect(withoutSpans(indexOf(printNode(tree)))).toEqual(tree);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
