/** The codec that stores the first byte of every element, then the second, and so on. */
import { badFile } from "../../errors.js";
import { badField, type Fields } from "../fields.js";
import type { ByteCodec, ChunkSpec } from "./codec.js";

export function shuffle({ elementsize }: Fields, { type, version }: ChunkSpec): ByteCodec {
  const given = elementsize ?? (version === 2 ? 4 : type.itemBytes);
  if (!Number.isInteger(given)) throw badField("the element size", given);
  const width = Math.max(1, given as number);
  const decode = (encoded: Uint8Array): Uint8Array => {
    const count = encoded.length / width;
    if (!Number.isInteger(count)) throw badFile(`its ${encoded.length} bytes are no multiple of ${width}`);
    const bytes = new Uint8Array(encoded.length);
    for (let place = 0, from = 0; place < width; place++) {
      for (let to = place; to < bytes.length; to += width) bytes[to] = encoded[from++];
    }
    return bytes;
  };
  return { kind: "bytes", decode, sizeFor: (size) => size };
}
