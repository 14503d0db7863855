/** NumPy 2's type promotion, and the casts that go with it. */
import { DTYPES, isDType, isInteger, KIND_LEVELS, type DType } from "../../../runtime/array/dtypes.js";
import type { ScalarType } from "../../../runtime/scalar/operations.js";
import { apply, constant, load, not, test, typeOfCell, ZERO } from "../../ir/build.js";
import { rangeOfType } from "../../ir/ranges.js";
import { isApplied, isNumber, type Range, type Term } from "../../ir/term.js";
import type { ArrayValue, Element } from "../value.js";

/** The dtype in which Python holds the numbers of each kind. */
export const PYTHON_DTYPES = {
  bool: "bool",
  int: "int64",
  uint: "int64",
  float: "float64",
  complex: "complex128",
} as const;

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

type Typed = Pick<ArrayValue, "form" | "dtype">;

/** The dtype of an operation on two values. A Python number takes on the other's, unless that is of a lower kind. */
export function resultType(x: Typed, y: Typed): DType {
  const [weak, strong] = x.form === "number" ? [x, y] : [y, x];
  if (weak.form !== "number" || strong.form === "number") return promoteTypes(x.dtype, y.dtype);
  if (level(weak.dtype) <= level(strong.dtype)) return strong.dtype;
  return promoteTypes(strong.dtype, DTYPES[strong.dtype].kind === "float" ? "complex64" : weak.dtype);
}

/** The dtype of an operation on several values. The highest kind goes first: int8, uint8 and float16 make float16. */
export function commonType(values: readonly Typed[]): DType {
  const rank = ({ form, dtype }: Typed): number => (form === "number" ? -1 : level(dtype));
  return values.toSorted((a, b) => rank(b) - rank(a)).reduce((x, y) => ({ form: x.form, dtype: resultType(x, y) }))
    .dtype;
}

/** The narrowest float or complex dtype that NumPy works out a function of `dtype` in. */
export function inexactType(dtype: DType): DType {
  return promoteTypes(dtype, "float16");
}

/** NumPy's `same_kind` rule, by which `op=` and `out` cast: never down the order bool, unsigned, signed, float, complex. */
export function castsWithinKind(from: DType, to: DType): boolean {
  return level(from) <= level(to) && !(DTYPES[from].kind === "int" && DTYPES[to].kind === "uint");
}

/** The type in which lowering holds a dtype's elements, or their parts. An integer is exact until it is wrapped. */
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

/** An element as one of a dtype that it was promoted to. */
export function promote(element: Element, dtype: DType): Element {
  return castParts(element, dtype, scalarType(dtype));
}

/** NumPy's cast. A float is truncated, an integer wraps around, and a real dtype drops the imaginary part. */
export function convert(element: Element, dtype: DType): Element {
  return dtype === "bool" ? [truth(element)] : castParts(element, dtype, typeOfCell(dtype));
}

/** An exact integer in the type that it was loaded or computed in, which spares a target the way there and back. */
function narrowed(term: Term): Term {
  if (term.type !== "int") return term;
  if (term.kind === "load") return load(term, term.lane);
  const [inner] = term.args;
  return isApplied(term, "cast") && isDType(inner.type) && isInteger(inner.type) ? inner : term;
}

/** An element as a kernel stores it in an array of `dtype`. */
export function stored(element: Element, dtype: DType): Element {
  return convert(element.map(narrowed), dtype);
}

/** Whether every integer of a range is one of `dtype`, and a JavaScript number. */
export function fits({ min, max }: Range, dtype: DType): boolean {
  const all = rangeOfType(dtype);
  return min >= Math.max(all.min, Number.MIN_SAFE_INTEGER) && max <= Math.min(all.max, Number.MAX_SAFE_INTEGER);
}

/** `astype`: NumPy's cast, to an element that lowering can go on with. */
export function cast(element: Element, dtype: DType): Element {
  const isKept = isInteger(dtype) && !element[0].type.startsWith("float") && fits(element[0], dtype);
  return promote(isKept ? element : stored(element, dtype), dtype);
}

/** Whether an element is not zero. */
export function truth([real, imaginary]: Element): Term {
  if (real.type === "bool") return real;
  if (real.type === "object") return not(not(real));
  const isSet = test(real, "!=", constant(0, real.type));
  return imaginary ? test(isSet, "|", truth([imaginary])) : isSet;
}
