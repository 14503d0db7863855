/** Holes and bindings as a program takes them. They are data, and are never parsed. */
import { allocate } from "../array/allocate.js";
import { isComplex, isReal } from "../array/elements.js";
import { recognize } from "../array/foreign.js";
import { Strided } from "../array/strided.js";
import { contentOf, wrap } from "../array/wrap.js";
import { toOperand } from "../call/operands.js";
import type { Place } from "../errors/error.js";
import { isTuple } from "./results.js";

/** Whether nested arrays are numbers, by a look at the first row of each depth. Others stand for a list. */
function isNumeric(values: readonly unknown[]): boolean {
  for (let row: unknown = values, depth = 0; Array.isArray(row) && depth < 64; row = row[0], depth++)
    if (!row.every((item) => isReal(item) || isComplex(item) || (Array.isArray(item) && !isTuple(item)))) return false;
  return true;
}

/** Whole numbers in nested arrays are int64, as in Python. */
function widened(array: Strided): Strided {
  if (array.dtype !== "int32") return array;
  const narrow = array.data as Int32Array;
  const data = allocate("int64", narrow.length);
  for (let k = 0; k < narrow.length; k++) data[k] = BigInt(narrow[k]);
  return new Strided(data, "int64", array.shape);
}

/** A number or an array as a kernel takes it. A string, a tuple, a list, a slice and an object stay as they are. */
export function toBound(value: unknown, place: Place): unknown {
  if (typeof value === "string") return value;
  if (typeof value !== "object" || value === null || value instanceof Strided) return toOperand(value, place);
  if (Array.isArray(value))
    return !isTuple(value) && isNumeric(value) ? widened(toOperand(value, place) as Strided) : value;
  const isOnDevice = typeof (contentOf(value) as { read?: unknown }).read === "function" && "shape" in value;
  return isOnDevice || wrap(recognize(value)) ? toOperand(value, place) : value;
}
