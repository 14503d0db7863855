/** The functions that have formulas: their errors, their special values, and the same bits on each target for the CPU. */
import { describe, expect, it } from "vitest";
import { nd, tensor } from "../../src/api/index.js";
import { range } from "../support/grid.js";
import { seeded } from "../support/random.js";
import { expectSameItems, fresh, onEveryTarget, stageAll, watched } from "../support/wasm.js";

const FORMATS = {
  float32: { digits: 24, least: -149, greatest: 127, round: Math.fround },
  float64: { digits: 53, least: -1074, greatest: 1023, round: Number },
};

const signed = (values) => values.flatMap((x) => [x, -x]);

/** C's `pow`, where it differs from JavaScript's. */
const pow = (x, y) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y);

describe.each(["float32", "float64"])("%s", (dtype) => {
  const { digits, least, greatest, round } = FORMATS[dtype];
  const epsilon = 2 ** (1 - digits);
  const extremes = [2 ** least, 2 ** (least + digits - 1), (2 - epsilon) * 2 ** greatest, Infinity];
  const edges = [...signed([0, 0.5, 1, 1 + epsilon, 1 - epsilon / 2, 2, 2.5, 3, 2 ** 23 + 1, ...extremes]), NaN];
  const choose = seeded(digits);
  const unit = () => (choose.below(2 ** 26) + choose.below(2 ** 26) / 2 ** 26) / 2 ** 25 - 1;
  const drawn = range(1000).flatMap((k) => [
    2 * unit() * 2 ** choose.between(least, greatest),
    unit() * 2 ** choose.between(-60, 10),
    1 + unit() * 2 ** choose.between(-digits, 0),
    unit() * greatest,
    unit() * 3,
    (k * Math.PI) / 2,
  ]);
  const values = [...edges, ...drawn].map(round);

  /** `Math` works in doubles, so it is as good as exact for float32, and up to a rounding off for float64. */
  const allowed = dtype === "float32" ? 0.6 : 3;

  function expectClose(source, columns, reference, roundings = allowed) {
    stageAll();
    const items = onEveryTarget(`x = a[0]; y = a[-1]; ${source}`)(tensor(columns, { dtype }));
    const wrong = columns[0].flatMap((x, k) => {
      const exact = reference(x, columns.at(-1)[k]);
      const spacing = 2 ** Math.max(Math.floor(Math.log2(Math.abs(exact))) + 1 - digits, least);
      const isClose = exact !== 0 && Math.abs(items[k] - exact) / spacing <= roundings;
      return Object.is(items[k], round(exact)) || isClose
        ? []
        : `${x}, ${columns.at(-1)[k]}: ${items[k]}, not ${exact}`;
    });
    expect(wrong.slice(0, 5), source).toEqual([]);
  }

  function expectExact(source, given, expected) {
    stageAll();
    expectSameItems(onEveryTarget(source)(tensor(given, { dtype })), expected.map(round), source);
  }

  it.each(["expm1", "tanh", "log", "log2", "log10", "log1p"])("%s is close to Math's", (name) => {
    expectClose(`np.${name}(x)`, [values], Math[name]);
  });

  it.each(dtype === "float32" ? [-64, -3, 0, 1, 3, 4, 7, 64] : [-2, 0, 1, 3, 4])("x ** %i is close to Math's", (n) => {
    expectClose(`x ** ${n}`, [values], (x) => pow(x, n));
  });

  it("is exact on the powers of 2 and of 10, and on small powers", () => {
    const twos = range(greatest - least + 1).map((k) => least + k);
    expectExact(
      "np.log2(a)",
      twos.map((k) => 2 ** k),
      twos,
    );
    const tens = range(dtype === "float32" ? 68 : 608).map((k) => k - (dtype === "float32" ? 30 : 300));
    expectExact(
      "np.log10(a)",
      tens.map((k) => Number(`1e${k}`)),
      tens,
    );
    expectExact("np.log(a)", [1, 1], [0, 0]);
    const wholes = range(127).map((k) => k - 63);
    expectExact(
      "a ** 3",
      wholes,
      wholes.map((k) => k * k * k),
    );
    expectExact("(a * a) ** 0.5", wholes, wholes.map(Math.abs));
  });

  it("gives a lone element, and one that is broadcast, the bits that it has in an array", () => {
    stageAll();
    const source = "np.log(a) - np.log(a[0]) + (np.tanh(a[:1]) - np.tanh(a)) + (a ** 3 - a[0] ** 3)";
    const run = onEveryTarget(source);
    for (const x of range(40).map(() => 2 + unit())) expect([...run(tensor([x, x, x], { dtype }))]).toEqual([0, 0, 0]);
  });

  it.each(["a[::-1, ::3]", "a.T", "a[:, :1] + 0 * a", "a[:1, :1]"])("gives the same bits on %s", (view) => {
    stageAll({ tileBytes: 256, largestTile: 256 });
    const a = tensor(
      range(7 * 41).map(() => 2 + unit()),
      { dtype },
    ).reshape([7, 41]);
    onEveryTarget(`x = ${view}; np.log(np.exp(x).sum(1, keepdims=True)) * np.tanh(x ** 3 / 9) + np.log1p(x).sum()`)(a);
  });

  if (dtype === "float32") {
    const pairs = [
      ...edges.flatMap((x) => edges.map((y) => [x, y])),
      ...values.map((x) => [x, choose.of(values)]),
      // These have powers of every size, even where the base is close to 1.
      ...values.map((x) => [x, round((150 * unit()) / Math.log2(Math.abs(x)))]),
      ...values.map((x) => [x, choose.between(-9, 9)]),
    ];
    const columns = [0, 1].map((side) => pairs.map((pair) => pair[side]));

    it.each(["sin", "cos"])("%s is close to Math's, at any size and next to its zeros", (name) => {
      expectClose(`np.${name}(x)`, [[...values, 16367173 * 2 ** 72]], Math[name]);
    });

    it("hypot is close to Math's", () => expectClose("np.hypot(x, y)", columns, Math.hypot));

    it("a power is close to C's", () => {
      expectClose("x ** y", columns, pow);
      for (const y of [2.5, -0.5, 101]) expectClose(`x ** ${y}`, [values], (x) => pow(x, y));
      for (const x of [0, 1, 2, -2, 10]) expectClose(`(${x}) ** y`, [values], (y) => pow(x, y));
    });

    it("a power with an exponent that is not constant is exact if it can be", () => {
      const all = range(61).flatMap((k) => range(25).map((n) => [k - 30, n, Number(BigInt(k - 30) ** BigInt(n))]));
      const [bases, exponents, powers] = range(3).map((k) =>
        all.filter((own) => round(own[2]) === own[2]).map((own) => own[k]),
      );
      expectExact("a[0] ** a[1]", [bases, exponents], powers);
      const twos = range(greatest - least + 1).map((k) => least + k);
      expectExact(
        "np.exp2(a)",
        twos,
        twos.map((k) => 2 ** k),
      );
    });
  }
});

it.each(["int8", "uint8", "int32", "uint32", "int64"])("a small power of %s wraps around", (dtype) => {
  stageAll();
  const [bits, bases] = [Number(/\d+/.exec(dtype)[0]), range(128)];
  const wrapped = (x) => (dtype.startsWith("u") ? BigInt.asUintN : BigInt.asIntN)(bits, x);
  for (const n of [1, 3, 13]) {
    const items = onEveryTarget(`a ** ${n}`)(tensor(bases, { dtype }));
    expect(Array.from(items, BigInt)).toEqual(bases.map((x) => wrapped(BigInt(x) ** BigInt(n))));
  }
});

it("Python's own floats have Math's functions", () => {
  const names = ["exp", "expm1", "tanh", "log", "log2", "log10", "log1p"];
  const source = `${names.map((name) => `math.${name}(x)`).join(", ")}, x ** 3, math.pow(x, 4)`;
  for (const x of range(200).map((k) => (k + 0.5) / 71))
    expect(nd(source, { x })).toEqual([...names.map((name) => Math[name](x)), x ** 3, x ** 4]);
});

it("a long chain of functions runs in WebAssembly", () => {
  stageAll();
  const source = fresh(`${"x = np.tanh(x)\n".repeat(120)}x`);
  const { result, calls } = watched(() => nd(source, { x: new Float64Array(64).fill(1) }).toArray());
  expect(calls).toBeGreaterThan(0);
  expect(result[63]).toBeCloseTo(
    range(120).reduce((x) => Math.tanh(x), 1),
    13,
  );
});
