/** What a JSON value means as an operand. */
import { isDType, isInteger, type DType } from "../../../runtime/dtypes.js";
import { checkRank, formatShape, sameShape, sizeOf, type View } from "../../../runtime/layout.js";
import { Strided } from "../../../runtime/strided.js";
import { badFile, quoted } from "../errors.js";
import { inferredArrayOf, typedArrayOf } from "./nested.js";
import { parseJson, type Json } from "./parse.js";

/** A scalar stays one, because it takes the dtype of the array that it meets. */
export type Operand = View | number | bigint | boolean | null;

function isRecord(value: Json): value is Record<string, Json> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Turns the strings that stand for numbers in our own output back into numbers. */
function revive(value: Json, dtype: DType): Json {
  if (Array.isArray(value)) return value.map((item) => revive(item, dtype));
  if (isRecord(value)) return { re: revive(value.re, dtype), im: revive(value.im, dtype) };
  // A float past 2^53 is written with no point, up to 10^21.
  if (typeof value === "bigint" && !isInteger(dtype)) return Number(value);
  if (typeof value !== "string") return value;
  if (isInteger(dtype)) return /^-?\d{1,20}$/.test(value) ? BigInt(value) : value;
  return /^(NaN|-?Infinity)$/.test(value) ? Number(value) : value;
}

function isShape(value: Json): value is number[] {
  return Array.isArray(value) && value.every((size) => Number.isSafeInteger(size) && (size as number) >= 0);
}

/** The array in what `ndidx run --json` prints. */
function fromRecord(record: Record<string, Json>): View {
  const { dtype, shape, values } = record;
  if (!isDType(dtype) || !isShape(shape) || values === undefined) {
    const keys = Object.keys(record)
      .slice(0, 5)
      .map((key) => quoted(key))
      .join(", ");
    throw badFile(
      `the JSON is an object with ${keys ? `the keys ${keys}` : "no keys"}`,
      'expected nested arrays, or a valid "dtype", "shape" and "values"',
    );
  }
  checkRank(shape.length);
  const found = typedArrayOf(dtype === "object" ? values : revive(values, dtype), dtype);
  // Nested arrays cannot show the axes after an empty one.
  if (!sameShape(found.shape, sizeOf(shape) ? shape : shape.slice(0, shape.indexOf(0) + 1))) {
    throw badFile(`"shape" is ${formatShape(shape)}, but "values" has the shape ${formatShape(found.shape)}`);
  }
  return new Strided(found.data, dtype, shape);
}

/** Nested arrays count as they do in a binding: whole numbers are integers. */
export function readJson(text: string): Operand {
  const value = parseJson(text);
  if (isRecord(value)) return fromRecord(value);
  if (typeof value === "string")
    throw badFile(`the JSON is the string ${quoted(value)}`, "expected numbers or booleans");
  return Array.isArray(value) ? inferredArrayOf(value) : value;
}
