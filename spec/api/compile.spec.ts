import { describe, expect, it } from "vitest";
import { arange, compile } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";

describe("compile()", () => {
  it("reports a syntax error at once, and a missing name at the call", () => {
    expectError(() => compile("a[1 2]"), "syntax");
    const pick = compile("table[ids]");
    expect(expectError(() => pick({ table: arange(3) }), "unknown-name").message).toContain("ids");
    expect(expectError(() => pick({ ids: [0] }), "unknown-name").message).toContain("table");
  });

  it("gives a tensor that can be indexed again", () => {
    expect(compile("a[k:]")({ a: arange(5), k: 2 }).idx`[[-1, 0]]`.toArray()).toEqual([4, 2]);
  });

  it.each([
    ["whole numbers", [5, 6], "int32", [6]],
    ["whole numbers past int32", [5, 2 ** 31], "int64", [2n ** 31n]],
    ["fractions", [5, 0.5], "float64", [0.5]],
    ["a TypedArray", Uint16Array.of(5, 6), "uint16", [6]],
  ])("takes %s as the root", (_, a, dtype, values) => {
    const result = compile("a[[1]]")({ a });
    expect([result.dtype, result.toArray()]).toEqual([dtype, values]);
  });

  it("ignores bindings that the source does not name", () => {
    expect(compile("a[1]")({ a: arange(3), label: "unused" }).item()).toBe(1);
  });

  it("takes options at each call", () => {
    const pick = compile("a[[3]]");
    expect(pick({ a: arange(3) }, { bounds: "clip" }).toArray()).toEqual([2]);
    expectError(() => pick({ a: arange(3) }), "out-of-bounds");
  });
});
