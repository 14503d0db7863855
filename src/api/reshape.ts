/** The layouts of `reshape` and `transpose`, wherever the elements are. */
import { IndexingError } from "../../runtime/errors/error.js";
import { formatShape, sizeOf, type Layout } from "../../runtime/array/layout.js";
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
