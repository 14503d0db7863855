/** NumPy 2's type promotion, and the casts that go with it. */
import { DTYPES, KIND_LEVELS, type DType } from "../../runtime/dtypes.js";
import { apply, constant, scalarType, test } from "./build.js";
import type { Term } from "./term.js";
import type { ArrayValue, Element } from "./value.js";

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

/** An element as one of a dtype that it was promoted to. */
export function promote([real, imaginary]: Element, dtype: DType): Element {
  const type = scalarType(dtype);
  const cast = (term: Term): Term => apply("cast", type, term);
  return DTYPES[dtype].lanes === 2 ? [cast(real), cast(imaginary ?? constant(0))] : [cast(real)];
}

/** Whether an element is not zero. */
export function truth([real, imaginary]: Element): Term {
  if (real.type === "bool") return real;
  if (real.type === "object") return apply("not", "bool", apply("not", "bool", real));
  const isSet = test(real, "!=", constant(0, real.type));
  return imaginary ? test(isSet, "|", truth([imaginary])) : isSet;
}
