/** The array that kernels take and give. It needs no parser. */
import { allocate } from "./allocate.js";
import { DTYPES, type DType, type Item, type Storage } from "./dtypes.js";
import { isReal, readElement, toJsonItem } from "./elements.js";
import { IndexingError, type Place } from "../errors/error.js";
import { denseStrides, formatShape, isDense, reach, sizeOf, type Layout, type View } from "./layout.js";
import { copyView } from "./copy.js";
import { checkLent } from "./rooms.js";

export type Nested<T> = T | Nested<T>[];

/** An item that also passes for a row of items, since the rank is not part of an array's type. */
type ItemOrRow<T> = T & Row<T>;

/** The methods that take an item have to accept a bare one. */
type Row<T> = Pick<T[], "includes" | "indexOf" | "lastIndexOf" | "push" | "reduce"> & ItemOrRow<T>[];

/** Nested arrays of any depth, which can be indexed and mapped with no cast. */
export type Rows<T> = Row<T> | ItemOrRow<T>;

/** An array as `JSON.stringify` writes it. `tensor()` takes it back. */
export interface TensorJson<D extends DType = DType> {
  readonly dtype: D;
  readonly shape: readonly number[];
  /** Nested arrays. A number that JSON cannot hold is a string. */
  readonly values: unknown;
}

/** More items, or more arrays to hold them, do not fit a default heap. */
export const MAX_ITEMS = 2 ** 25;
const MAX_ROWS = 2 ** 23;

/** Refuses a view whose storage is no longer there: it was detached or shrunk, or its workspace or scope has ended. */
export function checkReach(view: View, place?: Place): void {
  const { data, dtype } = view;
  checkLent?.(data, place);
  // Every call comes here, and a look-up in `DTYPES` is slow once many dtypes have been seen.
  checkWithin(view, dtype === "complex64" || dtype === "complex128" ? data.length / 2 : data.length);
}

/** Refuses a layout that reaches outside `length` elements. */
export function checkWithin(view: Layout, length: number): void {
  if ((reach(view, 1) < length && reach(view, -1) >= 0) || sizeOf(view.shape) === 0) return;
  throw new IndexingError(
    "value",
    `shape ${formatShape(view.shape)} with strides ${formatShape(view.strides)} and offset ${view.offset} reaches ` +
      `elements ${reach(view, -1)} to ${reach(view, 1)}, but the buffer holds ${length}`,
    undefined,
    length ? "" : "was it detached or shrunk?",
  );
}

/** A copy of a view's elements in C order. */
export function copyOf<D extends DType>(view: View<D>): Storage<D> {
  checkReach(view);
  const data = allocate(view.dtype, sizeOf(view.shape));
  copyView(data, view);
  return data;
}

function nestedOf(view: View, convert: (item: unknown) => unknown): unknown {
  const { data, dtype, shape, strides } = view;
  checkReach(view);
  const rows = shape.reduce((sum, _, axis) => sum + sizeOf(shape.slice(0, axis)), 0);
  if (sizeOf(shape) > MAX_ITEMS || rows > MAX_ROWS) {
    throw new IndexingError("limit", `shape ${formatShape(shape)} is too large for nested arrays`);
  }
  const nest = (axis: number, position: number): unknown =>
    axis === shape.length
      ? convert(readElement(data, dtype, position))
      : Array.from({ length: shape[axis] }, (_, i) => nest(axis + 1, position + i * strides[axis]));
  return nest(0, view.offset);
}

/** An n-dimensional array over flat storage. */
export class Strided<D extends DType = DType> implements View<D> {
  /** The whole storage, of which a view sees a part. `toTypedArray()` gives the elements alone. */
  declare readonly data: Storage<D>;
  declare readonly dtype: D;
  declare readonly shape: readonly number[];
  /** The distance between neighbours on each axis, in elements. */
  declare readonly strides: readonly number[];
  /** The position of the first element, in elements. */
  declare readonly offset: number;

  /** Checks nothing: programs call `tensor()`. */
  constructor(
    data: Storage<D>,
    dtype: D,
    shape: readonly number[],
    strides: readonly number[] = denseStrides(shape),
    offset: number = 0,
  ) {
    this.data = data;
    this.dtype = dtype;
    this.shape = shape;
    this.strides = strides;
    this.offset = offset;
  }

  /** The only element. */
  item(): Item<D> {
    if (sizeOf(this.shape) !== 1) {
      throw new IndexingError("value", `item() needs exactly one element, but the shape is ${formatShape(this.shape)}`);
    }
    checkReach(this);
    return readElement(this.data, this.dtype, this.offset);
  }

  /** The elements as nested arrays; of a 0-d array, its item. */
  toArray<Result extends Nested<Item<D>> = Rows<Item<D>>>(): Result {
    return nestedOf(this, (item) => item) as Result;
  }

  /** The view's elements alone, not the whole storage. */
  toJSON(): TensorJson<D> {
    return { dtype: this.dtype, shape: this.shape, values: nestedOf(this, toJsonItem) };
  }

  /** A real 0-d array is its number. Any other is text where text will do, as under `+`, and else an error. */
  [Symbol.toPrimitive](hint: string): number | string {
    const item = hint !== "string" && this.shape.length === 0 ? this.item() : undefined;
    if (typeof item === "bigint" && item !== BigInt(Number(item))) {
      throw new IndexingError("value", `${item} cannot be stored as a number`);
    }
    if (isReal(item)) return Number(item);
    if (hint !== "number") return this.toString();
    throw new IndexingError("value", `${this.dtype}${formatShape(this.shape)} is not a real number`);
  }

  /** The storage of the elements in C order. It shares memory with `data` where they already lie so. */
  toTypedArray(): Storage<D> {
    const { data, dtype, offset } = this;
    const { lanes } = DTYPES[dtype];
    const length = sizeOf(this.shape) * lanes;
    if (length === 0 || !isDense(this)) return copyOf(this);
    checkReach(this);
    if (length === data.length) return data;
    if (Array.isArray(data)) return copyOf(this);
    const part = data.subarray(offset * lanes, offset * lanes + length) as Storage<D>;
    // A workspace has to see the part now, while its address still tells which scope it belongs to.
    checkLent?.(part);
    return part;
  }
}
