/** Computed indices against NumPy's own answers, which fixtures/computed.py wrote down. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { arange, compile, tensor } from "../../src/api/index.js";
import { expectError, itemsOf } from "../support/expect.js";
import { product } from "../support/grid.js";

const fixture = JSON.parse(readFileSync(new URL("fixtures/computed.json", import.meta.url), "utf8"));

const bytesOf = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));
const bindings = {};
for (const [name, [dtype, shape, hex]] of Object.entries(fixture.arrays)) {
  bindings[name] = tensor({ data: new DTYPES[dtype].Storage(bytesOf(hex).buffer), dtype, shape });
}
for (const [name, shape] of Object.entries(fixture.counting)) bindings[name] = arange(product(shape)).reshape(shape);

const run = (source) => compile(source)(bindings);

function expectAnswer(source, shape, values) {
  const result = run(source);
  expect([result.shape, itemsOf(result).join(" ")]).toEqual([shape, values]);
}

describe.each(Object.entries(fixture.masks))("%s", (_, masks) => {
  it.each(Object.entries(masks))("%s", (mask, hex) => {
    const bits = [...bytesOf(hex)].flatMap((byte) => [...byte.toString(2).padStart(8, "0")]);
    const kept = bits.flatMap((bit, position) => (bit === "1" ? [position] : []));
    expect(run(`${bits.length === 8 ? "v" : "g"}[${mask}]`).toArray()).toEqual(kept);
  });
});

describe.each(Object.entries(fixture.reads))("%s", (_, rows) => {
  it.each(rows)("%s", expectAnswer);
});

describe("an integer past 64 bits is exact or unsupported, never wrapped", () => {
  it.each(fixture.past64Bits)("%s", (source, shape, values) => {
    try {
      expectAnswer(source, shape, values);
    } catch (error) {
      if (error.code !== "unsupported") throw error;
    }
  });
});

describe("what Python refuses is refused", () => {
  it.each(Object.entries(fixture.refused))("%s", (source, codes) => {
    expectError(() => run(source), codes.split(" "));
  });

  it.each([
    ["v[[0, 1] * 2]", [0, 1, 0, 1]],
    ["v[[0, 1] + [2, 3]]", [0, 1, 2, 3]],
  ])("and %s is never taken for arithmetic on arrays", (source, python) => {
    try {
      expect(run(source).toArray()).toEqual(python);
    } catch (error) {
      if (!["unsupported", "index-type"].includes(error.code)) throw error;
    }
  });
});
