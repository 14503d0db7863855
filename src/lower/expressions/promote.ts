/** NumPy 2's type promotion, and the casts that go with it. */
import { DTYPES, isInteger, KIND_LEVELS, type DType } from "../../../runtime/array/dtypes.js";
import type { ScalarType } from "../../../runtime/scalar/operations.js";
import { apply, constant, not, test, typeOfCell, ZERO } from "../../ir/build.js";
import { isNumber, type Term } from "../../ir/term.js";
import type { ArrayValue, Element } from "../value.js";

function level(dtype: DType): number {
  return KIND_LEVELS[DTYPES[dtype].kind];
}

/** The bytes of the smallest float that NumPy holds `dtype`'s values, or their parts, in. */
function floatBytes(dtype: DType): number {
  const { bytes, lanes } = DTYPES[dtype];
  return level(dtype) < KIND_LEVELS.float ? Math.min(2 * bytes, 8) : bytes / lanes;
}

export function promoteTypes(a: DType, b: DType): DType {
  const [low, high] = level(a) <= level(b) ? [a, b] : [b, a];
  if (low === high || low === "bool" || high === "object") return high;
  const { kind } = DTYPES[high];
  const floatBits = 8 * Math.max(floatBytes(a), floatBytes(b));
  if (kind === "float") return `float${floatBits}` as DType;
  if (kind === "complex") return `complex${2 * floatBits}` as DType;
  if (DTYPES[low].kind === kind) return DTYPES[a].bytes > DTYPES[b].bytes ? a : b;
  const [signed, unsigned] = kind === "int" ? [high, low] : [low, high];
  const bytes = Math.max(DTYPES[signed].bytes, 2 * DTYPES[unsigned].bytes);
  return bytes > 8 ? "float64" : (`int${8 * bytes}` as DType);
}

/** The dtype of an operation on two values. A Python number takes on the other's, unless that is of a lower kind. */
export function resultType(x: ArrayValue, y: ArrayValue): DType {
  const [weak, strong] = x.form === "number" ? [x, y] : [y, x];
  const yields = weak.form === "number" && strong.form !== "number" && level(weak.dtype) <= level(strong.dtype);
  return yields ? strong.dtype : promoteTypes(x.dtype, y.dtype);
}

/** The type in which an index expression holds a dtype's elements, or their parts. Its integers never wrap around. */
export function scalarType(dtype: DType): ScalarType {
  return isInteger(dtype) ? "int" : typeOfCell(dtype);
}

function castParts([real, imaginary = ZERO]: Element, dtype: DType, type: ScalarType): Element {
  return (DTYPES[dtype].lanes === 2 ? [real, imaginary] : [real]).map((part) =>
    // Python rounds a long integer to a double first.
    apply(
      "cast",
      type,
      part.type === "int" && !isNumber(part) && type === "float32" ? apply("cast", "float64", part) : part,
    ),
  );
}

/** An element of an index expression as one of a dtype that it was promoted to. */
export function promote(element: Element, dtype: DType): Element {
  return castParts(element, dtype, scalarType(dtype));
}

/** NumPy's cast. A float is truncated, an integer wraps around, and a real dtype drops the imaginary part. */
export function convert(element: Element, dtype: DType): Element {
  return dtype === "bool" ? [truth(element)] : castParts(element, dtype, typeOfCell(dtype));
}

/** Whether an element is not zero. */
export function truth([real, imaginary]: Element): Term {
  if (real.type === "bool") return real;
  if (real.type === "object") return not(not(real));
  const isSet = test(real, "!=", constant(0, real.type));
  return imaginary ? test(isSet, "|", truth([imaginary])) : isSet;
}
