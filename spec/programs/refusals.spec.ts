/** Texts that reach for the host, ask for too much, or are no straight-line NumPy. */
import { expect, it } from "vitest";
import { codeMadeBy, withoutStrings } from "../../scripts/fuzz/program.js";
import { nd, tensor } from "../../src/api/index.js";
import { expectError, underlined } from "../support/expect.js";

const NAMES = ["constructor", "__proto__", "prototype", "toString", "hasOwnProperty"];

it.each(NAMES)("%s reaches nothing", (name) => {
  const bindings = { a: tensor([1]), cfg: { n: 1 }, rows: [tensor([1])] };
  const targets = [
    "a",
    "cfg",
    "rows",
    "np",
    "math",
    "torch",
    "np.linalg",
    "a.dtype",
    "np.add",
    "{'n': 1}",
    "np.finfo(float)",
  ];
  const forms = [name, `${name}(1)`, `a.sum(${name}=1)`, `a.astype('${name}')`, `np.pad(a, 1, '${name}')`];
  for (const target of targets) forms.push(`${target}.${name}`, `${target}.${name}()`, `${target}['${name}']`);
  for (const source of forms)
    expectError(() => nd(source, bindings), ["unknown-name", "syntax", "value", "unsupported", "index-type"]);
});

it.each(NAMES)("%s is an ordinary name and key", (name) => {
  const result = nd<object>(`${name} = k + 1; {'${name}': {'k': ${name}}}`, { k: 1 });
  expect([Object.getPrototypeOf(result), Object.entries(result)]).toEqual([Object.prototype, [[name, { k: 2 }]]]);
});

it("keeps names, strings and comments out of generated code", () => {
  const source = `escaped = a[9 * k] # */ escaped()\n{'"+escaped()+"': escaped, '\${escaped}': 1}`;
  const codes = codeMadeBy(() => nd(source, { a: [1], k: 0 }));
  expect(codes.length).toBeGreaterThan(0);
  for (const code of codes) expect(withoutStrings(code)).not.toContain("escaped");
});

it.each([
  "np.zeros(10 ** 12)",
  "np.zeros((10 ** 6, 10 ** 6)).sum()",
  "np.ones((2,) * 100)",
  "np.arange(10 ** 15).sum()",
  "np.linspace(0, 1, 10 ** 12).sum()",
  "np.eye(10 ** 6).sum()",
  "np.tile(a, (10 ** 6, 10 ** 6)).sum()",
  "np.repeat(a, 10 ** 12).sum()",
  "np.repeat(a, [10 ** 12, 1]).sum()",
  "np.pad(a, 10 ** 12).sum()",
  "np.broadcast_to(a, (10 ** 12, 2)).sum()",
  "np.indices((10 ** 6, 10 ** 6)).sum()",
  "np.mgrid[:10 ** 6, :10 ** 6].sum()",
  "np.bincount([10 ** 12])",
  "np.diff(a, 10 ** 9)",
  "2 ** 10 ** 9",
  "k ** 10 ** 9",
  "1 << 10 ** 9",
  "(1,) * 10 ** 9",
  "list(range(10 ** 9))",
  "np.zeros(10 ** 9, bool).tolist()",
  `t = 1, 1\n${"t = t, t\n".repeat(60)}t`,
  `n = 3\n${"n = n * n\n".repeat(60)}n`,
  `n = k\n${"n = n * n\n".repeat(60)}n`,
  "k = 1\n".repeat(10_001),
])("text %# is past a limit", (source) => {
  expectError(() => nd(source, { a: [1, 2], k: 3 }), "limit");
});

it("refuses a range that is too long to be a result before it makes the array", () => {
  expect(underlined(expectError(() => nd("1, range(10 ** 8)"), "limit"))).toBe("range(10 ** 8)");
  expect(nd("range(10 ** 8)[-2:]")).toEqual([10 ** 8 - 2, 10 ** 8 - 1]);
});

it("points at a bound list that holds itself", () => {
  const rows: unknown[] = [tensor([1])];
  rows.push(rows);
  expect(underlined(expectError(() => nd("1 + len(rows)", { rows }), "limit"))).toBe("rows");
});

it.each([
  ["a += 1", [1 + 9999, 2 + 9999]],
  ["a = a + 1", [1 + 9999, 2 + 9999]],
  ["a[0] = a[1] + a[0]", [1 + 2 * 9999, 2]],
])("runs 10,000 statements such as %s", { timeout: 120_000 }, (line, expected) => {
  expect(nd(`${`${line}\n`.repeat(9999)}a`, { a: tensor([1, 2]) }).toArray()).toEqual(expected);
});

it.each([
  ["for i in range(3): a[i] = 0", "JavaScript"],
  ["[x for x in a]", "JavaScript"],
  ["import numpy as np", "import"],
  ["np.random.rand(3)", "bind them"],
  ["np.linalg.inv(a)", "solvers"],
  ["np.linalg.outer(a, a)", "without linalg"],
  ["a[[0]][0] = 1", "one subscript"],
  ["rows = a[None].tolist(); rows[0][0] = 1", "change an array"],
  ["a.max(dim=0)", "PyTorch"],
  ["torch.std(a)", "PyTorch"],
  ["a > 0 and a < 2", "&"],
  ["np.arrange(3)", "arange"],
  ["sliding_window_view(a, 2)", "write np.lib.stride_tricks.sliding_window_view"],
  ["np.norm(a)", "write np.linalg.norm"],
  ["a[:size]", "give it a binding"],
  ["torch.topk(a, 1)", "np.argsort(-x)"],
  ["a.gather(0, [1])", "np.take_along_axis"],
])("refuses %s, and the message has %j", (source, words) => {
  const codes = ["syntax", "unsupported", "unknown-name", "value"] as const;
  expect(expectError(() => nd(source, { a: tensor([1, 2]) }), codes).message).toContain(words);
});

it.each(["low = np.floor(a / 2); a[low]", "n = np.ceil(len(a) / 2); a[:n]"])("mends %s in Python's words", (source) => {
  expect(expectError(() => nd(source, { a: tensor([1, 2]) }), "index-type").message).toContain("add .astype(int)");
});
