/** The codecs that turn the elements of a chunk into bytes. */
import type { Storage } from "../../../../runtime/array/dtypes.js";
import { sizeOf } from "../../../../runtime/array/layout.js";
import { badFile } from "../../errors.js";
import type { Json } from "../../json/parse.js";
import { hostOrder } from "../../npy/byte-order.js";
import { decodeByteStrings, fromBytes } from "../elements.js";
import { choiceOf, parseBytes, type Fields } from "../fields.js";
import type { ChunkSpec, Serializer } from "./codec.js";

/** Elements of a fixed size, one after the other. Without `endian`, the byte order is the data type's. */
export function bytes({ endian }: Fields, { type, shape }: ChunkSpec): Serializer {
  if (type.itemBytes === 0) throw badFile("the elements have no fixed size, and no codec says how they are stored");
  const isBig = choiceOf("the byte order", endian, ["little", "big"]) === "big";
  const stored = endian ? { ...type, swapped: isBig !== (hostOrder() === ">") } : type;
  const size = sizeOf(shape) * type.itemBytes;
  const decode = (encoded: Uint8Array): Storage => {
    if (encoded.length !== size) throw badFile(`it has ${encoded.length} bytes, not ${size}`);
    return fromBytes(encoded, stored);
  };
  return { kind: "serializer", decode, size };
}

function forObjects({ type }: ChunkSpec, decode: Serializer["decode"]): Serializer {
  if (type.dtype !== "object") throw badFile(`a codec for strings or objects cannot hold ${type.name}`);
  return { kind: "serializer", decode };
}

/** A count, then each item after its length. The numbers are little-endian uint32. */
function splitItems(encoded: Uint8Array): Uint8Array[] {
  const view = new DataView(encoded.buffer, encoded.byteOffset, encoded.length);
  let at = 0;
  const pass = (length: number): number => {
    if (at + length > encoded.length) throw badFile("its strings are cut short");
    return (at += length) - length;
  };
  const items: Uint8Array[] = [];
  for (let left = view.getUint32(pass(4), true); left > 0; left--) {
    items.push(encoded.subarray(pass(view.getUint32(pass(4), true)), at));
  }
  if (at < encoded.length) throw badFile(`it has ${encoded.length - at} bytes after its last string`);
  return items;
}

export function vlenUtf8(_: Fields, spec: ChunkSpec): Serializer {
  const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return forObjects(spec, (encoded) => {
    const items = splitItems(encoded);
    try {
      return items.map((item) => utf8.decode(item));
    } catch {
      throw badFile("one of its strings is not UTF-8");
    }
  });
}

export function vlenBytes(_: Fields, spec: ChunkSpec): Serializer {
  return forObjects(spec, (encoded) => decodeByteStrings(splitItems(encoded)));
}

/** One JSON list: the chunk's rows, then its dtype and its shape. zarrita writes the elements with no nesting. */
export function json(_: Fields, spec: ChunkSpec): Serializer {
  const { shape } = spec;
  const isNested = (value: Json, axis: number): boolean =>
    axis === shape.length ||
    (Array.isArray(value) && value.length === shape[axis] && value.every((item) => isNested(item, axis + 1)));
  return forObjects(spec, (encoded) => {
    const { value } = parseBytes(encoded);
    if (!Array.isArray(value)) throw badFile("its JSON is not a list");
    const items: unknown[] = value.slice(0, -2);
    return shape.length > 1 && isNested(items as Json, 0) ? items.flat(shape.length - 1) : items;
  });
}
