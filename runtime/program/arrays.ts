/** The arrays that a program makes on its way, where strides or addresses decide whether they are views or copies. */
import { allocate, allocateZeros } from "../array/allocate.js";
import { DTYPES, type DType, type TypedArray } from "../array/dtypes.js";
import { isDense, reshapedStrides, sizeOf } from "../array/layout.js";
import { coincide, mayShare } from "../array/overlap.js";
import { room } from "../array/rooms.js";
import { Strided } from "../array/strided.js";
import { temporary } from "../call/output.js";

/** A program calls this to keep a value in a slot. */
export function same<Value>(value: Value): Value {
  return value;
}

export function differ(a: unknown, b: unknown): boolean {
  return a !== b;
}

export function zeroed(dtype: DType, shape: readonly number[]): Strided {
  return new Strided(allocateZeros(dtype, sizeOf(shape)), dtype, shape);
}

/** Below this size, new storage costs less than looking for old. */
const SPARE_BYTES = 2 ** 14;

/** They are held weakly, so they are freed once no program has run for a while. */
const spares: WeakRef<ArrayBufferLike>[] = [];

/** An array with any content, over storage that the next call with this `number` takes over. */
export function spare(dtype: DType, shape: readonly number[], number: number): Strided {
  const [size, { bytes, lanes, Storage }] = [sizeOf(shape), DTYPES[dtype]];
  // A scope's room is used again anyway.
  const isWorthIt = !room && size * bytes >= SPARE_BYTES && dtype !== "object" && typeof WeakRef === "function";
  const buffer = isWorthIt ? spares[number]?.deref() : undefined;
  if (buffer && buffer.byteLength >= size * bytes)
    return new Strided(new Storage(buffer, 0, size * lanes), dtype, shape);
  const data = allocate(dtype, size);
  if (isWorthIt) spares[number] = new WeakRef((data as TypedArray).buffer);
  return new Strided(data, dtype, shape);
}

/** The array if it lies in C order, and else a new one for a kernel to fill. */
export function denseOrNew(array: Strided): Strided {
  return isDense(array) ? array : temporary(array.dtype, array.shape);
}

/** A view if the strides allow one, and else a new array for a kernel to fill. */
export function reshapedOrNew(array: Strided, shape: readonly number[]): Strided {
  const { data, dtype, offset } = array;
  const strides = reshapedStrides(array, shape);
  return strides ? new Strided(data, dtype, shape, strides, offset) : temporary(dtype, shape);
}

/**
 * Where a kernel puts what is meant for `target`: there, unless that could change what it has yet to load, and else in
 * a new array. Of the `aligned` views it loads one element for each that it stores, and of the `others` any.
 */
export function destination(target: Strided, aligned: readonly Strided[], others: readonly Strided[]): Strided {
  const { dtype, shape, strides } = target;
  const mayRepeat = strides.some((stride, axis) => stride === 0 && shape[axis] > 1);
  const isSafe =
    aligned.every((view) => (coincide(target, view) && !mayRepeat) || !mayShare(target, view)) &&
    others.every((view) => !mayShare(target, view));
  return isSafe ? target : temporary(dtype, shape);
}
