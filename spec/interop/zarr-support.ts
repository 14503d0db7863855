/** The stores that zarr-python wrote (see fixtures/make_zarr.py), and stores that are made by hand. */
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const BYTES = { name: "bytes", configuration: { endian: "little" } };
export const encode = (text: string) => new TextEncoder().encode(text);

export function writtenStores(path = join(import.meta.dirname, "fixtures/zarr.jsonl")) {
  const lines = readFileSync(path, "utf8").trim().split("\n");
  return lines.map((line) => JSON.parse(line));
}

/** A store in memory that gives ranges too. */
export class RangeStore extends Map<string, Uint8Array> {
  getRange(key, range) {
    const bytes = super.get(key);
    return range.suffixLength
      ? bytes?.subarray(-range.suffixLength)
      : bytes?.subarray(range.offset).subarray(0, range.length);
  }
}

/** Each chunk is a `Buffer` at an odd offset of a larger one, as a store may give it. */
export function storeOf({ texts, chunks }) {
  const unaligned = (text) => Buffer.concat([Buffer.of(1), Buffer.from(text, "base64"), Buffer.of(1)]).subarray(1, -1);
  return new RangeStore([
    ...Object.entries(texts).map(([key, text]) => [`/${key}`, encode(text)]),
    ...Object.entries(chunks).map(([key, text]) => [`/${key}`, unaligned(text)]),
  ]);
}

/** What a result holds, in the form of the fixtures. */
export function contentOf({ dtype, shape, data }) {
  if (dtype === "object") return { dtype, shape, items: data };
  return { dtype, shape, bytes: Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString("base64") };
}

export function expectedOf({ dtype, shape, items, bytes }) {
  return items ? { dtype, shape, items } : { dtype, shape, bytes };
}

function handMade(key, metadata, chunkKey, chunk) {
  const text = JSON.stringify(metadata, (_, value) => (typeof value === "bigint" ? `<${value}>` : value));
  const store = new RangeStore([[key, encode(text.replace(/"<(-?\d+)>"/g, "$1"))]]);
  return chunk ? store.set(chunkKey, Uint8Array.from(chunk)) : store;
}

/** Two elements of uint8 in one chunk, unless `fields` say otherwise. */
export function version2(fields, chunk?) {
  const metadata = { zarr_format: 2, shape: [2], dtype: "|u1", fill_value: 0, order: "C", compressor: null, ...fields };
  return handMade(
    "/.zarray",
    { chunks: metadata.shape, ...metadata },
    `/${metadata.shape.map(() => 0).join(".")}`,
    chunk,
  );
}

export function version3(fields, chunk?) {
  const { shape = [2] } = fields;
  const metadata = {
    zarr_format: 3,
    node_type: "array",
    shape,
    data_type: "uint8",
    fill_value: 0,
    chunk_grid: { name: "regular", configuration: { chunk_shape: shape } },
    chunk_key_encoding: { name: "default" },
    codecs: [BYTES],
    ...fields,
  };
  return handMade("/zarr.json", metadata, ["/c", ...shape.map(() => 0)].join("/"), chunk);
}
