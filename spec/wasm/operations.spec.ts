/** Holds WebAssembly's operations against the interpreter's table, on every dtype's edge values. */
import { describe, expect, it } from "vitest";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { tensor } from "../../src/api/index.js";
import { apply, constant, ONE, ZERO } from "../../src/ir/build.js";
import { INTEGER_DTYPES } from "../support/operands.js";
import { generated, interpreted, siteOf } from "../support/programs.js";
import { inJavaScript, stageAll, watched } from "../support/wasm.js";

const FLOAT_DTYPES = ["float32", "float64"];
const TESTS = ["<", "<=", ">", ">=", "==", "!="];
const ROUNDINGS = ["floor", "ceil", "trunc", "rint"];
const OF_ONE = ["abs", "not", "isWhole", "sqrt", "exp", ...ROUNDINGS];

const signed = (values) => values.flatMap((x) => [x, -x]);
const FLOATS = [...signed([0, 1, 0.1, 0.5, 1.5, 2.5, 255.9, 2 ** 24 + 2, 2 ** 31, 1e-45, 5e-324, 3e38, Infinity]), NaN];

/** Floats at and past the ends of each integer dtype, with low bits that have to survive. */
const FAR_FLOATS = [7, 8, 15, 16, 23, 24, 31, 32, 33, 47, 52, 53, 63, 64, 65, 84].flatMap((bits) =>
  signed([
    2 ** bits,
    2 ** bits - 0.5,
    2 ** bits + 1,
    1.5 * 2 ** bits,
    ...[23, 52].flatMap((last) => signed([2 ** -last]).map((step) => 2 ** bits * (1 + step))),
  ]),
);

function edgesOf(dtype) {
  if (dtype === "bool") return [false, true];
  if (FLOAT_DTYPES.includes(dtype)) return FLOATS;
  const { kind, bytes } = DTYPES[dtype];
  const half = 2n ** BigInt(8 * bytes - 1);
  const edges = [0n, 1n, 2n, 7n, half - 1n, half, 2n ** 24n + 1n, 2n ** 31n, 2n ** 32n - 1n, 2n ** 53n + 1n];
  // As a double this lies midway between two float32s, so rounding it twice goes wrong.
  const tie = 2n ** 60n + 2n ** 36n + 1n;
  const wrapped = (edge) => (kind === "int" ? BigInt.asIntN : BigInt.asUintN)(8 * bytes, edge);
  return [...new Set(signed([...edges, tie]).map(wrapped))];
}

const textOf = (x) => (Object.is(x, -0) ? "-0" : String(x));

/**
 * Expects `compute(x, y)` to give the interpreter's items for the pairs: in whole vectors, and with a tile for each
 * point, in single lanes. Unless `mayDecline`, it has to run in WebAssembly. Gives whether it did.
 */
function expectSame(name, dtype, pairs, result, compute, mayDecline = false) {
  const site = siteOf(result, (at, [, count]) => [
    [count],
    (i) => apply("cast", result, compute(at(ZERO, i), at(ONE, i))),
  ]);
  const padded = Array.from({ length: 16 * Math.ceil(pairs.length / 16) }, (_, k) => pairs[k % pairs.length]);
  const source = tensor(
    [0, 1].map((side) => padded.map((pair) => pair[side])),
    { dtype },
  );
  const expected = inJavaScript(() => interpreted(site, source));
  return [{}, { tileBytes: 0, largestTile: 0 }].every((costs) => {
    stageAll(costs);
    const { result: items, calls } = watched(() => generated(site, source));
    const differences = padded.flatMap((pair, k) =>
      Object.is(items[k], expected[k]) ? [] : `${pair.map(textOf)}: ${textOf(items[k])}, not ${textOf(expected[k])}`,
    );
    expect(differences.slice(0, 5), name).toEqual([]);
    if (calls > 0 || !mayDecline) expect(calls, name).toBe("tileBytes" in costs ? padded.length : 1);
    return calls > 0;
  });
}

const pairsOf = (edges) => edges.flatMap((x) => edges.map((y) => [x, y]));
const alone = (edges) => edges.map((x) => [x, x]);

function applied(operator, type, ...args) {
  const isTest = TESTS.includes(operator) || operator === "isWhole";
  return apply(operator, isTest ? "bool" : type, ...args.slice(0, OF_ONE.includes(operator) ? 1 : 2));
}

function operatorsOf(dtype) {
  if (dtype === "bool") return ["&", "|", "^", "not", ...TESTS];
  const own = FLOAT_DTYPES.includes(dtype) ? ["isWhole", "sqrt", "exp", ...ROUNDINGS] : ["//", "%", "&", "|", "^"];
  return ["+", "-", "*", "/", "abs", "min", "max", ...own, ...TESTS];
}

describe.each(["bool", ...INTEGER_DTYPES, ...FLOAT_DTYPES])("%s", (dtype) => {
  const [edges, isFloat] = [edgesOf(dtype), FLOAT_DTYPES.includes(dtype)];

  it("has every operation", () => {
    for (const operator of operatorsOf(dtype))
      expectSame(operator, dtype, pairsOf(edges), dtype, (x, y) => applied(operator, dtype, x, y));
    expectSame("where", dtype, pairsOf(edges), dtype, (x, y) => apply("where", dtype, applied("<", dtype, x, y), y, x));
  });

  it("is cast to every dtype", () => {
    const values = alone(isFloat ? [...edges, ...FAR_FLOATS] : edges);
    for (const to of [...INTEGER_DTYPES, ...FLOAT_DTYPES].filter((own) => own !== dtype))
      expectSame(to, dtype, values, to, (x) => x);
  });

  if (isFloat)
    it("is bounded by constants", () => {
      for (const operator of ["min", "max"])
        for (const bound of [0, -0, 1, -Infinity, NaN])
          expectSame(`${operator} ${textOf(bound)}`, dtype, alone(edges), dtype, (x) =>
            apply(operator, dtype, x, constant(bound, dtype)),
          );
    });

  if (INTEGER_DTYPES.includes(dtype))
    it("is shifted and divided by constants", () => {
      const bits = 8 * DTYPES[dtype].bytes;
      const negative = dtype.startsWith("int") ? [-1, -4] : [];
      const rows = [
        ...["<<", ">>"].map((operator) => [operator, [1, bits - 1, bits, 65, ...negative.slice(1)]]),
        ...["/", "//", "%"].map((operator) => [operator, [0, 7, 64, ...negative]]),
      ];
      for (const [operator, numbers] of rows)
        for (const number of numbers)
          expectSame(`${operator} ${number}`, dtype, alone(edges), dtype, (x) =>
            apply(operator, dtype, x, constant(number, dtype)),
          );
    });
});

describe("exact integers", () => {
  const exact = (term) => apply("cast", "int", term);
  const OPERATORS = ["+", "-", "*", "//", "%", "&", "^", "abs", "min", "max", "<", "=="];

  it.each(["int8", "int32", "uint32", "int64", "uint64"])(
    "from %s keep their low bits, or stay in JavaScript",
    (dtype) => {
      const staged = OPERATORS.filter((operator) =>
        expectSame(
          operator,
          dtype,
          pairsOf(edgesOf(dtype)),
          "int64",
          (x, y) => applied(operator, "int", exact(x), exact(y)),
          true,
        ),
      );
      expect(staged).toEqual(expect.arrayContaining(["+", "-", "*", "min", "max", "<", "=="]));
    },
  );

  it.each(["int32", "uint32", "int64", "uint64"])("from %s do not wrap around before they are compared", (dtype) => {
    const uses = {
      negative: (z) => applied("<", "int", z, constant(0, "int")),
      halved: (z) => apply("//", "int", z, constant(2, "int")),
      remainder: (z) => apply("%", "int", z, constant(7, "int")),
    };
    const staged = ["+", "-", "*", "//", "abs"].flatMap((operator) =>
      Object.entries(uses).filter(([name, use]) =>
        expectSame(
          `${operator}, ${name}`,
          dtype,
          pairsOf(edgesOf(dtype)),
          "int64",
          (x, y) => use(applied(operator, "int", exact(x), exact(y))),
          true,
        ),
      ),
    );
    if (dtype.endsWith("32")) expect(staged.length).toBeGreaterThanOrEqual(12);
  });

  it.each([
    2n ** 31n,
    2n ** 53n + 1n,
    2n ** 63n - 1n,
    2n ** 63n,
    -(2n ** 63n),
    -(2n ** 63n) - 1n,
    2n ** 64n - 1n,
    2n ** 64n,
  ])("are compared with %s", (value) => {
    const bound = constant(value === 2n ** 31n ? Number(value) : value, "int");
    for (const dtype of ["int32", "int64", "uint64"])
      for (const operator of ["<", "==", "+", "min"])
        expectSame(
          `${dtype} ${operator}`,
          dtype,
          alone(edgesOf(dtype)),
          "int64",
          (x) => applied(operator, "int", exact(x), bound),
          true,
        );
  });
});
