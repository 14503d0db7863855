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

/** In place, along an axis of an array in C order that fills its storage. A complex one can only be summed. */
export function scan(operator: ScanOperator, array: Strided, axis: number): void {
  const [data, step] = [array.data as Float64Array, stepFor(operator, array)];
  const distance = sizeOf(array.shape.slice(axis + 1)) * DTYPES[array.dtype].lanes;
  const block = distance * array.shape[axis];
  for (let start = 0; start < data.length; start += block)
    for (let at = start + distance; at < start + block; at++) data[at] = step(data[at - distance], data[at]);
}
