import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { range } from "../support/grid.js";
import { sliceIndices } from "../support/reference.js";

const BOUNDS = [undefined, ...range(21).map((i) => i - 10)];
const STEPS = BOUNDS.filter((step) => step !== 0);

/** The slices for which `read` departs from Python's rule. */
function departures(length, steps, read) {
  return steps.flatMap((step) =>
    BOUNDS.flatMap((start) =>
      BOUNDS.filter(
        (stop) =>
          String(read(start ?? null, stop ?? null, step ?? null)) !== String(sliceIndices(length, start, stop, step)),
      ).map((stop) => [start, stop, step].join(":")),
    ),
  );
}

describe.each(range(9))("every slice of length %i follows Python's rule", (length) => {
  const t = arange(length);

  it("as a view", () => {
    expect(departures(length, STEPS, (start, stop, step) => t.idx`[${start}:${stop}:${step}]`.toArray())).toEqual([]);
  });

  it("inside a kernel", () => {
    const row = t.reshape([1, length]);
    const first = tensor([0], { dtype: "int32" });
    const read = (start, stop, step) => row.idx`[${first}, ${start}:${stop}:${step}]`.toArray();
    expect(departures(length, [undefined, -3, -1, 2], read)).toEqual([]);
  });
});

describe("a slice", () => {
  it("means the same with its bounds written out", () => {
    const read = (...parts) =>
      arange(5)
        .idx(`[${parts.join(":")}]`)
        .toArray();
    expect(departures(5, [undefined, -2], read)).toEqual([]);
  });

  it.each([2 ** 31, 2 ** 32 + 1, 2 ** 53, 2n ** 64n + 1n, 10n ** 400n].map((huge, i) => [i, huge]))(
    "clamps huge bounds and steps (%i)",
    (_, huge) => {
      const t = arange(4);
      expect(t.idx`[${-huge}:${huge}]`.toArray()).toEqual([0, 1, 2, 3]);
      expect(t.idx`[${huge}:${-huge}:-1]`.toArray()).toEqual([3, 2, 1, 0]);
      expect(t.idx`[1::${huge}]`.toArray()).toEqual([1]);
      expect(t.idx`[::${-huge}][[0, 0]]`.toArray()).toEqual([3, 3]);
    },
  );

  it("takes booleans and 0-d integer tensors as bounds", () => {
    expect(arange(5).idx`[${true}:${tensor(4n)}:${tensor(2, { dtype: "uint8" })}]`.toArray()).toEqual([1, 3]);
  });

  it.each([0, -0, 0n, false])("refuses the step %s, even on an empty axis", (step) => {
    expectError(() => arange(0).idx`[::${step}]`, "zero-step");
  });

  it.each([[1.5], [NaN], [Infinity], [[1, 2]], [tensor(1)]])("refuses the bound %s", (bound) => {
    expectError(() => arange(4).idx`[:${bound}]`, "index-type");
  });
});
