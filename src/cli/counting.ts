/** The array that a type stands for in `ndidx run`. */
import { allocate } from "../../runtime/array/allocate.js";
import { integerRange, isInteger } from "../../runtime/array/dtypes.js";
import { writeElement } from "../../runtime/array/elements.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { formatShape, sizeOf, type View } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import type { ArrayType } from "./args.js";

/** 0, 1, 2, … in C order, cast as by NumPy's `astype`: a narrow integer wraps around. */
export function counting({ dtype, shape }: ArrayType): View {
  if (!shape.every((size) => size !== null)) {
    throw new IndexingError(
      "value",
      `${dtype}${formatShape(shape)} cannot be filled`,
      undefined,
      'give a size for each "?"',
    );
  }
  const size = sizeOf(shape);
  const data = allocate(dtype, size);
  const [least, past] = isInteger(dtype) ? integerRange(dtype) : [0, Infinity];
  for (let i = 0, value = 0; i < size; i++, value = value + 1 < past ? value + 1 : least) {
    writeElement(data, dtype, i, value);
  }
  return new Strided(data, dtype, shape);
}
