/** Reductions, running totals, sorts and repeats that are too long for one thread, against the CPU. */
import { expect, it } from "vitest";
import { nd } from "../../src/api/index.js";
import { textOf } from "../programs/fixtures.js";
import { runOnDevice } from "../support/device-programs.js";
import { describeGpu, expectAsOnCpu, gpu, valuesOf } from "../support/gpu.js";

/** Small whole numbers with many ties, whose sums are exact in any order. */
const drawn = (shape, dtype, bound = 19) =>
  nd("((np.arange(np.prod(shape)) ** 2 // 7 % 1009) % bound - 5).reshape(shape).astype(dtype)", {
    shape,
    dtype,
    bound,
  });

async function expectAsNd(source, bindings) {
  const { outcome, after } = await runOnDevice(source, bindings);
  const [got, wanted] = [
    [outcome, after],
    [{ value: nd(source, bindings) }, bindings],
  ].map(textOf);
  expect(got === wanted, `${source}: ${got.slice(0, 200)}, not ${wanted.slice(0, 200)}`).toBe(true);
}

describeGpu("a reduction", () => {
  // One lane, several, more than one merge takes, and more items than one turn takes.
  const SHAPES = [
    [1, 1],
    [3, 17],
    [70, 3],
    [2, 5000],
    [1100, 40],
    [300, 0],
  ];

  it.each([
    "x.sum(0), x.sum(1, initial=3), x.sum()",
    "(x > 12).any(1), (x > -5).all(0), (x > 0).sum(1), x.max(1, initial=0)",
  ])("%s is the CPU's", async (source) => {
    for (const shape of SHAPES) await expectAsNd(source, { x: drawn(shape, "float32") });
  });

  it("finds the first extreme, or the first NaN", async () => {
    const source = "x.argmax(0), x.argmin(1), x[:, ::-1].argmax()";
    for (const shape of SHAPES.slice(0, -1)) await expectAsNd(source, { x: drawn(shape, "float32") });
    await expectAsNd(source, {
      x: nd("x[1, 4000::7] = np.nan; x[0] = -np.inf; x", { x: drawn([2, 5000], "float32") }),
    });
  });

  it.each([
    [
      "lanes take several turns",
      "(x[:, None] * y).sum(0, dtype=np.int32)[::97], (x[:, None] - y).argmax(0)[::97]",
      [300],
      [17_000],
      "int16",
    ],
    ["a product of matrices", "x @ y", [9, 700], [700, 5], "float32"],
    ["one inside another", "((x[:, None] - y) ** 2).sum(2).argmin(1)", [40, 90], [70, 90], "float32"],
    ["complex numbers, in order", "(x + y * np.complex64(1j)).max()", [700], [700], "float32"],
    ["a search inside a sum", "np.searchsorted(np.sort(y), x).sum()", [600], [5000], "int8"],
  ])("is the CPU's: %s", (_, source, x, y, dtype) =>
    expectAsNd(source, { x: drawn(x, dtype), y: drawn(y, dtype, 23) }),
  );

  it("adds 2^25 float32 ones exactly, as a pairwise sum does", async () => {
    expect(await valuesOf(gpu.nd`np.broadcast_to(${gpu.upload(Float32Array.of(1))}, 2 ** 25).sum()`)).toBe(2 ** 25);
  });

  it("stands in a lone subscript too", () =>
    expectAsOnCpu({ a: drawn([300, 200], "int32") }, ({ a }) => a.idx`a[:a.max(), a.sum(0) > 1200]`));
});

describeGpu("a running total", () => {
  it.each([
    ["x.cumsum(1), x.cumsum(0), x.cumsum()", "float32"],
    ["x.cumsum(1), np.maximum.accumulate(x, 1), x.cumprod(1, dtype=np.uint8)", "int8"],
  ])("%s of %s is the CPU's", async (source, dtype) => {
    for (const shape of [
      [1, 1],
      [2, 8],
      [9, 65],
      [3, 4100],
      [0, 3],
    ])
      await expectAsNd(source, { x: drawn(shape, dtype) });
  });
});

describeGpu("a sort", () => {
  it.each(["bool", "int8", "uint16", "uint32", "int64", "float16", "float32", "float64", "complex64"])(
    "of %s is stable, with NaN last",
    async (dtype) => {
      const edges =
        dtype.includes("o") && dtype !== "bool" ? "x[0, :5] = [np.nan, -np.inf, -0.0, np.inf, -np.nan]; x" : "x";
      for (const shape of [
        [2, 7],
        [11, 301],
      ])
        await expectAsNd("x.argsort(), x[::-1].argsort(0), np.lexsort(x[:2])", {
          x: nd(edges, { x: drawn(shape, dtype) }),
        });
    },
  );
});

describeGpu("repeats keep their order", () => {
  it.each([
    ["of one position, 200,000 times", "np.subtract.at(x, i * 0, v)", [2], [200_000], "float32"],
    [
      "of rows, with runs across pieces",
      "np.subtract.at(x, (slice(None), i % 3), v[:, None])",
      [2, 3, 2],
      [30_000],
      "float32",
    ],
    ["where each store has a loop of its own", "np.floor_divide.at(x, i % 2, v % 2 * 2 - 1)", [2], [1500], "int64"],
    ["of the last row", "x[:, i, ::2] = v[:, None]", [2, 19, 5], [3000], "uint8"],
    ["of the last element of a large array", "x[i * 60_000] = v; x = x[::60_000]", [1_200_000], [500], "int8"],
    [
      "where a step of 0 makes the columns one",
      "x[i[:, None], np.arange(4) * int(v[0] * 0)] = v[:, None] + np.arange(4)",
      [19, 4],
      [50],
      "int32",
    ],
  ])("%s", (_, source, shape, count, dtype) =>
    expectAsNd(source, { x: drawn(shape, dtype), i: drawn(count, "int32"), v: drawn(count, dtype, 101) }),
  );

  it("unless any order will do, as in a histogram of more samples than one dispatch takes", () =>
    expectAsNd("np.add.at(x, i, 1); np.maximum.at(y, i, i)", {
      x: drawn([19], "float32"),
      y: drawn([19], "int8"),
      i: drawn([100_000], "int8"),
    }));
});
