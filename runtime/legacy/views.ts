/** Views that are copied here where the strides allow none. A newer module fills such a copy with a kernel of its own. */
import { copyView } from "../array/copy.js";
import type { Strided } from "../array/strided.js";
import { denseOrNew, reshapedOrNew } from "../program/arrays.js";

function filled(result: Strided, array: Strided): Strided {
  if (result.data !== array.data) copyView(result.data, array);
  return result;
}

/** The array if it lies in C order, and else a copy. */
export function dense(array: Strided): Strided {
  return filled(denseOrNew(array), array);
}

/** A view if the strides allow one, and else a copy. */
export function reshaped(array: Strided, shape: readonly number[]): Strided {
  return filled(reshapedOrNew(array, shape), array);
}
