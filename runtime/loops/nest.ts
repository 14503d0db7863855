/** Loop nests in bytes, reduced to the fewest axes, so that routines need to know no dtype. */
import type { Offsets } from "../array/allocate.js";
import { DTYPES, type TypedArray } from "../array/dtypes.js";
import type { View } from "../array/layout.js";

/** Visits `i × stride` bytes for each `i < size`, or with a table `table[i] × stride`. */
export interface Axis {
  readonly size: number;
  readonly stride: number;
  readonly table: Offsets | undefined;
}

/** Visits runs of `width` bytes, at `base` plus what each axis visits, outermost first. It is never empty. */
export interface Nest {
  readonly buffer: ArrayBufferLike;
  readonly base: number;
  readonly axes: readonly Axis[];
  readonly width: number;
}

export function axisOf(size: number, stride: number, table?: Offsets): Axis {
  return { size, stride, table };
}

export function stridedAxes(shape: readonly number[], strides: readonly number[], unit: number): Axis[] {
  return shape.map((size, axis) => axisOf(size, strides[axis] * unit));
}

export function stepOf({ stride, table }: Axis, i: number): number {
  return (table ? table[i] : i) * stride;
}

export function countOf(axes: readonly Axis[]): number {
  return axes.reduce((count, { size }) => count * size, 1);
}

/** Drops strided axes of size 1, and joins those that continue one another. */
export function mergeAxes(axes: readonly Axis[]): Axis[] {
  const merged: Axis[] = [];
  for (const axis of axes) {
    const outer = merged.at(-1);
    if (axis.size === 1 && !axis.table) continue;
    if (outer && !outer.table && !axis.table && outer.stride === axis.size * axis.stride) {
      merged[merged.length - 1] = axisOf(outer.size * axis.size, axis.stride);
    } else merged.push(axis);
  }
  return merged;
}

/** The same visits with merged axes, and a contiguous innermost axis taken as one wide run. */
export function simplify({ buffer, base, axes, width }: Nest): Nest {
  const merged = mergeAxes(axes);
  const inner = merged.at(-1);
  if (inner && !inner.table && inner.stride === width) width *= merged.pop()!.size;
  return { buffer, base, axes: merged, width };
}

/** The nest of `axes` over the elements of a numeric view's storage, from the element at `offset`. */
export function nestOver(view: View, offset: number, axes: readonly Axis[]): Nest {
  const { buffer, byteOffset } = view.data as TypedArray;
  const width = DTYPES[view.dtype].bytes;
  return { buffer, base: byteOffset + offset * width, axes, width };
}

/** The nest that visits a numeric view's elements one by one, in C order. */
export function nestOf(view: View): Nest {
  return nestOver(view, view.offset, mergeAxes(stridedAxes(view.shape, view.strides, DTYPES[view.dtype].bytes)));
}

/** Calls `visit` with each position of `axes` from `base`, in order. */
export function walk(axes: readonly Axis[], base: number, visit: (position: number) => void, depth: number = 0): void {
  if (depth === axes.length) return visit(base);
  const axis = axes[depth];
  for (let i = 0; i < axis.size; i++) walk(axes, base + stepOf(axis, i), visit, depth + 1);
}

/** Whether every visit is to the same place. */
export function isConstant({ axes }: Nest): boolean {
  return axes.every(({ stride }) => stride === 0);
}
