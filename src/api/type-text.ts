/** Types as people write them: `float32[8,5,4]`, with `?` for any size. */
import { isDType, type DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { checkIntegers } from "../../runtime/array/wrap.js";

export interface TensorType {
  readonly dtype: DType;
  readonly shape: (number | null)[];
}

/** Undefined if the text does not start with a dtype. A dtype alone is a scalar. */
export function parseType(text: string): TensorType | undefined {
  const trimmed = text.trim();
  const [dtype] = /^\w*/.exec(trimmed) ?? [];
  if (!isDType(dtype)) return undefined;
  const rest = trimmed.slice(dtype.length).trim() || "[]";
  const sizes = rest
    .slice(1, -1)
    .split(",")
    .map((size) => size.trim());
  if (sizes.at(-1) === "") sizes.pop();
  if (!rest.startsWith("[") || !rest.endsWith("]") || !sizes.every((size) => /^(\?|\d+(_\d+)*)$/.test(size))) {
    const summary = `${JSON.stringify(text.slice(0, 60))} is not a type`;
    throw new IndexingError("value", summary, undefined, `write it as ${dtype}[8,5,4], with ? for any size`);
  }
  const numbers = checkIntegers(
    "a shape",
    sizes.map((size) => (size === "?" ? 0 : Number(size.replaceAll("_", "")))),
  );
  return { dtype, shape: numbers.map((size, axis) => (sizes[axis] === "?" ? null : size)) };
}
