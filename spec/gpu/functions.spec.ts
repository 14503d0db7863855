/** WGSL's functions, casts and shortcuts against the interpreter, on seeded random bits. `EFFORT` multiplies their number. */
import { describe, expect, it } from "vitest";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { MATH_FUNCTIONS } from "../../runtime/scalar/operations.js";
import { tensor } from "../../src/api/index.js";
import { canCompute, operatorCode } from "../../src/codegen/wgsl/operators.js";
import { apply, constant, ONE, test, variable, ZERO } from "../../src/ir/build.js";
import type { Application } from "../../src/ir/term.js";
import { isCloseOnDevice } from "../support/accuracy.js";
import { expectError } from "../support/expect.js";
import { describeGpu, expectRejection, gpu } from "../support/gpu.js";
import { interpreted, onDevice, siteOf } from "../support/programs.js";
import { seeded } from "../support/random.js";

const COUNT = 2000 * Number(process.env.EFFORT ?? 1);
const random = seeded(Number(process.env.SEED ?? 1));

const many = (make, count = COUNT) => Array.from({ length: count }, make);
const uniform = (least, most) => least + (most - least) * (random.below(2 ** 32) / 2 ** 32);
const anySign = (x) => random.of([x, -x]);
const anySingle = () => new Float32Array(Uint32Array.of(random.below(2 ** 32)).buffer)[0];
const moderate = () => anySign(2 ** uniform(-8, 8));
const nearOne = () => 1 + anySign(2 ** uniform(-25, -1));

/** Bits of any length that end in any number of zeros, so that some lie halfway between two floats. */
function anyBits(most) {
  const bits = BigInt.asUintN(
    most,
    many(() => BigInt(random.below(2 ** 32)), 3).reduce((x, y) => (x << 32n) | y),
  );
  const zeros = BigInt(random.below(most));
  return (((bits >> zeros) << zeros) >> BigInt(random.below(most))) + random.of([0n, 0n, 1n, -1n]);
}

function anyOf(dtype) {
  const { kind, bytes } = DTYPES[dtype];
  if (kind !== "float")
    return (kind === "int" ? BigInt.asIntN : BigInt.asUintN)(8 * bytes, anySign(anyBits(8 * bytes)));
  if (random.oneIn(4)) return bytes === 8 ? anySingle() * anySingle() ** 6 : anySingle();
  return anySign(Number(anyBits(53))) * 2 ** random.of([random.between(-60, 10), random.between(-190, 110)]);
}

/** A site that gives each of `results(x, y)` for each pair. */
function siteOver(dtype, results) {
  return siteOf(dtype, (at, [count]) => {
    const termsAt = (i) => results(at(i, ZERO), at(i, ONE)).map((term) => apply("cast", dtype, term));
    const element = (i, k) =>
      termsAt(i).reduce((other, term, n) => apply("where", dtype, test(k, "==", constant(n)), term, other));
    return [[count, constant(termsAt(variable("i")).length)], element];
  });
}

async function expectAgreement(from, to, pairs, results, agrees: (item, expected) => boolean = Object.is) {
  const [site, source] = [siteOver(to, results), tensor(pairs, { dtype: from })];
  const [items, expected] = [await onDevice(site, gpu.upload(source)), interpreted(site, source)];
  const each = expected.length / pairs.length;
  const wrong = expected.flatMap((value, k) =>
    agrees(items[k], value) ? [] : `result ${k % each} of ${pairs[Math.floor(k / each)]}: ${items[k]}, not ${value}`,
  );
  expect(wrong.slice(0, 5)).toEqual([]);
}

const expectOnSingles = (operator, pairs, arity, agrees = (x, y) => isClose(operator, x, y)) =>
  expectAgreement(
    "float32",
    "float32",
    pairs,
    (...args) => [apply(operator, "float32", ...args.slice(0, arity))],
    agrees,
  );

const isClose = (operator, item, expected) => isCloseOnDevice(operator, "float32", item, expected);

describeGpu("functions of float32", () => {
  const kinds = [anySingle, moderate, () => anySign(nearOne()), () => uniform(-1, 1), () => uniform(-105, 105)];
  const subnormal = () => anySign(Number(anyBits(24))) * 2 ** -149;
  // The last is the float32 that is closest to a multiple of π/2.
  const quarterTurns = [...many((_, k) => (k * Math.PI) / 2, 500), 16367173 * 2 ** 72];
  const singles = [...[...kinds, subnormal].flatMap((kind) => many(kind)), ...quarterTurns].map(Math.fround);

  it.each(["rint", ...MATH_FUNCTIONS.filter((name) => name !== "atan2")])("%s", (operator) =>
    expectOnSingles(
      operator,
      singles.map((x) => [x, 0]),
      1,
    ),
  );

  it.each(["/", "**", "hypot", "atan2", "min", "max"])("%s", (operator) => {
    const alike = [...kinds, subnormal].flatMap((kind) => many(() => [kind(), kind()]));
    return expectOnSingles(operator, [...alike, ...many(() => [random.of(singles), random.of(singles)])], 2);
  });

  it("% is exact however far apart the exponents are", () =>
    expectOnSingles(
      "%",
      many(() => [anySingle(), anySingle()].map(Math.abs)),
      2,
    ));

  it.each(["//", "%"])("%s of either sign", (operator) =>
    expectOnSingles(
      operator,
      many(() => [moderate(), moderate()]),
      2,
    ),
  );

  it("** keeps its bound where the exponent is large", () => {
    const bases = [...many(nearOne), ...many(() => uniform(0.5, 2))].map(Math.fround);
    return expectOnSingles(
      "**",
      bases.map((x) => [x, uniform(-149, 128) / Math.log2(x)]),
      2,
    );
  });

  it("gives the whole numbers that powers, roots and logarithms have", async () => {
    const powers = many((_, k) => [(k % 41) - 20, Math.floor(k / 41)], 41 * 11).filter(
      ([x, y]) => x ** y === Math.fround(x ** y),
    );
    await expectOnSingles("**", powers, 2, Object.is);
    await expectOnSingles(
      "cbrt",
      many((_, k) => [(k - 200) ** 3, 0], 400),
      1,
      Object.is,
    );
    await expectOnSingles(
      "log10",
      many((_, k) => [10 ** k, 0], 11),
      1,
      Object.is,
    );
    await expectOnSingles(
      "log2",
      many((_, k) => [2 ** (k - 149), 0], 277),
      1,
      Object.is,
    );
  });
});

describeGpu("exact operations", () => {
  const pairsOf = (dtype) => many(() => [anyOf(dtype), anyOf(dtype)]);

  it("rounds float64 to whole numbers", () =>
    expectAgreement("float64", "float64", pairsOf("float64"), (x) => [
      ...(["floor", "ceil", "trunc", "rint"] as const).map((operator) => apply(operator, "float64", x)),
      apply("isWhole", "bool", x),
    ]));

  it.each(["int16", "int32", "uint32", "int64", "uint64", "float16", "float32", "float64"])(
    "casts %s",
    async (from) => {
      const pairs = pairsOf(from);
      const castsTo = (dtypes) => (x) => dtypes.map((dtype) => apply("cast", dtype, x));
      await expectAgreement(from, "float64", pairs, castsTo(["float16", "float32", "float64"]));
      await expectAgreement(from, "int64", pairs, castsTo(["int8", "int32", "uint32", "int64"]));
    },
  );

  it.each(["int32", "uint32", "int64"] as const)("divides, shifts and raises %s", (dtype) =>
    expectAgreement(dtype, dtype, pairsOf(dtype), (x, y) => {
      const count = apply("%", dtype, y, constant(70, dtype));
      return [
        ...(["//", "%", "**"] as const).map((operator) => apply(operator, dtype, x, y)),
        ...(["<<", ">>"] as const).map((operator) => apply(operator, dtype, x, count)),
      ];
    }),
  );

  it.each(["int32", "uint32", "int64"] as const)("divides and compares %s where ranges allow a shortcut", (dtype) =>
    expectAgreement(dtype, "int64", pairsOf(dtype), (...loads) => {
      const [x, y] = loads.map((load) => apply("cast", "int", load));
      const int = (value) => constant(value, "int");
      const small = apply("%", "int", y, int(1000));
      const divisors = [int(1), int(8), int(2 ** 31), int(2 ** 40)];
      if (dtype !== "int64") divisors.push(int(0), int(7), small, apply("+", "int", small, int(1)));
      return [
        ...divisors.flatMap((divisor) => [apply("//", "int", x, divisor), apply("%", "int", x, divisor)]),
        ...[small, int(-1), int(2 ** 32 - 1), int(2n ** 63n)].map((other) => test(x, "<", other)),
        apply("//", "int", small, int(3)),
        apply("<<", "int32", apply("cast", "int32", x), constant(-1, "int32")),
        apply("*", "uint32", apply("cast", "uint32", x), constant(2 ** 32 - 1, "uint32")),
      ];
    }),
  );

  describe.each([
    [
      "**",
      [
        [2, 93],
        [-2, 93],
        [3, 59],
        [-1, 2n ** 62n + 1n],
        [1, 2n ** 62n],
        [0, 200],
        [0, 0],
        [2 ** 40, 2],
        [5, -1],
      ],
      [
        [2, 94],
        [3, 60],
        [2, 128],
        [2 ** 48, 2],
        [2, 2n ** 32n],
      ],
    ],
    [
      "<<",
      [
        [1, 93],
        [-3, 92],
        [0, 500],
        [5, -1],
        [2n ** 62n, 31],
      ],
      [
        [1, 94],
        [-3, 93],
        [1, 96],
        [1, 2n ** 32n],
      ],
    ],
  ] as const)("%s on exact integers", (operator, fitting, tooWide) => {
    const results = (...loads) => {
      const result = apply(operator, "int", ...loads.map((load) => apply("cast", "int", load)));
      return [result, apply(">>", "int", result, constant(64, "int"))];
    };
    const bigints = (pair) => pair.map(BigInt);

    it("is right up to 94 bits", () => expectAgreement("int64", "int64", fitting.map(bigints), results));

    it("is refused past them", async () => {
      const site = siteOver("int64", results);
      for (const pair of tooWide) {
        await expectRejection(
          () => onDevice(site, gpu.upload(tensor([bigints(pair)], { dtype: "int64" }))),
          "unsupported",
        );
      }
    });
  });
});

describe("WGSL's table", () => {
  const applied = (operator, type, ...rest) => apply(operator, type, variable("x", type), ...rest) as Application;

  it("tells what it can compute", () => {
    const terms = [applied("sin", "float32"), applied("floor", "float64"), applied("sqrt", "float64")];
    expect(terms.map(canCompute)).toEqual([true, true, false]);
  });

  it("refuses float64 arithmetic, and says how to write float32", () => {
    const error = expectError(
      () => operatorCode(applied("exp", "float64"), [{ code: "x", encoding: "f64" }]),
      "unsupported",
    );
    expect(error.message).toContain("exp on float64");
    expect(error.message).toContain("np.float32(255)");
  });

  it("divides sizes without a sign, and by a power of two with a shift", () => {
    const codeOf = (divisor) =>
      operatorCode(applied("//", "size", constant(divisor)), [
        { code: "x", encoding: "i32" },
        { code: `${divisor}i`, encoding: "i32" },
      ]);
    expect([codeOf(3), codeOf(8)]).toEqual(["i32(u32(x) / u32(3i))", "(x >> 3)"]);
  });
});
