/** Single elements between storage and JavaScript values, with NumPy's casts. */
import { DTYPES, integerRange, isInteger, type Complex, type DType, type Item, type Storage } from "./dtypes.js";
import { describeValue, IndexingError } from "../errors/error.js";
import { fromHalf, toHalf } from "../scalar/float16.js";

export function readElement<D extends DType>(data: Storage<D>, dtype: D, position: number): Item<D> {
  if (DTYPES[dtype].lanes === 2) return { re: data[2 * position], im: data[2 * position + 1] } as Item<D>;
  const stored = data[position];
  return (dtype === "bool" ? stored !== 0 : dtype === "float16" ? fromHalf(stored as number) : stored) as Item<D>;
}

export function isComplex(value: unknown): value is Complex {
  return typeof (value as Complex | null)?.re === "number" && typeof (value as Complex).im === "number";
}

export function isReal(value: unknown): value is number | bigint | boolean {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
}

/** An item as JSON can hold it. NaN, the infinities, −0 and integers from 2^53 on are strings. */
export function toJsonItem(item: unknown): unknown {
  if (typeof item === "bigint") return Math.abs(Number(item)) < 2 ** 53 ? Number(item) : `${item}`;
  if (typeof item === "number") return Object.is(item, -0) ? "-0" : Number.isFinite(item) ? item : `${item}`;
  return isComplex(item) ? { re: toJsonItem(item.re), im: toJsonItem(item.im) } : item;
}

function notHeld(value: unknown, dtype: DType, why: string): IndexingError {
  return new IndexingError("value", `${describeValue(value)} cannot be stored as ${dtype}: ${why}`);
}

/** Stores a JavaScript value as NumPy stores a Python one: an integer dtype truncates it, but it has to fit. */
export function writeElement(data: Storage, dtype: DType, position: number, value: unknown): void {
  const { kind, bytes } = DTYPES[dtype];
  const cells = data as unknown[];
  if (kind === "object") cells[position] = value;
  else if (kind === "complex" && (isComplex(value) || isReal(value))) {
    cells[2 * position] = isComplex(value) ? value.re : Number(value);
    cells[2 * position + 1] = isComplex(value) ? value.im : 0;
  } else if (!isReal(value)) throw notHeld(value, dtype, "it is not a real number");
  else if (isInteger(dtype)) {
    const whole = typeof value === "bigint" ? value : Math.trunc(Number(value));
    const [least, past] = integerRange(dtype);
    if (!(whole >= least && whole < past)) {
      throw notHeld(value, dtype, `the range is ${BigInt(least)} to ${BigInt(past) - 1n}`);
    }
    cells[position] = bytes === 8 ? BigInt(whole) : Number(whole);
  } else if (kind === "bool") cells[position] = Number(value) === 0 ? 0 : 1;
  else cells[position] = dtype === "float16" ? toHalf(Number(value)) : Number(value);
}
