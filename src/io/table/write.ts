/** An array as a table, of which `np.loadtxt` gets every value back exactly. */
import { DTYPES, type Complex, type DType } from "../../../runtime/array/dtypes.js";
import { readElement } from "../../../runtime/array/elements.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { formatShape, type View } from "../../../runtime/array/layout.js";
import { PIECE_LENGTH } from "../text.js";

/**
 * A spreadsheet runs a cell that starts so, quoted or not. It may split a line at another separator than ours, so a
 * cell may also start inside a string.
 */
const FORMULA = /(?:^|[,;\t\n])[ "]*[=+\-@＝＋－＠]|^\s+[=+\-@]/;
const PLAIN_NUMBER = /^[-+]\d+(?:\.\d+)?$/;

/** Python turns a carriage return into a line feed, and NumPy drops NUL. Half a surrogate pair has no UTF-8. */
const UNWRITABLE = /[\0\r\p{Cs}]/u;

/** The shortest digits that give the float back. From 2^53 on they have an exponent, so as not to pass for an exact integer. */
function formatFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value < 0 ? "-inf" : "inf";
  if (Math.abs(value) >= 2 ** 53) return value.toExponential();
  return Object.is(value, -0) ? "-0.0" : Number.isInteger(value) ? `${value}.0` : String(value);
}

function formatComplex({ re, im }: Complex): string {
  return `(${formatFloat(re)}${formatFloat(im).replace(/^(?!-)/, "+")}j)`;
}

function formatString(text: string, separator: string): string {
  const needsQuotes =
    /^$|^\s|\s$|["#\n]/.test(text) || (separator === " " ? /\s/.test(text) : text.includes(separator));
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

function formatItem(item: unknown, dtype: DType, separator: string): string {
  switch (DTYPES[dtype].kind) {
    case "bool":
      return item ? "1" : "0";
    case "float":
      return formatFloat(item as number);
    case "complex":
      return formatComplex(item as Complex);
    case "object":
      return formatString(item as string, separator);
    default:
      return String(item);
  }
}

/** Any mark that kept a spreadsheet from running a formula would change the string, so such a string is refused. */
function checkString(item: unknown, row: number): void {
  const refusal = (why: string): IndexingError =>
    new IndexingError("value", `row ${row} holds ${describeValue(item)}, ${why}`, undefined, "use .json");
  if (typeof item !== "string" || UNWRITABLE.test(item)) throw refusal("which a table cannot hold");
  if (FORMULA.test(item) && !PLAIN_NUMBER.test(item)) throw refusal("which a spreadsheet would run as a formula");
}

/** The items in C order, each with its row and whether it is the last of that. */
function* itemsOf({
  data,
  dtype,
  shape,
  strides,
  offset,
}: View): Generator<[item: unknown, row: number, isLast: boolean]> {
  const [[rows = 1, columns = 1], [down = 0, across = 0]] = [shape, strides];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      yield [readElement(data, dtype, offset + row * down + column * across), row, column === columns - 1];
    }
  }
}

function* piecesOfTable(array: View, separator: string): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  // No rows are one empty line, since a file with no bytes is taken for a failed write.
  let text = array.shape[0] === 0 ? "\n" : "";
  for (const [item, , isLast] of itemsOf(array)) {
    text += formatItem(item, array.dtype, separator) + (isLast ? "\n" : separator);
    if (text.length < PIECE_LENGTH) continue;
    yield encoder.encode(text);
    text = "";
  }
  yield encoder.encode(text);
}

/** UTF-8 with no header, and one axis as a column. The whole array is checked before the first piece. */
export function encodeTable(array: View, separator: string): Iterable<Uint8Array> {
  const { shape, dtype } = array;
  if (shape.length > 2 || (shape[1] === 0 && shape[0] > 0)) {
    const fix = shape.length > 2 ? "it has at most two axes, so use .npy or .json" : "it has no rows without cells";
    throw new IndexingError("value", `a table cannot hold shape ${formatShape(shape)}`, undefined, fix);
  }
  if (dtype === "object") for (const [item, row] of itemsOf(array)) checkString(item, row);
  return piecesOfTable(array, separator);
}
