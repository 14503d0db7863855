/** Elements by their numbers, to find out where they go. */
import { allocate } from "../../runtime/array/allocate.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { formatShape, sizeOf } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";

/** 0, 1, 2, … in C order. */
export function counting(shape: readonly number[]): Strided {
  const size = sizeOf(shape);
  if (size >= 2 ** 31)
    throw new IndexingError("limit", `shape ${formatShape(shape)} has too many elements to count in int32`);
  const data = allocate("int32", size);
  for (let k = 0; k < size; k++) data[k] = k;
  return new Strided(data, "int32", shape);
}
