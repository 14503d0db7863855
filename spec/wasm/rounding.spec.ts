/** Sums of floats and `exp` are where targets could round differently. All three for the CPU give the same bits. */
import { describe, expect, it } from "vitest";
import { nd, tensor } from "../../src/api/index.js";
import { range } from "../support/grid.js";
import { seeded } from "../support/random.js";
import { onEveryTarget, stageAll, watched } from "../support/wasm.js";

const SIZES = [2, 7, 8, 9, 31, 32, 33, 39, 40, 47, 255, 256, 257, 287, 288, 289, 511, 513, 1300];

/** Of such different magnitudes that any other order of additions shows. */
const spread = (choose) => (choose.between(-1e6, 1e6) / 7) * 2 ** choose.between(-30, 30);

const VALUES = {
  "many magnitudes": spread,
  "values that cancel": (choose, k) => (k % 3 === 2 ? spread(choose) / 1e9 : k % 3 ? -1e17 : 1e17),
  "a few infinities": (choose) => (choose.oneIn(300) ? choose.of([Infinity, -Infinity, 1.7e308]) : spread(choose)),
};

describe.each(["float32", "float64"])("%s", (dtype) => {
  const arrayOf = (shape, valueAt) => {
    const choose = seeded(shape.reduce((x, y) => x + y));
    const items = range(shape.reduce((x, y) => x * y)).map((k) => valueAt(choose, k));
    return tensor(items, { dtype }).reshape(shape);
  };

  it.each(["a.sum(1)", "a.T.copy().sum(0)", "a.sum()", "a[:, ::-1].mean(1)", "a @ a[0]"])("%s", (source) => {
    const run = onEveryTarget(source);
    SIZES.forEach((size, k) => {
      stageAll(k % 2 ? { tileBytes: 256, largestTile: 256 } : {});
      for (const valueAt of Object.values(VALUES)) run(arrayOf([3, size], valueAt));
    });
  });

  it.each(["a.sum((1, 2))", "a.sum(2).sum(1)", "(a * a[:, :1].sum(2, keepdims=True)).sum(1)"])(
    "%s, with axes of one element",
    (source) => {
      const run = onEveryTarget(source);
      for (const tileBytes of [2 ** 17, 256]) {
        stageAll({ tileBytes, largestTile: tileBytes });
        for (const shape of [
          [2, 300, 1],
          [2, 1, 300],
          [2, 40, 2],
          [1, 41, 1],
          [1, 3, 35],
        ])
          run(arrayOf(shape, spread));
      }
    },
  );

  it.each(["a.sum((1, 2))", "a[:, np.arange(a.shape[1]) // 2].sum((1, 2))"])(
    "%s, of a view that repeats one row",
    (source) => {
      stageAll();
      const { data } = arrayOf([8, 3], spread);
      onEveryTarget(source)(tensor({ data, dtype, shape: [8, 740, 3], strides: [3, 0, 1] }));
    },
  );

  it("exp is within two roundings of Math's, down to the smallest floats and up to infinity", () => {
    stageAll();
    const [limit, epsilon, least, round] =
      dtype === "float32" ? [120, 2 ** -23, 2 ** -149, Math.fround] : [760, 2 ** -52, 2 ** -1074, Number];
    const edges = [0, -0, 1e-30, -1e-30, 1e30, -1e30, Infinity, -Infinity, NaN];
    const a = tensor([...edges, ...range(4002).map((k) => (k / 2000.5 - 1) * limit)], { dtype });
    const items = onEveryTarget("np.exp(a)")(a);
    const isClose = (x, y) => Object.is(x, y) || Math.abs(x - y) <= Math.max(2 * epsilon * y, least);
    expect(a.toArray().filter((x, k) => !isClose(items[k], round(Math.exp(x))))).toEqual([]);
  });
});

it("a sum that meets an infinity stays infinite, and is NaN once it meets the other", () => {
  stageAll();
  const rows = [{ 5: Infinity }, { 700: -Infinity }, { 5: Infinity, 700: -Infinity }, { 5: 1e308, 700: 1e308 }];
  const a = tensor(rows.map((row) => range(1000).map((k) => row[k] ?? 0.5)));
  expect([...onEveryTarget("a.sum(1)")(a)]).toEqual([Infinity, -Infinity, NaN, Infinity]);
});

it.each([2 ** 17, 2 ** 22])("the error of a sum of %i doubles is a few roundings", (size) => {
  // Added one by one, 2^22 tenths are off by some 10^5 roundings. The exact sum is a double, since the size is a power of 2.
  const { result, calls } = watched(() => nd("a.sum()", { a: new Float64Array(size).fill(0.1) }).item());
  expect(calls).toBeGreaterThan(0);
  expect(Math.abs(result / (0.1 * size) - 1)).toBeLessThan(4 * Number.EPSILON);
});

it.each([[[2 ** 20]], [[2 ** 12, 2 ** 8]]])(
  "the error of a sum of float32%j down its first axis is a few roundings",
  (shape) => {
    const a = tensor(new Float32Array(2 ** 20).fill(0.1)).reshape(shape);
    const [sum] = nd`${a}.sum(0)`.data;
    expect(Math.abs(sum / (Math.fround(0.1) * shape[0]) - 1)).toBeLessThan(4 * 2 ** -23);
  },
);

it("float32 is summed as doubles if that is asked for", () => {
  stageAll();
  const a = tensor(Float32Array.from(range(100), (k) => (k ? 1 : 2 ** 30)));
  expect([...onEveryTarget("a.sum(dtype=np.float64)")(a)]).toEqual([2 ** 30 + 99]);
});

describe("a float with known bounds is cast as any other", () => {
  const items = [
    NaN,
    Infinity,
    -Infinity,
    -0,
    -0.9,
    0.9,
    -1.5,
    255.9,
    256.1,
    4194303.5,
    -4194303.5,
    4194305,
    3e9,
    -1e20,
  ];

  it.each(["uint8", "int16", "int32", "int64"].flatMap((to) => ["float32", "float64"].map((from) => [from, to])))(
    "%s to %s",
    (dtype, to) => {
      stageAll();
      for (const bound of [255, 2 ** 22 - 0.5, 2 ** 22, 2 ** 51 - 0.5, 2 ** 51])
        onEveryTarget(`np.clip(a, -${bound}, ${bound}).astype(np.${to})`)(tensor(items, { dtype }));
      for (const text of ["b * 1.7 - 200", "(b * 4000 + 2 ** 45) - 2 ** 45", "b * 1e37 * 1e-37", "np.floor(b / 0.3)"])
        onEveryTarget(`b = a.astype(np.${dtype}); (${text}).astype(np.${to})`)(tensor(range(256), { dtype: "uint8" }));
    },
  );
});
