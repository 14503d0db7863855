/** Anything that can be an array, as one. */
import { cast } from "./cast.js";
import type { DType } from "./dtypes.js";
import { recognize } from "./foreign.js";
import { fromJson, isTensorJson } from "./json.js";
import { fromNested } from "./nested.js";
import { checkReach, type Strided } from "./strided.js";
import { wrap } from "./wrap.js";

/** Storage is wrapped with no copy, unless it has to be cast to `dtype`. */
export function toArray(value: unknown, dtype?: DType): Strided {
  // With the dtype `object`, the JSON of a tensor of numbers is an item like any other.
  const isJson = isTensorJson(value) && (dtype !== "object" || value.dtype === "object");
  const array = isJson ? fromJson(value) : (wrap(recognize(value), dtype) ?? fromNested(value, dtype));
  checkReach(array);
  return cast(array, dtype ?? array.dtype);
}
