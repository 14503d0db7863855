/** The value of a write: its cast, its broadcast, and its safety from the write itself. */
import { allocate } from "../array/allocate.js";
import { cast } from "../array/cast.js";
import { DTYPES, isInteger, type DType } from "../array/dtypes.js";
import { IndexingError } from "../errors/error.js";
import { formatShape, sameShape, sizeOf, type Layout, type View } from "../array/layout.js";
import type { UpdateOp } from "./kernels.js";
import { nestedAs } from "../array/nested.js";
import { mayOverlap } from "../array/overlap.js";
import { checkReach, copyOf, Strided } from "../array/strided.js";
import { wrap } from "../array/wrap.js";

export function checkOp(op: UpdateOp, dtype: DType): void {
  if (dtype === "object" && op !== "set") throw new IndexingError("unsupported", `${op} is not supported on objects`);
  if (dtype === "bool" && (op === "sub" || op === "div"))
    throw new IndexingError("value", `${op} is not defined on bool`);
}

function refuseFractions(op: UpdateOp, dtype: DType, items: Iterable<unknown>): void {
  for (const item of items) {
    if (typeof item !== "number" || Number.isInteger(item)) continue;
    throw new IndexingError("value", `cannot ${op} ${dtype} elements and ${item}, which is not a whole number`);
  }
}

/** The value as an array of the target's dtype. An array's elements wrap around; JavaScript's values have to fit. */
export function toValue(op: UpdateOp, dtype: DType, value: unknown): Strided {
  const given = wrap(value);
  if (given) checkReach(given);
  if (op === "set" || !isInteger(dtype)) return given ? cast(given, dtype) : nestedAs(value, dtype);
  const source = given ?? nestedAs(value, "object");
  if (!isInteger(source.dtype) && source.dtype !== "bool") {
    refuseFractions(op, dtype, (source.dtype === "object" ? source : cast(source, "float64")).toTypedArray());
  }
  const result = cast(source, dtype);
  if (op === "div" && (result.toTypedArray() as unknown[]).includes(DTYPES[dtype].bytes === 8 ? 0n : 0)) {
    throw new IndexingError("value", `cannot divide ${dtype} elements by zero`);
  }
  return result;
}

/**
 * The strides with which a value covers a selection. As in NumPy, it may have extra leading axes of size 1.
 * Under a `rule`, which says in words what the selection's shape is, only that shape or a scalar will do.
 */
export function spreadStrides(value: Layout, shape: readonly number[], rule?: string): number[] {
  const extra = value.shape.length - shape.length;
  const fits =
    rule === undefined
      ? value.shape.every((size, axis) => size === 1 || size === shape[axis - extra])
      : value.shape.length === 0 || sameShape(value.shape, shape);
  if (fits) return shape.map((_, axis) => (value.shape[axis + extra] > 1 ? value.strides[axis + extra] : 0));
  const [given, wanted] = [formatShape(value.shape), formatShape(shape)];
  if (rule !== undefined) throw new IndexingError("broadcast", `shape ${given} is not ${wanted}: ${rule}`);
  throw new IndexingError(
    "broadcast",
    `a value of shape ${given} cannot be broadcast to the selection's shape ${wanted}`,
  );
}

/** The array, or a copy of it if writing to `target` could change it. */
export function apart(array: Strided, target: View): Strided {
  const { data, dtype, shape, offset } = array;
  if (sizeOf(shape) !== 1) return mayOverlap(array, target) ? new Strided(copyOf(array), dtype, shape) : array;
  // Copying one element is quicker than asking where it lies.
  const copy = allocate(dtype, 1) as unknown[];
  for (let lane = 0; lane < copy.length; lane++) copy[lane] = data[offset * copy.length + lane];
  return new Strided(copy, dtype, shape);
}

/** The value of a write as a view of the selection's shape, which the write cannot change. */
export function spread(value: Strided, shape: readonly number[], target: View, rule?: string): View {
  const safe = apart(value, target);
  return new Strided(safe.data, safe.dtype, shape, spreadStrides(safe, shape, rule), safe.offset);
}
