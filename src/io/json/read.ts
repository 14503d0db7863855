/** What a JSON value means as an operand. */
import { isDType } from "../../../runtime/array/dtypes.js";
import { checkRank, formatShape, sameShape, sizeOf, type View } from "../../../runtime/array/layout.js";
import { badFile, quoted } from "../errors.js";
import type { Scanner } from "../scanner.js";
import { hasFloat, markUntyped } from "../untyped.js";
import { readInferred, readShape, readTyped } from "./nested.js";
import { isCounts, JsonParser, type Json } from "./parse.js";

/** A scalar stays one, because it takes the dtype of the array that it meets. */
export type Operand = View | number | bigint | boolean | null;

/** So many of an object's keys are listed in a message. */
const MAX_LISTED = 5;

/** The array in what `ndidx run --json` prints. The dtype may follow the values, so those are read a second time. */
function readRecord(parser: JsonParser): View {
  const keys: string[] = [];
  const fields: { dtype?: Json; shape?: Json; values?: { at: Scanner; shape: number[] } } = {};
  parser.entries((key) => {
    if (keys.length < MAX_LISTED) keys.push(quoted(key));
    if (key === "values") fields.values = { at: parser.scanner.fork(), shape: readShape(parser) };
    else if (key === "dtype" || key === "shape") fields[key] = parser.value(1);
    else parser.value(0);
  });
  const { dtype, shape, values } = fields;
  if (!isDType(dtype) || !isCounts(shape) || !values) {
    throw badFile(
      `the JSON is an object with ${keys.length ? `the keys ${keys.join(", ")}` : "no keys"}`,
      'expected nested arrays, or a valid "dtype", "shape" and "values"',
    );
  }
  checkRank(shape.length);
  // Nested arrays cannot show the axes after an empty one.
  if (!sameShape(values.shape, sizeOf(shape) ? shape : shape.slice(0, shape.indexOf(0) + 1))) {
    throw badFile(`"shape" is ${formatShape(shape)}, but "values" has the shape ${formatShape(values.shape)}`);
  }
  return readTyped(new JsonParser(values.at), dtype, shape);
}

function readScalar(parser: JsonParser): Operand {
  const value = parser.value();
  if (typeof value !== "string") return value as Operand;
  throw badFile(`the JSON is the string ${quoted(value)}`, "expected numbers or booleans");
}

/** Nested arrays count as they do in a binding: whole numbers are integers. */
export function readJson(text: string): Operand {
  const parser = new JsonParser(text);
  const first = parser.scanner.peek();
  const operand =
    first === "["
      ? markUntyped(readInferred(parser), hasFloat(text))
      : first === "{"
        ? readRecord(parser)
        : readScalar(parser);
  parser.scanner.expectEnd();
  return operand;
}
