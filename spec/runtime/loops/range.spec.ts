import fc from "fast-check";
import { expect, it } from "vitest";
import { DTYPES, integerRange } from "../../../runtime/array/dtypes.js";
import { allWithin } from "../../../runtime/loops/range.js";
import { anyLayout, anyLength, positionsOf, randomFrom, SEED, viewOf } from "./cases.js";

it.each(["int32", "uint32", "int64", "uint64"] as const)("finds the one %s index that is out of range", (dtype) => {
  const [least, past] = integerRange(dtype).map(BigInt);
  const stored = (index: number | bigint) => (DTYPES[dtype].bytes === 8 ? BigInt(index) : Number(index));
  fc.assert(
    fc.property(anyLayout, anyLength, fc.nat(), (layout, size, seed) => {
      const random = randomFrom(seed);
      const indices = viewOf(dtype, layout, () => stored(random() < 0.5 ? size - 1 : least ? -size : 0));
      expect(allWithin(indices, size)).toBe(true);
      const positions = positionsOf(layout);
      const position = positions.at(seed % 2 ? -1 : seed % positions.length)!;
      for (const bad of [size, past - 1n, past / 2n, ...(least ? [-size - 1, least] : [])]) {
        (indices.data as unknown[])[position] = stored(bad);
        expect(allWithin(indices, size)).toBe(false);
      }
    }),
    { seed: SEED, numRuns: 30 },
  );
});

it("finds no index within an empty axis", () => {
  expect(allWithin({ data: new Int32Array(4), dtype: "int32", shape: [4], strides: [1], offset: 0 }, 0)).toBe(false);
});
