/** A Python expression for a number or an array, and its conversions. */
import { DTYPES, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import type { Range } from "../../ir/term.js";
import { UNARY } from "../../parser/operators.js";
import type { Script } from "./script.js";

/** How tightly a name, a call or a subscript binds. */
export const PRIMARY = UNARY + 1;

/** Integers up to this size are sure to fit int64, though their range was rounded. No axis is as long. */
export const FAR = 2 ** 62;

export interface Code {
  readonly text: string;
  /** The precedence of its outermost operator. */
  readonly level: number;
  /**
   * A Python `number`; a `numpy` array or scalar; a `tensor`, which is TensorFlow's or NumPy's and of ndidx's own dtype;
   * or `any` thing that `np.asarray` takes, such as a list.
   */
  readonly form: "number" | "numpy" | "tensor" | "any";
  /** The dtype that holds it exactly. For integers that is int64 or uint64, or `object` if they may outgrow those. */
  readonly held: DType;
  /** Of its elements, if they are integers. */
  readonly range: Range;
  /** Whether it is known to have no axes. */
  readonly isScalar?: boolean;
}

export function listText(items: readonly (number | string)[]): string {
  return `[${items.join(", ")}]`;
}

export function exactly(value: number): Range {
  return { min: value, max: value };
}

export function isWithin({ min, max }: Range, limit: number): boolean {
  return -limit < min && max < limit;
}

/** Where integers of this range are held. */
export function holderOf(range: Range): DType {
  return isWithin(range, FAR) ? "int64" : "object";
}

export function integerCode(value: bigint): Code {
  const range = exactly(Number(value));
  return { text: String(value), level: value < 0 ? UNARY : PRIMARY, form: "number", held: holderOf(range), range };
}

export function fitsInt64({ held, range }: Code): boolean {
  return held === "int64" || held === "bool" || isWithin(range, FAR);
}

/** In parentheses if it binds less tightly than `lowest`. */
export function enclosed({ text, level }: Code, lowest: number): string {
  return level < lowest ? `(${text})` : text;
}

export function asArray(script: Script, code: Code, dtype: DType = code.held): Code {
  if (code.form === "numpy" && code.held === dtype) return code;
  const type = dtype === "object" || dtype === "bool" ? script.global(dtype) : `${script.global("np")}.${dtype}`;
  // A NumPy scalar would go into an array of objects as it is, and still wrap around there.
  const isUnwrapped = dtype === "object" && code.isScalar && (isInteger(code.held) || code.held === "bool");
  const { text } = isUnwrapped ? asNumber(script, code, "int64") : code;
  return { ...code, text: script.np("asarray", text, type), level: PRIMARY, form: "numpy", held: dtype };
}

/** One element as Python's own number of the kind of `dtype`. */
export function asNumber(script: Script, code: Code, dtype: DType): Code {
  const type = isInteger(dtype) ? "int" : dtype === "bool" ? "bool" : "float";
  const isFloat = DTYPES[code.held].kind === "float";
  if (code.form === "number" && type === (isFloat ? "float" : code.held === "bool" ? "bool" : "int")) return code;
  const held = type === "int" ? (fitsInt64(code) ? "int64" : "object") : type === "bool" ? type : "float64";
  return { ...code, text: `${script.global(type)}(${code.text})`, level: PRIMARY, form: "number", held };
}

/** Clips integers to ±2**62, so that they fit int64. No axis is that long, so they select the same or still raise. */
export function saturated(script: Script, code: Code): Code {
  if (fitsInt64(code)) return code;
  const isNumber = code.form === "number";
  const exact = asArray(script, code);
  const text = script.np("clip", exact.text, code.range.min < 0 ? "-2**62" : "0", "2**62");
  const clipped = { ...exact, text, level: PRIMARY, range: { min: -FAR, max: FAR } };
  return isNumber ? { ...clipped, form: "number", held: "int64" } : asArray(script, clipped, "int64");
}
