/** Chunks in the form that zarrita and its codecs give them, as storage. */
import type { Storage } from "../../../runtime/array/dtypes.js";
import { isDense, sizeOf } from "../../../runtime/array/layout.js";
import { copyOf } from "../../../runtime/array/strided.js";
import type { DataType } from "./data-types.js";
import { checkCount, fromBytes, viewBytes } from "./elements.js";

export interface Chunk {
  readonly data: unknown;
  readonly stride: readonly number[];
}

/** The elements in C order. zarrita's classes for booleans and for strings of a fixed size show their bytes. */
export function storageOf({ data, stride }: Chunk, type: DataType, shape: readonly number[]): Storage {
  const hasBytes = type.itemBytes > 0 && (type.holds === "numbers" || "buffer" in (data as object));
  const elements = hasBytes
    ? fromBytes(viewBytes(data as ArrayBufferView), { ...type, swapped: false })
    : Array.from(data as Iterable<unknown>);
  const view = {
    data: checkCount(elements, type, sizeOf(shape)),
    dtype: type.dtype,
    shape,
    strides: stride,
    offset: 0,
  };
  return isDense(view) ? elements : copyOf(view);
}
