/**
 * Arrays from a text that names no dtype. They are read as a lone subscript takes them: whole numbers are int32 where
 * that holds them. A program takes them as Python would, so this file remembers how they were written.
 */
import { cast } from "../../runtime/array/cast.js";
import { isInteger } from "../../runtime/array/dtypes.js";
import type { View } from "../../runtime/array/layout.js";
import type { Strided } from "../../runtime/array/strided.js";

const writtenAsFloats = new WeakMap<object, boolean>();

/** Whether a numeral in the text has a decimal mark or an exponent. */
export function hasFloat(text: string): boolean {
  return /\.|\de/i.test(text);
}

export function markUntyped(array: View, hasFloats: boolean): View {
  writtenAsFloats.set(array, hasFloats);
  return array;
}

/** `[1, 2]` is int64 and `[1.0, 2]` float64. Anything that is no such array stays as it is. */
export function asInPython(value: unknown): unknown {
  const [array, hasFloats] = [value as Strided, writtenAsFloats.get(value as View)];
  if (hasFloats === undefined || !isInteger(array.dtype)) return value;
  return hasFloats ? cast(array, "float64") : array.dtype === "int32" ? cast(array, "int64") : array;
}
