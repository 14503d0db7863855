/** An array from the `{ dtype, shape, values }` that `JSON.stringify` and the command write. */
import { allocate } from "./allocate.js";
import { isInteger, type DType } from "./dtypes.js";
import { writeElement } from "./elements.js";
import { IndexingError } from "../errors/error.js";
import { formatShape } from "./layout.js";
import { Strided, type TensorJson } from "./strided.js";
import { checkDType, checkIntegers, checkSize } from "./wrap.js";

/** Turns the strings that stand for numbers back into numbers. It undoes `toJsonItem`. */
export function fromJsonItem(item: unknown, dtype: DType): unknown {
  if (dtype === "object") return item;
  if (typeof item === "object" && item !== null && "re" in item && "im" in item) {
    return { re: fromJsonItem(item.re, dtype), im: fromJsonItem(item.im, dtype) };
  }
  // A float past 2^53 is written with no point, up to 10^21.
  if (typeof item === "bigint" && !isInteger(dtype)) return Number(item);
  if (typeof item !== "string") return item;
  if (isInteger(dtype)) return /^-?\d{1,20}$/.test(item) ? BigInt(item) : item;
  return /^(?:NaN|-?Infinity|-0)$/.test(item) ? Number(item) : item;
}

export function isTensorJson(value: unknown): value is TensorJson {
  const { dtype, shape, values } = Object(value) as Partial<TensorJson>;
  return typeof dtype === "string" && Array.isArray(shape) && values !== undefined && !("data" in (value as object));
}

export function fromJson(json: TensorJson): Strided {
  const dtype = checkDType(json.dtype);
  const shape = checkSize(checkIntegers("shape", json.shape, 0));
  let items = [json.values];
  for (const size of shape) {
    if (!items.every((row) => Array.isArray(row) && row.length === size)) {
      throw new IndexingError("value", `the values do not have the shape ${formatShape(shape)}`);
    }
    // Unlike `flat`, spreading keeps the holes of a sparse array, which are then refused.
    items = (items as unknown[][]).flatMap((row) => [...row]);
  }
  const data = allocate(dtype, items.length);
  items.forEach((item, position) => writeElement(data, dtype, position, fromJsonItem(item, dtype)));
  return new Strided(data, dtype, shape);
}
