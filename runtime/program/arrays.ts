/** The arrays that a program makes on its way, where strides or addresses decide whether they are views or copies. */
import { allocate, allocateZeros } from "../array/allocate.js";
import type { DType } from "../array/dtypes.js";
import { isDense, reshapedStrides, sizeOf } from "../array/layout.js";
import { coincide, mayShare } from "../array/overlap.js";
import { copyOf, Strided } from "../array/strided.js";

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

/** The array if it lies in C order, and else a copy. */
export function dense(array: Strided): Strided {
  return isDense(array) ? array : new Strided(copyOf(array), array.dtype, array.shape);
}

/** A view if the strides allow one, and else a copy. */
export function reshaped(array: Strided, shape: readonly number[]): Strided {
  const { data, dtype, offset } = array;
  const strides = reshapedStrides(array, shape);
  return strides ? new Strided(data, dtype, shape, strides, offset) : new Strided(copyOf(array), dtype, shape);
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
  return isSafe ? target : new Strided(allocate(dtype, sizeOf(shape)), dtype, shape);
}
