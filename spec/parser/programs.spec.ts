import { describe, expect, it } from "vitest";
import { nd } from "../../src/api/index.js";
import { isProgram, parseScript } from "../../src/parser/parse.js";
import { underlined } from "../support/expect.js";
import { errorOf, outline } from "./support.js";

const outlineOf = (...pieces: string[]) => parseScript(pieces).statements.map(outline).join(" ");

describe("the layout", () => {
  it.each([
    ["line breaks", "x = 1 + 2\nx"],
    ["Windows' line breaks", "x = 1 + 2\r\nx\r\n"],
    ["semicolons", "x = 1 + 2; x;"],
    ["blank lines", "\n\nx = 1 + 2\n   \n\t\nx\n\n"],
    ["comments", "# it's (\nx = 1 + 2  # ; y = \\\n      # indented\nx # end"],
    ["a common indentation", "\n    x = 1 + 2\n    x\n  "],
    ["an indentation that the first line lacks", "x = 1 + 2\n\t\tx"],
    ["a line that brackets continue", "x = (1  # one\n\n        + 2\n)\nx"],
    ["a line that a backslash continues", "x = 1 \\\n      + \\\r\n2\nx"],
  ])("may have %s", (_, source) => {
    expect(outlineOf(source)).toBe("(assign x (+ 1 2)) (evaluate x)");
  });

  it("ends a statement at a line break, though the next could continue it", () => {
    expect(outlineOf("a\n[0]\n-b")).toBe("(evaluate a) (evaluate (list 0)) (evaluate (- b))");
  });
});

describe("a statement", () => {
  it.each([
    ["x = y = 1", "(assign x y 1)"],
    ["x, y = y, x", "(assign (tuple x y) (tuple y x))"],
    ["x, = y,", "(assign (tuple x) (tuple y))"],
    ["[x, (y, *z)] = *a, 1", "(assign (list x (tuple y (starred z))) (tuple (starred a) 1))"],
    ["a[1:] = a.flat[i] = 0", "(assign (numpy a (slice 1 _ _)) (numpy (flat a) i) 0)"],
    ["x = a == b", "(assign x (== a b))"],
    ["x=-1", "(assign x (- 1))"],
    ["np.add.at(a, i, 1)", "(evaluate (call (at (add np)) a i 1))"],
    ["return", "(return none)"],
    ["return a, b", "(return (tuple a b))"],
    ["return a\nb", "(return a)"],
    [`{'x': cfg.n, "y": cfg['#'],}`, "(evaluate (dict x=(n cfg) y=(numpy cfg #)))"],
    ["cfg.for, cfg.if", "(evaluate (tuple (for cfg) (if cfg)))"],
    ['"""A docstring\n  of two lines."""', "(evaluate A docstring\n  of two lines.)"],
  ])("%j", (source, expected) => {
    expect(outlineOf(source)).toBe(expected);
  });

  it.each("+ - * / // % ** @ << >> & | ^".split(" "))("may be a[0] %s= b + 1", (operator) => {
    expect(outlineOf(`a[0] ${operator}= b + 1`)).toBe(`(${operator}= (numpy a 0) (+ b 1))`);
  });

  it("may have a hole before op= and under a subscript", () => {
    expect(outlineOf("", " += 1; ", "[0] = ", "")).toBe("(+= $0 1) (assign (numpy $1 0) $2)");
  });

  it("spans its own text", () => {
    const source = "  x = (1)  # one\n  (x), y = 2, 3; return x ";
    const texts = parseScript([source]).statements.map(({ span }) => source.slice(...span));
    expect(texts).toEqual(["x = (1)", "(x), y = 2, 3", "return x"]);
  });
});

it.each([
  ["a[0]", true],
  ["[1:]", true],
  ["a.oindex[i]\n  [0]", true],
  ["a", false],
  ["a[0] + 1", false],
  ["a.T[0]", false],
  ["a[0] = 1", false],
  ["a[0]; a[1]", false],
])("whether %j is a lone subscript is %s", (source, isLone) => {
  expect(isProgram(source)).toBe(!isLone);
});

describe("a syntax error has the line, the caret and the fix", () => {
  it.each([
    ["  y = 2", "y", "end the one before with \\"],
    ["y = ", "", 'missing after "="'],
    ["y = (1, 2", "(", 'add ")"'],
    ["y = 1 2", "2", "is an operator missing"],
    ["y + 1 = 2", "y + 1", "to compare, write =="],
    ["a.real = 2", "a.real", "add [...]"],
    ["y, z += 1", "y, z", "a name or a subscript"],
    ["y = z += 1", "+=", "write two statements"],
    ["*y, *z = a", "*z", "only one target"],
    ["y = (*a)", "*a", "add a comma"],
    ["y = 1 if x", "if", "x if condition else y"],
    ["if x: y = 1", "if", "np.where"],
    ["for k in a: x += k", "for", "write the loop in JavaScript"],
    ["y = [k for k in a]", "for", "write the loop in JavaScript"],
    ["y = x in a", "in", "np.isin"],
    ["import numpy as np", "import", "are there already"],
    ["def f(x): return x", "def", "in JavaScript"],
    ["y = x && a", "&&", "with &"],
    ["y = 'one", "'", "between straight quotes"],
    ["y = {1: 2}", "{1: 2}", "{'name': x}"],
    ["f(axis=0, a)", "a", "put it first"],
    ["f(axis=0, axis=1)", "axis", "given twice"],
    ["y = x is None is None", "is", "add parentheses"],
    ["y = x + not a", "not", "(not …)"],
    ["y = a[1:2](3)", "(3)", "only a function can be called"],
  ])("for %j", (line, place, words) => {
    const error = errorOf(() => nd(`w = 0\nx = 1\n${line}`));
    expect(error.code).toBe("syntax");
    expect(error.message).toMatch(/^line 3: /);
    expect(underlined(error)).toBe(place);
    expect(error.message).toContain(words);
  });

  it.each(["", " \n ", "# nothing"])("but for %j, which is empty", (source) => {
    expect(errorOf(() => nd(source)).message).toContain("the program is empty");
  });

  it("for a hole before =", () => {
    expect(errorOf(() => parseScript(["", " = 1"])).message).toContain("add [...]");
  });
});
