import fc from "fast-check";
import { expect, it } from "vitest";
import * as math from "../../runtime/scalar/math.js";

const near = (centre) => fc.bigInt(centre - 9n, centre + 9n);
const integers = fc.oneof(
  near(0n),
  near(2n ** 31n),
  near(2n ** 53n),
  near(-(2n ** 53n)),
  fc.bigInt(-(2n ** 70n), 2n ** 70n),
);
const floorModulo = (x, y) => ((x % y) + y) % y;

it.each([
  ["add", (x, y) => x + y],
  ["subtract", (x, y) => x - y],
  ["multiply", (x, y) => x * y],
  ["modulo", (x, y) => (y ? floorModulo(x, y) : 0n)],
  ["floorDivide", (x, y) => (y ? (x - floorModulo(x, y)) / y : 0n)],
])("%s is exact, and gives a number wherever one holds the result", (name, reference) => {
  const holds = (x, y) => math[name](math.toInt(x), math.toInt(y)) === math.toInt(reference(x, y));
  fc.assert(fc.property(integers, integers, holds), { seed: 1, numRuns: 3000 });
});

it.each([BigInt64Array, BigUint64Array])("joins the words of a %o", (Storage) => {
  const joined = (value) => {
    const data = Storage.of(value);
    const [low, high] = math.wordsOf(data);
    expect(math.joinWords(low, high)).toBe(math.toInt(data[0]));
  };
  fc.assert(fc.property(integers, joined), { seed: 1, numRuns: 1000 });
});

it("gives the words of 64-bit elements at their present length, after a buffer has grown", () => {
  const buffer = new ArrayBuffer(8, { maxByteLength: 16 });
  const data = new BigInt64Array(buffer);
  expect([...math.wordsOf(data)]).toEqual([0, 0]);
  buffer.resize(16);
  data[1] = -2n;
  expect([...math.wordsOf(data)]).toEqual([0, 0, -2, -1]);
});
