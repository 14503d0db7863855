/** An array as `{ "dtype", "shape", "values" }`: valid JSON for every dtype, which `JSON.parse` reads without loss. */
import { isComplex, isReal, readElement, toJsonItem } from "../../../runtime/array/elements.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { formatShape, sizeOf, type View } from "../../../runtime/array/layout.js";
import { PIECE_LENGTH } from "../text.js";

/** An empty array costs no memory whatever its shape, but its JSON has a `[]` for each row. */
const MAX_EMPTY_ROWS = 2 ** 25;

function formatObject(item: unknown): string {
  try {
    const text = JSON.stringify(item ?? null, (_, part: unknown) => (typeof part === "bigint" ? String(part) : part));
    if (text !== undefined) return text;
  } catch {
    // It holds itself, and is refused like a function.
  }
  throw new IndexingError("value", `an element is ${describeValue(item)} that JSON cannot hold`);
}

/** As in a tensor's `toJSON`, but a text can keep −0 as a number. */
function formatItem(item: unknown): string {
  if (Object.is(item, -0)) return "-0.0";
  if (isReal(item)) return JSON.stringify(toJsonItem(item));
  return isComplex(item) ? `{"re":${formatItem(item.re)},"im":${formatItem(item.im)}}` : formatObject(item);
}

/** One line of UTF-8, in pieces, as it may be longer than a string can be. */
export function* encodeJson(
  { data, dtype, shape, strides, offset }: View,
  ending: string = "\n",
): Generator<Uint8Array> {
  if (shape.includes(0) && sizeOf(shape.slice(0, shape.indexOf(0))) > MAX_EMPTY_ROWS) {
    throw new IndexingError("limit", `shape ${formatShape(shape)} has too many empty rows for JSON`);
  }
  const encoder = new TextEncoder();
  const itemAt = (position: number): string => formatItem(readElement(data, dtype, position));
  let text = `{"dtype":"${dtype}","shape":[${shape.join(",")}],"values":`;

  function* nest(axis: number, position: number): Generator<Uint8Array> {
    text += "[";
    for (let i = 0; i < shape[axis]; i++, position += strides[axis]) {
      if (i) text += ",";
      if (axis === shape.length - 1) text += itemAt(position);
      else yield* nest(axis + 1, position);
      if (text.length < PIECE_LENGTH) continue;
      yield encoder.encode(text);
      text = "";
    }
    text += "]";
  }

  if (shape.length) yield* nest(0, offset);
  else text += itemAt(offset);
  yield encoder.encode(`${text}}${ending}`);
}
