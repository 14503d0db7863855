/** Python's own numbers, as its `repr` writes them. */
import { isComplex } from "../../runtime/array/elements.js";
import type { Strided } from "../../runtime/array/strided.js";

/** A whole float has no `.0` here, as in a complex number. */
function floatText(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${floatText(-value)}`;
  if (value === Infinity) return "inf";
  const isPositional = value === 0 || (value >= 1e-4 && value < 1e16);
  return isPositional ? String(value) : value.toExponential().replace(/(?<=[+-])\d$/, "0$&");
}

/** `number` has rank 0. */
export function numberText(number: Strided): string {
  const item: unknown = number.item();
  if (typeof item === "boolean") return item ? "True" : "False";
  if (isComplex(item)) {
    const imaginary = `${floatText(item.im)}j`;
    return Object.is(item.re, 0) ? imaginary : `(${floatText(item.re)}${imaginary.replace(/^(?!-)/, "+")})`;
  }
  return number.dtype === "float64" ? floatText(item as number).replace(/^-?\d+$/, "$&.0") : String(item);
}
