/** Copies of views, for the runtime's own needs. A copy that a user asks for is a kernel. */
import { DTYPES, type Storage } from "./dtypes.js";
import { denseStrides, mergedAxes, sizeOf, type View } from "./layout.js";

/** From this length on, a block copy makes up for the array object that it needs. */
const BLOCK = 48;
const SHORT = 8;

function copyRow(
  to: Float64Array,
  at: number,
  step: number,
  from: Float64Array,
  first: number,
  stride: number,
  size: number,
): void {
  for (; size > 0; size--, at += step, first += stride) to[at] = from[first];
}

/** Copies the elements of `view` in C order into `into`, a storage of the same dtype. */
export function copyView(into: Storage, view: View): void {
  const { lanes } = DTYPES[view.dtype];
  const [from, to] = [view.data, into] as Float64Array[];
  const axes = mergedAxes([...view.shape, lanes], [...view.strides.map((stride) => stride * lanes), 1]);
  const steps = denseStrides(axes.map(({ size }) => size));
  // A short last axis, such as a pixel's channels, changes places with the one before it.
  const order = [...axes.keys()];
  if (axes[axes.length - 1].size < SHORT) order.push(...order.splice(-2).reverse());
  const copy = (depth: number, at: number, first: number): void => {
    const { size, stride } = axes[order[depth]];
    const step = steps[order[depth]];
    if (depth < axes.length - 1) for (let i = 0; i < size; i++) copy(depth + 1, at + i * step, first + i * stride);
    else if (stride === 1 && step === 1 && size >= BLOCK && view.dtype !== "object")
      to.set(from.subarray(first, first + size), at);
    else copyRow(to, at, step, from, first, stride, size);
  };
  if (sizeOf(view.shape) > 0) copy(0, 0, view.offset * lanes);
}
