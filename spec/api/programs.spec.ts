/** Programs through `compile` and `explain`. */
import { describe, expect, it } from "vitest";
import { arange, compile, explain, nd, tensor } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";

describe("compile", () => {
  it("refuses bad syntax at once, and runs a program on any bindings", () => {
    expectError(() => compile("x = = 1"), "syntax");
    const run = compile("y = x * k; y[1:], len(y)");
    expect(run({ x: [1, 2, 3], k: 2 })).toEqual([tensor([4n, 6n]), 3]);
    expect(run({ x: tensor([[1], [2]]), k: 0.5 })).toEqual([tensor([[1]]), 2]);
    expect([{ k: 1 }, { k: 2 }].map(compile("k + 1"))).toEqual([2, 3]);
  });

  it("keeps integers exact in a lone subscript, and wraps them in a program", () => {
    const bindings = { a: arange(300), i: tensor([100], { dtype: "int8" }) };
    expect(compile("a[i + i]")(bindings).toArray()).toEqual([200]);
    expect(compile("a[i + i] + 0")(bindings).toArray()).toEqual([300 - 56]);
  });

  it("takes a slice that a program gave", () => {
    expect(compile("a[s]")({ a: arange(4), s: nd`slice(1, None, 2)` }).toArray()).toEqual([1, 3]);
  });

  it("refuses options for a program", () => {
    expectError(() => compile("a[9] + 1")({ a: arange(3) }, { bounds: "clip" }), "value");
    expectError(() => nd("a[9] + 1", { a: arange(3) }, { bounds: "clip" }), "value");
  });
});

describe("explain", () => {
  it("gives each subscript the plan that it has alone", () => {
    const types = { a: "float32[4,6]", i: "int32[3]" };
    const { statements, result } = explain("b = a[1:, i]\n\nb + a[0, :3]", types);
    expect(statements.map(({ line, subscripts }) => [line, subscripts])).toEqual([
      [1, [{ text: "a[1:, i]", ...explain("a[1:, i]", types) }]],
      [3, [{ text: "a[0, :3]", ...explain("a[0, :3]", types) }]],
    ]);
    expect(result).toBe("float32[3, 3]");
  });

  it.each([
    ["y = x + 1; y[0] = 0; y.sum()", "x + 1", /written to/],
    ["y = np.sin(x); y + y.T", "np.sin(x)", /more than once/],
    ["y = x + 1; x[0] = 0; y.sum()", "x + 1", /computed from may be written to/],
    ["x[x > 0].sum()", "x > 0", /counted/],
    ["x[1:] = x[:-1]", "x[:-1]", /overlap/],
    ["x.T.reshape(-1)[0] = 1", "x.T.reshape(-1)", /strides/],
  ])("says why %s stores %s", (source, text, why) => {
    const stored = explain(source, { x: "float64[3,3]" }).statements.flatMap((statement) => statement.stored);
    expect(stored.filter((own) => own.why !== "it is a result")).toEqual([
      expect.objectContaining({ text, why: expect.stringMatching(why) }),
    ]);
  });

  it("gives a stored array another name than any operand's", () => {
    const [{ stored }] = explain("out[1:] = array[:-1] + out[:-1]; array * 2", {
      out: "int8[?]",
      array: "int8[?]",
    }).statements;
    expect(stored.map(({ name }) => name)).toEqual(["out1"]);
  });

  it("runs nothing, and does not trust an element that has been written to", () => {
    const x = tensor([1, 2]);
    expect(explain("x[:1] if x[0] > 0 else x", { x }).result).toBe("float64[1]");
    expectError(() => explain("x[0] = -1; x[:1] if x[0] > 0 else x", { x }), "unsupported");
    expect(x.toArray()).toEqual([1, 2]);
  });

  it("takes a slice or a tuple that a program gave, in a lone subscript", () => {
    const a = "int8[5,4]";
    expect(explain("a[s]", { a, s: nd`np.s_[1::2]` }).shape).toEqual([2, 4]);
    expect(explain("a[s]", { a, s: nd`np.nonzero(np.eye(3))` }).shape).toEqual([3]);
  });

  it("takes types inside lists and objects", () => {
    const operands = { xs: ["float32[3]", "float32[3]"], model: { weights: "float64[3,?]" } };
    expect(explain("np.stack(xs) @ model.weights", operands).result).toBe("float64[2, ?]");
  });

  it("takes strings and objects, and refuses what the sizes rule out", () => {
    const operands = { x: "int8[2]", mode: "edge", cfg: { n: 3 } };
    expect(explain("np.pad(x, cfg.n, mode)", operands).result).toBe("int8[8]");
    expectError(() => explain("x + np.zeros(cfg.n)", operands), "broadcast");
  });
});
