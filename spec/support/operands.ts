/** Arrays of any dtype and layout, built without the code under test. `tensor()` wraps them as they are. */
import { Float16Array } from "@petamoriken/float16";
import { DTYPES, type Complex, type DType, type Storage } from "../../runtime/array/dtypes.js";
import { product, range, sum, unravel, type Grid, type Shape } from "./grid.js";
import type { Choices } from "./random.js";

export const ALL_DTYPES = Object.keys(DTYPES) as DType[];
export const INTEGER_DTYPES = ALL_DTYPES.filter((dtype) => dtype.includes("int"));
export const REAL_DTYPES = ALL_DTYPES.filter((dtype) => /int|float/.test(dtype));

export const LAYOUTS = ["dense", "shifted", "transposed", "stepped", "reversed", "mixed"] as const;
export type Layout = (typeof LAYOUTS)[number];

export interface Operand {
  readonly data: Storage;
  readonly dtype: DType;
  readonly shape: Shape;
  readonly strides: readonly number[];
  readonly offset: number;
}

/** A small whole number as an item of `dtype`. */
export function itemOf(dtype: DType, n: number): unknown {
  if (dtype === "bool") return n !== 0;
  if (dtype.endsWith("int64")) return BigInt(n);
  return dtype.startsWith("complex") ? { re: n, im: 0 } : n;
}

/** An item that uses the whole width of its dtype, so that a lost byte or lane shows. */
export function randomItem(dtype: DType, choose: Choices): unknown {
  const { kind, bytes } = DTYPES[dtype];
  const fraction = (): number => choose.between(-1e6, 1e6) / 7;
  const real = (width: number): number => (width === 4 ? Math.fround(fraction()) : fraction());
  if (kind === "bool") return choose.oneIn(2);
  if (kind === "object") return `item ${choose.below(1e6)}`;
  if (kind === "complex") return { re: real(bytes / 2), im: real(bytes / 2) };
  if (kind === "float") return bytes === 2 ? choose.between(-2048, 2048) / 8 : real(bytes);
  const bits = (BigInt(choose.below(2 ** 32)) << 32n) | BigInt(choose.below(2 ** 32));
  const value = (kind === "int" ? BigInt.asIntN : BigInt.asUintN)(8 * bytes, bits >> BigInt(64 - 8 * bytes));
  return bytes === 8 ? value : Number(value);
}

/** The storage that holds `items`, in their order. */
export function storageOf(dtype: DType, items: readonly unknown[]): Storage {
  if (dtype === "object") return [...items];
  if (dtype === "float16") return new Uint16Array(Float16Array.from(items as number[]).buffer);
  const entries = DTYPES[dtype].kind === "complex" ? (items as Complex[]).flatMap(({ re, im }) => [re, im]) : items;
  return Reflect.construct(DTYPES[dtype].Storage, [entries]) as Storage;
}

/** For each element in C order, where it lies in the storage. */
export function slotsOf({ shape, strides, offset }: Omit<Operand, "data" | "dtype">): number[] {
  return range(product(shape)).map((at) => offset + sum(unravel(at, shape).map((i, axis) => i * strides[axis])));
}

/** Lays `grid` out in a storage of its own. The gaps between its elements hold 1. */
export function operandOf(dtype: DType, { shape, values }: Grid<unknown>, layout: Layout, choose: Choices): Operand {
  const has = (feature: Layout): boolean => layout === feature || layout === "mixed";
  const innermostFirst = range(shape.length).reverse();
  const strides = shape.map(() => 0);
  let offset = has("shifted") ? choose.between(1, 5) : 0;
  const margin = offset;
  let extent = 1;
  for (const axis of has("transposed") ? choose.shuffled(innermostFirst) : innermostFirst) {
    const stride = extent * (has("stepped") && extent < 2000 ? choose.between(1, 3) : 1);
    const backward = has("reversed") && !choose.oneIn(3);
    const size = Math.max(1, shape[axis]);
    strides[axis] = backward ? -stride : stride;
    if (backward) offset += stride * (size - 1);
    extent = stride * size;
  }
  const items = new Array<unknown>(extent + 2 * margin).fill(itemOf(dtype, 1));
  if (layout === "dense") items.length = values.length;
  slotsOf({ shape, strides, offset }).forEach((slot, at) => (items[slot] = values[at]));
  return { data: storageOf(dtype, items), dtype, shape, strides, offset: values.length ? offset : 0 };
}
