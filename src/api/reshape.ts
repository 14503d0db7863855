/** The layouts of `reshape` and `transpose`, wherever the elements are. */
import { IndexingError } from "../../runtime/errors/error.js";
import { denseStrides, formatShape, isDense, sizeOf, type Layout } from "../../runtime/array/layout.js";
import { checkIntegers, checkSize } from "../../runtime/array/wrap.js";

/** Sizes or axes as NumPy's methods take them: as one list, or one by one. */
export function listOf(args: readonly unknown[]): unknown {
  return typeof args[0] === "number" || typeof args[0] === "bigint" ? args : args[0];
}

/** A shape, or the size of the only axis. */
export function toShape(given: unknown): number[] {
  return checkSize(checkIntegers("a shape", listOf([given]), 0));
}

/** The shape with its −1, if it has one, worked out. */
export function resolveShape(from: readonly number[], sizes: unknown): number[] {
  const given = checkIntegers("a shape", sizes, -1);
  const shape = given.slice();
  const open = shape.indexOf(-1);
  if (open >= 0) shape[open] = sizeOf(from) / sizeOf(shape.toSpliced(open, 1));
  if (
    shape.every((size) => Number.isInteger(size) && size >= 0) &&
    open === given.lastIndexOf(-1) &&
    sizeOf(shape) === sizeOf(from)
  ) {
    return checkSize(shape.map(Math.abs));
  }
  const summary = `the ${sizeOf(from)} elements of shape ${formatShape(from)} do not make shape ${formatShape(given)}`;
  throw new IndexingError("value", summary);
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

/** Without `perm`, the axes are reversed. */
export function transposed({ shape, strides, offset }: Layout, perm?: unknown): Layout {
  const rank = shape.length;
  const given = perm === undefined ? shape.map((_, axis) => rank - 1 - axis) : checkIntegers("a permutation", perm);
  const axes = given.map((axis) => (axis < 0 ? axis + rank : axis));
  if (axes.length !== rank || !shape.every((_, axis) => axes.includes(axis))) {
    throw new IndexingError(
      "value",
      `${formatShape(given)} is no permutation of the axes of shape ${formatShape(shape)}`,
    );
  }
  return { shape: axes.map((axis) => shape[axis]), strides: axes.map((axis) => strides[axis]), offset };
}
