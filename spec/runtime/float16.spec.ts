import { getFloat16, setFloat16 } from "@petamoriken/float16";
import { expect, it } from "vitest";
import { fromHalf, toHalf } from "../../runtime/scalar/float16.js";

const cell = new DataView(new ArrayBuffer(2));
const valueOf = (bits) => (cell.setUint16(0, bits), getFloat16(cell, 0));
const bitsOf = (value) => (setFloat16(cell, 0, value), cell.getUint16(0));
const ALL = Array.from({ length: 2 ** 16 }, (_, bits) => bits);

it("reads every half as the reference does", () => {
  expect(ALL.filter((bits) => !Object.is(fromHalf(bits), valueOf(bits)))).toEqual([]);
});

it("rounds as the reference does at every half, at every tie, and beside each tie", () => {
  const values = ALL.flatMap((bits) => {
    const tie = (valueOf(bits) + valueOf(bits + 1)) / 2;
    return [valueOf(bits), tie, tie * (1 + 2 ** -50), tie * (1 - 2 ** -50)];
  });
  const numbers = [...values, 65519.99, 65520, -65520, 1e300, 5e-324].filter((value) => !Number.isNaN(value));
  expect(numbers.filter((value) => toHalf(value) !== bitsOf(value))).toEqual([]);
  expect(fromHalf(toHalf(NaN))).toBeNaN();
});
