import { describe, expect, it } from "vitest";
import { parse, parseTemplate } from "../../src/parser/parse.js";
import { errorOf, indexOf, outline } from "./support.js";

describe("the root", () => {
  it.each([
    ["[0]", "(numpy subject 0)"],
    ["[0, 1][0]", "(numpy (numpy subject (tuple 0 1)) 0)"],
    ["[:].oindex[i]", "(oindex (numpy subject (slice _ _ _)) i)"],
    ["a.vindex[i][j]", "(numpy (vindex a i) j)"],
    ["np[0]", "(numpy np 0)"],
    ["\n a \u00a0[ 0 # rows ]\r\n , 1 ]  # end", "(numpy a (tuple 0 1))"],
  ])("reads %j", (source, expected) => {
    expect(outline(parse(source).root)).toBe(expected);
  });
});

describe("an index means what it means in Python", () => {
  it.each([
    ["1:", "(slice 1 _ _)"],
    [":2", "(slice _ 2 _)"],
    ["::3", "(slice _ _ 3)"],
    ["k - 1:2:", "(slice (- k 1) 2 _)"],
    ["()", "(tuple)"],
    ["(1)", "1"],
    ["(1,)", "(tuple 1)"],
    ["1,", "(tuple 1)"],
    ["(1, 2)", "(tuple 1 2)"],
    ["(1, 2),", "(tuple (tuple 1 2))"],
    ["[], [[1], [2,],]", "(tuple (list) (list (list 1) (list 2)))"],
    ["[0, 1][0]", "(numpy (list 0 1) 0)"],
    ["..., …, Ellipsis", "(tuple ellipsis ellipsis ellipsis)"],
    ["None, null, np.newaxis, numpy.newaxis, tf . newaxis", "(tuple none none none none none)"],
    ["True, true, False, false", "(tuple true true false false)"],
    ["np.nan, -np.inf, nan", "(tuple NaN (- Infinity) nan)"],
    ["größe, 行, 𝑖, Nones, android, __proto__", "(tuple größe 行 𝑖 Nones android __proto__)"],
    ["i−1, −1", "(tuple (- i 1) (- 1))"],
    ["np.where(m)[0], numpy.ix_(i, j,), f()", "(tuple (numpy (call np.where m) 0) (call np.ix_ i j) (call np.f))"],
    ["-a[0].shape[1]", "(- (numpy (shape (numpy a 0)) 1))"],
    ["a - b - c", "(- (- a b) c)"],
    ["a // b * c % d", "(% (* (// a b) c) d)"],
    ["-a % b", "(% (- a) b)"],
    ["a - -~+b", "(- a (- (~ (+ b))))"],
    ["a < b | c ^ d & e + f * g", "(< a (| b (^ c (& d (+ e (* f g))))))"],
    ["a * b + c & d ^ e | f != g", "(!= (| (^ (& (+ (* a b) c) d) e) f) g)"],
    ["a / b @ c << d + e", "(<< (@ (/ a b) c) (+ d e))"],
    ["-a ** -b ** c", "(- (** a (- (** b c))))"],
    ["a or b and not c < d", "(or a (and b (not (< c d))))"],
    ["a is not None", "(is not a none)"],
    ["a < b <= c", "(< <= a b c)"],
    ["a if b else c if d else e", "(choice b a (choice d c e))"],
    ["*a, 1j", "(tuple (starred a) 1)"],
    ["a.sum(0, *b, keepdims=True)", "(call (sum a) 0 (starred b) keepdims=true)"],
    ["len(a), range(2), del", "(tuple (call len a) (call range 2) del)"],
    ["(a <= b) == (c >= d)", "(== (<= a b) (>= c d))"],
  ])("%s", (text, expected) => {
    expect(outline(indexOf(text))).toBe(expected);
  });

  it.each([
    ["1_000", "integer", "1000"],
    ["0_0", "integer", "0"],
    ["0x10", "integer", "16"],
    ["0X_fF", "integer", "255"],
    ["0b101", "integer", "5"],
    ["0o17", "integer", "15"],
    ["0xffffffffffffffff", "integer", "18446744073709551615"],
    ["9007199254740993", "integer", "9007199254740993"],
    [".5", "float", ".5"],
    ["1.", "float", "1."],
    ["007.5", "float", "007.5"],
    ["1e-3", "float", "1e-3"],
    ["1_0.0_1E−1_0", "float", "10.01E-10"],
  ])("%s is the %s %s", (source, kind, text) => {
    expect(indexOf(source)).toMatchObject({ kind, text });
  });

  it("ends a hexadecimal number at a sign, though it ends in e", () => {
    expect(outline(indexOf("0x1e-3"))).toBe("(- 30 3)");
  });
});

it("gives each node the span of its text, with its operands' parentheses but not its own", () => {
  const source = " a[(i + 1) * -(j), 1: , ::np.abs(k), (0,)] ";
  const texts = [];
  JSON.stringify(parse(source).root, (_key, value) => {
    if (value?.span) texts.push(source.slice(...value.span));
    return value;
  });
  expect(texts.join("|")).toBe(
    `${source.trim()}|a|${source.slice(3, -2)}|(i + 1) * -(j)|i + 1|i|1|-(j)|j|1:|1|::np.abs(k)|np.abs(k)|np.abs|k|(0,)|0`,
  );
});

describe("a template", () => {
  it("numbers its holes, and shows them as ${…}", () => {
    const { source, root } = parseTemplate(["[", ":-", ", # rows\n", "[0]]"]);
    expect(source).toBe("[${…}:-${…}, # rows\n${…}[0]]");
    expect(outline(root.index)).toBe("(tuple (slice $0 (- $1) _) (numpy $2 0))");
    expect(root.index.items[0].stop.operand.span).toEqual([7, 11]);
  });

  it.each([
    [["[1", "]"]],
    [["[", "1]"]],
    [["[i", "]"]],
    [["[", "", "]"]],
    [["[", ".5]"]],
    [["[np.", "]"]],
    [["[", "(1)]"]],
    [["", "[0]"]],
    [["[${…}, ", "]"]],
    [["[0 # ", ", 1\n]"]],
    [["[", undefined]],
  ])("refuses %j", (strings) => {
    expect(errorOf(() => parseTemplate(strings)).code).toBe("syntax");
  });
});
