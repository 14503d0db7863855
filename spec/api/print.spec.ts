import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DTYPES, type DType, type Storage } from "../../runtime/array/dtypes.js";
import { sizeOf } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { formatArray } from "../../src/print/array.js";

interface Case {
  name: string;
  dtype: DType;
  shape: number[];
  /** What is repeated to fill the shape: bytes in hex, or strings. */
  period: string | string[];
  text: string;
}

const cases = readFileSync(new URL("fixtures/printed.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line) as Case);

function storageOf({ dtype, shape, period }: Case): Storage {
  const size = sizeOf(shape);
  if (Array.isArray(period)) return Array.from({ length: size }, (_, i) => period[i % period.length]);
  const { Storage, bytes } = DTYPES[dtype];
  return new Storage(Uint8Array.from(Buffer.alloc(size * bytes, period, "hex")).buffer);
}

describe("formatArray", () => {
  it.each(cases)("prints as NumPy does: $name", (row) => {
    expect(formatArray(new Strided(storageOf(row), row.dtype, row.shape))).toBe(row.text);
  });

  it("follows strides and the offset", () => {
    const view = new Strided(Float64Array.of(0, 1, 2, 3, 4, 5), "float64", [2, 2], [-1, 3], 2);
    expect(formatArray(view)).toBe("tensor([[2., 5.],\n        [1., 4.]])");
  });

  it("reads only the edges of a huge array", () => {
    const view = new Strided(BigInt64Array.of(7n), "int64", [2 ** 50], [0]);
    expect(formatArray(view)).toBe("tensor([7, 7, 7, ..., 7, 7, 7], shape=(1125899906842624,))");
  });

  it("shows no elements where even the edges are too many", () => {
    const view = new Strided(Int8Array.of(7), "int8", Array(40).fill(2), Array(40).fill(0));
    expect(formatArray(view)).toMatch(/^tensor\(\[\.\.\.\],\s+shape=\(2, 2, /);
  });

  it("runs no code of the objects that it prints", () => {
    const hostile = { toString: () => expect.unreachable() };
    const view = new Strided([hostile, [1], null, 2n, () => 1], "object", [5]);
    expect(formatArray(view)).toBe("tensor([[Object], [Array], null, 2, [Function]], dtype=object)");
  });
});
