/** Where a read puts its result, and what it gives where an index is out of bounds: the options `out` and `fill`. */
import { allocate } from "../array/allocate.js";
import { DTYPES, type DType, type Storage } from "../array/dtypes.js";
import { writeElement } from "../array/elements.js";
import { describeValue, IndexingError } from "../errors/error.js";
import { formatShape, isDense, sameShape, sizeOf, type View } from "../array/layout.js";
import type { Operand } from "./operands.js";
import type { Bounds } from "./options.js";
import { mayOverlap } from "../array/overlap.js";
import { checkReach, copyOf, Strided } from "../array/strided.js";

export interface ReadOptions<Out = Strided> {
  /** A tensor of the result's shape and dtype to fill and return. */
  readonly out?: Out;
  /** What an integer index does that is outside its axis. The default is `"raise"`. */
  readonly bounds?: Bounds;
  /** What `bounds: "fill"` gives. The default is 0. */
  readonly fill?: unknown;
}

export const READ_OPTIONS = ["out", "bounds", "fill"];

export function checkOut(out: Pick<View, "dtype" | "shape">, dtype: DType, shape: readonly number[]): void {
  if (out.dtype === dtype && sameShape(out.shape, shape)) return;
  const [given, wanted] = [out.dtype + formatShape(out.shape), dtype + formatShape(shape)];
  throw new IndexingError("value", `out is ${given}, but the result is ${wanted}`);
}

function checkHostOut(out: unknown, dtype: DType, shape: readonly number[]): void {
  if (!(out instanceof Strided)) throw new IndexingError("value", `out is a tensor, not ${describeValue(out)}`);
  checkOut(out as Strided, dtype, shape);
  checkReach(out as Strided);
}

/** Storage that a kernel fills in C order: `out`'s own, if it lies so and nothing that the kernel reads lies in it. */
export function resultStorage(
  dtype: DType,
  shape: readonly number[],
  out: Strided | undefined,
  source: View,
  operands: readonly Operand[],
): Storage {
  if (out === undefined) return allocate(dtype, sizeOf(shape));
  checkHostOut(out, dtype, shape);
  const isRead = (operand: Operand<View>): boolean =>
    typeof operand === "object" && !!operand && mayOverlap(operand, out);
  const isFree = dtype !== "object" && isDense(out) && !isRead(source) && !operands.some(isRead);
  return isFree ? out.toTypedArray() : allocate(dtype, sizeOf(shape));
}

/** An array that a program fills, and reads later. */
export function temporary(dtype: DType, shape: readonly number[]): Strided {
  return new Strided(allocate(dtype, sizeOf(shape)), dtype, shape);
}

/** Moves a kernel's result into `out`, unless it was computed there. */
export function deliver(result: Strided, out: Strided): Strided {
  const { dtype, shape, strides } = out;
  checkHostOut(out, result.dtype, result.shape);
  if (dtype !== "object" && isDense(out)) {
    const [from, to] = [result.toTypedArray(), out.toTypedArray()] as Float64Array[];
    if (from.buffer !== to.buffer || from.byteOffset !== to.byteOffset) to.set(from);
    return out;
  }
  const { lanes } = DTYPES[dtype];
  const values = mayOverlap(result, out) ? copyOf(result) : result.toTypedArray();
  const cells = out.data as unknown[];
  let next = 0;
  const fill = (axis: number, position: number): void => {
    if (axis < shape.length) for (let i = 0; i < shape[axis]; i++) fill(axis + 1, position + i * strides[axis]);
    else for (let lane = 0; lane < lanes; lane++) cells[position * lanes + lane] = values[next++];
  };
  if (values.length > 0) fill(0, out.offset);
  return out;
}

/** The `fill` option as one stored element. */
export function fillOf(dtype: DType, fill: unknown = 0): Storage {
  const data = allocate(dtype, 1);
  writeElement(data, dtype, 0, fill instanceof Strided && dtype !== "object" ? fill.item() : fill);
  return data;
}
