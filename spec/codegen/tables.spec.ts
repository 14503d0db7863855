/** Holds the targets' tables of scalar operations against each other, on every dtype's edge values. */
import { describe, expect, it } from "vitest";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { MATH_FUNCTIONS, operation } from "../../runtime/scalar/operations.js";
import { tensor } from "../../src/api/index.js";
import { apply, constant, ONE, test, ZERO } from "../../src/ir/build.js";
import { isCloseOnDevice } from "../support/accuracy.js";
import { describeGpu, gpu } from "../support/gpu.js";
import { REAL_DTYPES } from "../support/operands.js";
import { generated, interpreted, onDevice, siteOf } from "../support/programs.js";

const TESTS = ["<", "<=", ">", ">=", "==", "!="];
const EXACT_ON_DOUBLES = ["abs", "min", "max", "isWhole", "floor", "ceil", "trunc", "rint", ...TESTS];

const OF_ONE = ["abs", "not", "isWhole", "rint", ...MATH_FUNCTIONS.filter((name) => name !== "atan2")];

const FLOATS = [
  0,
  -0,
  1,
  -1,
  0.1,
  1.5,
  -2.5,
  255.9,
  65504,
  2 ** -14,
  2 ** 24 + 2,
  2 ** 31,
  -(2 ** 31),
  2 ** 63,
  3e38,
  Infinity,
  -Infinity,
  NaN,
];

const isFloat = (dtype) => dtype.startsWith("float");

function edgesOf(dtype) {
  if (dtype === "bool") return [false, true];
  if (isFloat(dtype)) return FLOATS;
  const { kind, bytes } = DTYPES[dtype];
  const half = 2n ** BigInt(8 * bytes - 1);
  const edges = [0n, 1n, 2n, 7n, -1n, -7n, half - 1n, half, half + 1n, 2n ** 24n + 1n, 2n ** 32n, 2n ** 53n + 1n];
  return [...new Set(edges.map((edge) => (kind === "int" ? BigInt.asIntN : BigInt.asUintN)(8 * bytes, edge)))];
}

function operatorsOf(dtype) {
  if (dtype === "bool") return ["&", "|", "^", "not", ...TESTS];
  return [
    "+",
    "-",
    "*",
    "/",
    "//",
    "%",
    "abs",
    "min",
    "max",
    ...(isFloat(dtype) ? ["isWhole"] : ["&", "|", "^"]),
    ...TESTS,
  ];
}

/** The operators that only programs need. */
function functionsOf(dtype) {
  if (dtype === "bool") return [];
  return isFloat(dtype) ? ["**", "rint", "hypot", ...MATH_FUNCTIONS] : ["**", "<<", ">>"];
}

/** Every pair of edges, and a site that gives each operator's result for each pair. */
function arithmeticOf(dtype, operators) {
  const edges = edgesOf(dtype);
  const pairs = edges.flatMap((x) => edges.map((y) => [x, y]));
  const site = siteOf(dtype, (at, [count]) => {
    const result = (operator, i) => {
      const args = [at(i, ZERO), at(i, ONE)].slice(0, OF_ONE.includes(operator) ? 1 : 2);
      return apply("cast", dtype, apply(operator, [...TESTS, "isWhole"].includes(operator) ? "bool" : dtype, ...args));
    };
    const element = (i, k) =>
      operators.reduce(
        (other, operator, n) => apply("where", dtype, test(k, "==", constant(n)), result(operator, i), other),
        at(i, ZERO),
      );
    return [[count, constant(operators.length)], element];
  });
  const labels = pairs.flatMap(([x, y]) => operators.map((operator) => `${operator}(${textOf(x)}, ${textOf(y)})`));
  return { site, source: tensor(pairs, { dtype }), labels };
}

function castOf(from, to) {
  const site = siteOf(to, (at, shape) => [shape, (i) => apply("cast", to, at(i))]);
  return {
    site,
    source: tensor(edgesOf(from), { dtype: from }),
    labels: edgesOf(from).map((x) => `${to}(${textOf(x)})`),
  };
}

const textOf = (x) => (Object.is(x, -0) ? "-0" : String(x));

/** Where `items` are not the interpreter's. `agrees(item, expected, k)` may allow them an error. */
function differences({ site, source, labels }, items, agrees: (...args) => boolean = Object.is) {
  const expected = interpreted(site, source);
  expect(items).toHaveLength(labels.length);
  return labels.flatMap((label, k) =>
    agrees(items[k], expected[k], k) ? [] : `${label}: ${textOf(items[k])}, not ${textOf(expected[k])}`,
  );
}

describe("the interpreter's table", () => {
  it("truncates in a cast to an integer, and wraps around", () => {
    expect([1.5, -1.5, 257].map((x) => operation("cast", "int8")(x))).toEqual([1, -1, 1]);
    expect(operation("cast", "int")(1.5)).toBe(1);
  });

  it.each([
    ["<<", "int8", [1, 7], -128],
    ["<<", "uint32", [1, 32], 0],
    ["<<", "int32", [1, -1], 0],
    [">>", "int32", [-7, 32], -1],
    [">>", "uint32", [2 ** 31, 31], 1],
    ["<<", "int", [1, 64], 2n ** 64n],
    ["**", "uint8", [3, 6], 729 % 256],
    ["**", "int64", [3, 41], BigInt.asIntN(64, 3n ** 41n)],
    ["**", "int", [-2, 65], -(2n ** 65n)],
    ["**", "float64", [1, NaN], 1],
    ["**", "float64", [-1, Infinity], 1],
    ["**", "float64", [10, -5], 1e-5],
    ["rint", "float64", [2.5], 2],
    ["rint", "float64", [-0.5], -0],
    ["rint", "float64", [0.49999999999999994], 0],
    ["twoTo", "float64", [-1022], 2.2250738585072014e-308],
    ["exponent", "float64", [0.7], -1],
    ["exponent", "float64", [Number.MAX_VALUE], 1024],
    ["significand", "float64", [Number.MAX_VALUE, 1024], 1 - 2 ** -53],
    ["twoTo", "float64", [1023], 8.98846567431158e307],
  ])("has C's and Python's %s on %s of %s", (operator, type, args, expected) => {
    expect(operation(operator, type)(...args)).toBe(expected);
  });

  it("keeps a NaN in min and max, on either side", () => {
    for (const operator of ["min", "max"]) {
      expect([operation(operator, "float32")(NaN, 1), operation(operator, "float32")(1, NaN)]).toEqual([NaN, NaN]);
    }
  });
});

describe.each(["bool", ...REAL_DTYPES])("%s", (dtype) => {
  const casts = REAL_DTYPES.map((to) => castOf(dtype, to));

  it("JavaScript computes what the interpreter does", () => {
    for (const job of [arithmeticOf(dtype, [...operatorsOf(dtype), ...functionsOf(dtype)]), ...casts]) {
      expect(differences(job, generated(job.site, job.source))).toEqual([]);
    }
  });

  describeGpu("WGSL", () => {
    it("computes what the interpreter does", async () => {
      const operators = dtype === "float64" ? EXACT_ON_DOUBLES : operatorsOf(dtype);
      for (const job of [arithmeticOf(dtype, operators), ...casts]) {
        expect(differences(job, await onDevice(job.site, gpu.upload(job.source)))).toEqual([]);
      }
    });

    it.runIf(dtype !== "bool" && dtype !== "float64")("has the functions, each within its bound in ulps", async () => {
      // The time to compile a shader grows faster than its length.
      const groups = isFloat(dtype) ? functionsOf(dtype).map((operator) => [operator]) : [functionsOf(dtype)];
      for (const group of groups) {
        const job = arithmeticOf(dtype, group);
        const agrees = (item, expected, k) => isCloseOnDevice(group[k % group.length], dtype, item, expected);
        expect(differences(job, await onDevice(job.site, gpu.upload(job.source)), agrees)).toEqual([]);
      }
    });
  });
});
