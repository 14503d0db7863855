/** The arithmetic and the casts of writes, against NumPy's answers in fixtures/updates.jsonl. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { tensor, zeros } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { range } from "../support/grid.js";
import { inPlace, OPS } from "../support/writes.js";

const lines = readFileSync(new URL("fixtures/updates.jsonl", import.meta.url), "utf8");
const rows = lines
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

function decode(dtype, text, times = 1) {
  const bytes = Buffer.concat(range(times).map(() => Buffer.from(text, "base64")));
  const data = new DTYPES[dtype].Storage(Uint8Array.from(bytes).buffer);
  return tensor({ data, dtype, shape: [bytes.length / DTYPES[dtype].bytes] });
}

describe.each(rows)("on $dtype", ({ dtype, old, value, results, casts }) => {
  it.each(Object.entries(results))("%s gives NumPy's result", (op, result) => {
    for (const times of [1, 300]) {
      const [t, v, expected] = [old, value, result].map((text) => decode(dtype, text, times));
      const bindings = { i: Int32Array.from(range(t.shape[0])), m: range(t.shape[0]).map(() => true) };
      for (const source of ["[:]", "[i]", "[m]"]) {
        expect(t.at(source, bindings)[op](v).toArray(), source).toEqual(expected.toArray());
      }
    }
  });

  it.each(casts)("a tensor of %s is cast as in NumPy's assignment", (from, given, result) => {
    const expected = decode(dtype, result);
    expect(zeros(expected.shape, dtype).at`[:]`.set(decode(from, given)).toArray()).toEqual(expected.toArray());
  });
});

describe("a JavaScript value", () => {
  it.each([
    ["int8", "set", -2.9, -2],
    ["uint64", "set", 2n ** 64n - 1n, 2n ** 64n - 1n],
    ["int64", "add", 2n ** 53n, 2n ** 53n + 1n],
    ["int64", "mul", 7, 7n],
    ["float32", "add", true, 2],
    ["float16", "set", 1e6, Infinity],
    ["bool", "set", 0.5, true],
    ["complex64", "mul", { re: 0, im: 2 }, { re: 0, im: 2 }],
  ])("on %s, %s takes %s", (dtype, op, value, expected) => {
    expect(tensor([1], { dtype }).at`[0]`[op](value).item()).toEqual(expected);
  });

  it.each([
    ["uint8", "set", 256],
    ["uint8", "add", -1],
    ["int8", "set", [1, 128]],
    ["int64", "set", 2n ** 63n],
    ["int32", "set", NaN],
    ["int32", "max", Infinity],
    ["int32", "mul", 0.5],
    ["int32", "div", [2, 0]],
    ["uint64", "div", 0n],
    ["float32", "set", "1"],
    ["float32", "set", undefined],
    ["float64", "set", { re: 1, im: 1 }],
  ])("on %s, %s refuses %s and changes nothing", (dtype, op, value) => {
    const t = tensor([8, 9], { dtype });
    expectError(() => t.at`[[0, 1]]`[inPlace(op)](value), "value");
    expect(t.toArray().map(Number)).toEqual([8, 9]);
  });
});

it.each([["bool", "sub"], ["bool", "div"], ...OPS.slice(1).map((op) => ["object", op])])(
  "%s has no %s",
  (dtype, op) => {
    expectError(() => tensor([true], { dtype }).at`[:]`[op](true), ["value", "unsupported"]);
  },
);

it("float16 rounds after each repeat", () => {
  expect(tensor([2048], { dtype: "float16" }).at`[[0, 0, 0, 0]]`.add(1).item()).toBe(2048);
});
