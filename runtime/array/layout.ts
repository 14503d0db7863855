/** Shapes and strides: where the elements of an array lie, whatever holds them. */
import type { DType, Storage } from "./dtypes.js";
import { IndexingError, type Place } from "../errors/error.js";

export const MAX_RANK = 64;

/** No size, stride or position is larger, so sums of a few of them are exact. */
export const MAX_SIZE = 2 ** 48;

/** Element `[i, j, …]` is at `offset + i × strides[0] + j × strides[1] + …`, counted in elements. */
export interface Layout {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
}

/** A layout over storage on the host. */
export interface View<D extends DType = DType> extends Layout {
  readonly data: Storage<D>;
  readonly dtype: D;
}

export function sizeOf(shape: readonly number[]): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) {
    if (shape[axis] === 0) return 0;
    size *= shape[axis];
  }
  return size;
}

/** The strides of C order. */
export function denseStrides(shape: readonly number[]): number[] {
  const strides = shape.slice();
  for (let axis = shape.length - 1, stride = 1; axis >= 0; axis--) {
    strides[axis] = stride;
    stride *= shape[axis] || 1;
  }
  return strides;
}

/** Whether the elements follow one another in C order with no gaps. */
export function isDense({ shape, strides }: Layout): boolean {
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) {
    if (shape[axis] !== 1 && strides[axis] !== stride) return sizeOf(shape) === 0;
  }
  return true;
}

/** The strides that show a layout's elements in another shape and the same order, if there are any. */
export function reshapedStrides(layout: Layout, shape: readonly number[]): number[] | undefined {
  if (isDense(layout)) return denseStrides(shape);
  const runs = layout.shape.flatMap((size, axis) => (size === 1 ? [] : { size, stride: layout.strides[axis] }));
  const strides = shape.map(() => 0);
  let run = { size: 1, stride: 1 };
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    while (run.size % shape[axis] !== 0) {
      const outer = runs.pop();
      if (!outer || (run.size > 1 && outer.stride !== run.size * run.stride)) return undefined;
      run = run.size > 1 ? { size: run.size * outer.size, stride: run.stride } : outer;
    }
    strides[axis] = run.stride;
    run = { size: run.size / shape[axis], stride: run.stride * shape[axis] };
  }
  return strides;
}

/** The fewest axes, but at least one, that visit the same positions in the same order. */
export function mergedAxes(shape: readonly number[], strides: readonly number[]): { size: number; stride: number }[] {
  const axes = [{ size: 1, stride: 0 }];
  shape.forEach((size, axis) => {
    const [outer, stride] = [axes[axes.length - 1], strides[axis]];
    if (size === 1) return;
    if (outer.size === 1 || outer.stride === size * stride) axes[axes.length - 1] = { size: outer.size * size, stride };
    else axes.push({ size, stride });
  });
  return axes;
}

/** The lowest (`direction` −1) or highest (1) position of a layout that is not empty. */
export function reach({ shape, strides, offset }: Layout, direction: -1 | 1): number {
  let position = offset;
  for (let axis = 0; axis < shape.length; axis++) {
    if (strides[axis] * direction > 0) position += (shape[axis] - 1) * strides[axis];
  }
  return position;
}

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((size, axis) => size === b[axis]);
}

export function formatShape(shape: readonly (number | null)[]): string {
  return `[${shape.map((size) => size ?? "?").join(", ")}]`;
}

export function checkRank(rank: number, place?: Place): void {
  if (rank > MAX_RANK) throw new IndexingError("limit", `rank ${rank} is past the limit of ${MAX_RANK} axes`, place);
}

/** The coordinates of element number `flat` in C order. */
export function unravel(flat: number, shape: readonly number[]): number[] {
  return denseStrides(shape).map((stride, axis) => Math.floor(flat / stride) % shape[axis]);
}
