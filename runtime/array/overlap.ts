/** Whether two views can have an element's memory in common. */
import { DTYPES } from "./dtypes.js";
import { reach, sizeOf, type View } from "./layout.js";

interface Footprint {
  /** In bytes; for a plain array, in elements times `bytes`. */
  readonly first: number;
  readonly last: number;
  readonly bytes: number;
}

/** Two `SharedArrayBuffer` objects may be handles of one memory, and nothing shows it. So all of them count as one. */
function storeOf({ data }: View): object | false {
  return Array.isArray(data) ? data : data.buffer instanceof ArrayBuffer && data.buffer;
}

function footprint(view: View): Footprint {
  const { data } = view;
  const { bytes } = DTYPES[view.dtype];
  const start = Array.isArray(data) ? 0 : data.byteOffset;
  return { first: start + reach(view, -1) * bytes, last: start + reach(view, 1) * bytes, bytes };
}

function gcd(a: number, b: number): number {
  return b ? gcd(b, a % b) : Math.abs(a);
}

/** A number of bytes that divides the distance between any two elements. */
function period({ shape, strides, dtype }: View): number {
  return strides.reduce((all, stride, axis) => (shape[axis] > 1 ? gcd(all, stride) : all), 0) * DTYPES[dtype].bytes;
}

/** Never false of views that overlap. It tells apart those that lie side by side or interleave, such as channels. */
export function mayOverlap(a: View, b: View): boolean {
  if (storeOf(a) !== storeOf(b) || sizeOf(a.shape) === 0 || sizeOf(b.shape) === 0) return false;
  const [x, y] = [footprint(a), footprint(b)];
  if (x.first >= y.last + y.bytes || y.first >= x.last + x.bytes) return false;
  const common = gcd(period(a), period(b));
  const gap = (((y.first - x.first) % common) + common) % common;
  return !(gap >= x.bytes && common - gap >= y.bytes);
}

/** The bytes from a view's first element to the end of its last, on the axes whose strides `cycle` does not divide. */
function extentWithin({ shape, strides, dtype }: View, cycle: number): number {
  const { bytes } = DTYPES[dtype];
  const extentOf = (stride: number, axis: number): number =>
    (stride * bytes) % cycle === 0 ? 0 : Math.abs(stride) * (shape[axis] - 1) * bytes;
  return strides.reduce((extent, stride, axis) => extent + extentOf(stride, axis), bytes);
}

/** As `mayOverlap`, but it also tells apart views that take different columns of the same rows. */
export function mayShare(a: View, b: View): boolean {
  if (!mayOverlap(a, b)) return false;
  const distance = footprint(b).first - footprint(a).first;
  return [a, b].every(({ strides, dtype }) =>
    strides.every((stride) => {
      const cycle = Math.abs(stride) * DTYPES[dtype].bytes;
      const gap = ((distance % cycle) + cycle) % cycle;
      return !(gap >= extentWithin(a, cycle) && cycle - gap >= extentWithin(b, cycle));
    }),
  );
}

/** Whether two views of one shape have each element in the same place. */
export function coincide(a: View, b: View): boolean {
  const isAlike = a.dtype === b.dtype && a.data === b.data && a.offset === b.offset;
  return isAlike && a.shape.every((size, axis) => size === 1 || a.strides[axis] === b.strides[axis]);
}
