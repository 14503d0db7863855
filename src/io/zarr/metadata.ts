/** The metadata of an array, from `zarr.json` (version 3) or `.zarray` (version 2), in one form. */
import type { Storage } from "../../../runtime/array/dtypes.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import { formatShape } from "../../../runtime/array/layout.js";
import { checkSize } from "../../../runtime/array/wrap.js";
import { badFile, quoted } from "../errors.js";
import type { Json } from "../json/parse.js";
import type { ChunkSpec } from "./codecs/codec.js";
import { namedType, numpyType, type DataType } from "./data-types.js";
import { badField, choiceOf, codecsOf, isFields, listOf, namedOf, sizesOf } from "./fields.js";
import type { Fields, Named, Parsed } from "./fields.js";
import { parseFill } from "./fill.js";

export interface Metadata {
  readonly shape: readonly number[];
  /** What one key of the store holds: a chunk, or a shard of them. */
  readonly chunk: ChunkSpec;
  /** In the order in which they encode. Version 2's order, filters and compressor are codecs here too. */
  readonly codecs: readonly Named[];
  keyOf(coordinates: readonly number[]): string;
}

/** What the two versions write in different ways. */
interface Layout extends Pick<Metadata, "codecs" | "keyOf"> {
  readonly type: DataType;
  readonly chunkShape: Json | undefined;
}

const FIELDS_3 = new Set(
  `zarr_format node_type shape data_type chunk_grid chunk_key_encoding fill_value codecs
   attributes storage_transformers dimension_names`.split(/\s+/),
);

export function groupError(): IndexingError {
  return badFile("it is a Zarr group", "name one of its arrays");
}

function unsupported(what: string, name: string): IndexingError {
  return new IndexingError("unsupported", `the Zarr ${what} ${quoted(name)} is not supported`);
}

function keyEncoding({ name, configuration: { separator } }: Named): Metadata["keyOf"] {
  if (name !== "default" && name !== "v2") throw unsupported("chunk key encoding", name);
  const between = choiceOf("the separator of chunk keys", separator, name === "v2" ? [".", "/"] : ["/", "."]);
  return (coordinates) => (name === "v2" ? coordinates.join(between) || "0" : ["c", ...coordinates].join(between));
}

function numcodec(value: Json): Named {
  const { id, ...configuration }: Fields = isFields(value) ? value : {};
  if (typeof id !== "string") throw badField("the id of a filter or a compressor", id);
  return { name: id.startsWith("numcodecs.") ? id : `numcodecs.${id}`, configuration };
}

function layout2(fields: Fields): Layout {
  const { filters, compressor } = fields;
  const codecs = [...listOf("the filters", filters), ...(compressor ? [compressor] : [])].map(numcodec);
  const type = numpyType(fields.dtype, codecs);
  // JSON holds a chunk as nested lists, which are the same in either order.
  if (choiceOf("the order", fields.order, ["C", "F"]) === "F" && codecs[0]?.name !== "numcodecs.json2") {
    codecs.unshift({ name: "transpose", configuration: { order: "F" } });
  }
  const keyOf = keyEncoding({ name: "v2", configuration: { separator: fields.dimension_separator } });
  return { type, codecs, keyOf, chunkShape: fields.chunks };
}

/** An unknown field may change what the chunks mean, unless it is empty or says that it need not be understood. */
function isIgnorable(value: Json | undefined): boolean {
  return isFields(value) ? value.must_understand === false : value === null || (Array.isArray(value) && !value.length);
}

function layout3(fields: Fields): Layout {
  if (choiceOf("the node type", fields.node_type, ["array", "group"]) === "group") throw groupError();
  const extension = Object.keys(fields).find((key) => !FIELDS_3.has(key) && !isIgnorable(fields[key]));
  if (extension !== undefined) throw unsupported("extension", extension);
  const [transformer] = listOf("the storage transformers", fields.storage_transformers);
  if (transformer) throw unsupported("storage transformer", namedOf("a storage transformer", transformer).name);
  const grid = namedOf("the chunk grid", fields.chunk_grid);
  if (grid.name !== "regular") throw unsupported("chunk grid", grid.name);
  return {
    type: namedType(fields.data_type),
    codecs: codecsOf("the codecs", fields.codecs),
    keyOf: keyEncoding(namedOf("the chunk key encoding", fields.chunk_key_encoding)),
    chunkShape: grid.configuration.chunk_shape,
  };
}

export function checkChunkRank(chunkShape: readonly number[], shape: readonly number[]): void {
  if (chunkShape.length === shape.length) return;
  throw badFile(`chunks of shape ${formatShape(chunkShape)} do not go with shape ${formatShape(shape)}`);
}

export function parseMetadata({ value: fields, isRounded }: Parsed, version: 2 | 3): Metadata {
  if (!isFields(fields)) throw badField("the metadata", fields);
  if ((fields.zarr_format ?? version) !== version) throw badField("zarr_format", fields.zarr_format);
  const { type, codecs, keyOf, chunkShape } = version === 2 ? layout2(fields) : layout3(fields);
  const shape = checkSize(sizesOf("the shape", fields.shape, 0));
  // An empty array has no chunks, so some writers give them the size 0.
  const sizes = sizesOf("the shape of a chunk", chunkShape, shape.includes(0) ? 0 : 1).map((size) => size || 1);
  checkChunkRank(sizes, shape);
  const fill = (): Storage => {
    const value = fields.fill_value ?? null;
    if (isRounded && /int64$/.test(type.dtype) && typeof value !== "string" && !Number.isSafeInteger(Number(value))) {
      throw badFile("the fill value is past 2^53, and its last digits were lost when the metadata was parsed");
    }
    // zarrita writes its own name for a type into `zarr.json`, and a fill value of bytes as text.
    return parseFill(value, type, fields.data_type !== type.name || !type.name.startsWith("v2:"));
  };
  return { shape, chunk: { type, shape: checkSize(sizes), version, fill }, codecs, keyOf };
}
