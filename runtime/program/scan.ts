/** Running sums, products and extremes, in which each element needs the one before it. */
import { DTYPES } from "../array/dtypes.js";
import { sizeOf } from "../array/layout.js";
import type { Strided } from "../array/strided.js";
import { fromHalf, toHalf } from "../scalar/float16.js";

export type ScanOperator = "+" | "*" | "min" | "max";

type Step = (total: number, item: number) => number;

/** They work on bigints too. Storing a result rounds it, or wraps it around. A NaN wins in `min` and `max`. */
const STEPS: Readonly<Record<ScanOperator, Step>> = {
  "+": (total, item) => total + item,
  "*": (total, item) => total * item,
  min: (total, item) => (total <= item || total !== total ? total : item),
  max: (total, item) => (total >= item || total !== total ? total : item),
};

function stepFor(operator: ScanOperator, { dtype }: Strided): Step {
  const step = STEPS[operator];
  if (dtype === "float16") return (total, item) => toHalf(step(fromHalf(total), fromHalf(item)));
  if (dtype === "bool") return (total, item) => Number(step(total, item) !== 0);
  return operator === "*" && dtype.endsWith("int32") ? Math.imul : step;
}

function multiplyComplex(data: Float64Array, at: number, before: number): void {
  const [a, b, c, d] = [data[before], data[before + 1], data[at], data[at + 1]];
  data[at] = a * c - b * d;
  data[at + 1] = a * d + b * c;
}

/** In place, along an axis of an array in C order that fills its storage. A complex one has only sums and products. */
export function scan(operator: ScanOperator, array: Strided, axis: number): void {
  const [data, step] = [array.data as Float64Array, stepFor(operator, array)];
  const distance = sizeOf(array.shape.slice(axis + 1)) * DTYPES[array.dtype].lanes;
  const block = distance * array.shape[axis];
  const mixesParts = operator === "*" && DTYPES[array.dtype].lanes === 2;
  for (let start = 0; start < data.length; start += block) {
    const [first, end] = [start + distance, start + block];
    if (mixesParts) for (let at = first; at < end; at += 2) multiplyComplex(data, at, at - distance);
    else for (let at = first; at < end; at++) data[at] = step(data[at - distance], data[at]);
  }
}
