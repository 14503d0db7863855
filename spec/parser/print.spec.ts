import fc from "fast-check";
import { expect, it } from "vitest";
import { parseScript, parseTemplate } from "../../src/parser/parse.js";
import { printNode } from "../../src/parser/print.js";
import { indexOf, withoutSpans } from "./support.js";

it.each([
  ["((a))+(b*c)", "a + b * c"],
  ["(a+b)*c", "(a + b) * c"],
  ["(a-b)-(c-d)", "a - b - (c - d)"],
  ["(a<b)==(c|d)", "(a < b) == c | d"],
  ["(-a)*-(b*c)", "-a * -(b * c)"],
  ["(-a)[0]", "(-a)[0]"],
  ["(-a)**(-b)**(c**d)", "(-a) ** (-b) ** c ** d"],
  ["(a**b)**c", "(a ** b) ** c"],
  ["(not a)==(b or c)", "(not a) == (b or c)"],
  ["(1).shape", "(1).shape"],
  ["where(numpy.abs(a), len(a), slice(1))", "np.where(np.abs(a), len(a), slice(1))"],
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
      node("imaginary", { text: oneOf("1 2.5") }),
      node("string", { text: fc.constantFrom("", "a b", "it's", '"so"', "#", "\t", `'"'`, "two\nlines") }),
      node("none"),
      node("ellipsis"),
    ),
    {
      weight: 4,
      arbitrary: node("binary", {
        operator: oneOf("+ - * / // % ** @ << >> & | ^ < <= > >= == !="),
        left: tie("value"),
        right: tie("value"),
      }),
    },
    node("unary", { operator: oneOf("+ - ~ not"), operand: tie("value") }),
    node("logical", {
      operator: fc.constantFrom("and", "or", "is", "is not"),
      left: tie("value"),
      right: tie("value"),
    }),
    node("chain", {
      operators: fc.tuple(oneOf("< =="), oneOf(">= !=")),
      items: fc.tuple(tie("value"), tie("value"), tie("value")),
    }),
    node("choice", { condition: tie("value"), ifTrue: tie("value"), ifFalse: tie("value") }),
    node("list", { items: few(tie("member")) }),
    node("tuple", { items: few(tie("member")) }),
    node("dict", { entries: tie("entries") }),
    node("call", {
      callee: fc.oneof(node("name", { name: oneOf("len f") }), tie("attribute")),
      args: few(tie("member")),
      keywords: tie("entries"),
    }),
    tie("attribute"),
    node("subscript", {
      target: tie("value"),
      mode: oneOf("numpy oindex vindex"),
      index: fc.oneof(tie("item"), node("tuple", { items: few(tie("item")) })),
    }),
  ),
  member: fc.oneof(tie("value"), tie("value"), node("starred", { operand: tie("value") })),
  attribute: node("attribute", { target: tie("value"), name: oneOf("shape T sum") }),
  entries: fc.uniqueArray(fc.record({ name: oneOf("axis x"), value: tie("value") }), {
    maxLength: 2,
    selector: ({ name }) => name,
  }),
  bound: fc.option(tie("value"), { freq: 2 }),
  item: fc.oneof(tie("value"), node("slice", { start: tie("bound"), stop: tie("bound"), step: tie("bound") })),
}));

it("prints any tree as text that parses to the same tree", () => {
  const property = fc.property(trees, (tree) => {
    expect(withoutSpans(parseScript([printNode(tree)]).statements[0].value)).toEqual(tree);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
