/** An array that is read through its own `getChunk`, since a program has wrapped it or its metadata is not stored. */
import { allocateZeros } from "../../runtime/array/allocate.js";
import type { Storage } from "../../runtime/array/dtypes.js";
import { readElement } from "../../runtime/array/elements.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { denseStrides, formatShape, sizeOf } from "../../runtime/array/layout.js";
import { checkIntegers, checkSize } from "../../runtime/array/wrap.js";
import type { BlockSource } from "../codegen/paged/source.js";
import { storageOf, type Chunk } from "../io/zarr/chunks.js";
import type { ChunkSpec } from "../io/zarr/codecs/codec.js";
import { innerCodecsOf, SHARDING } from "../io/zarr/codecs/sharding.js";
import { namedType, numpyType, type DataType } from "../io/zarr/data-types.js";
import { failure } from "../io/zarr/errors.js";
import type { Named } from "../io/zarr/fields.js";
import { repeat } from "../io/zarr/fill.js";
import { checkChunkRank, type Metadata } from "../io/zarr/metadata.js";
import { CONCURRENCY } from "../io/zarr/source.js";

/** What is needed of zarrita's `Array`. */
export interface ZarrArray {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly chunks: readonly number[];
  readonly fillValue?: unknown;
  getChunk(coordinates: number[], options?: { signal?: AbortSignal }): Promise<Chunk>;
}

/** What in a list of codecs zarrita decodes to wrong values, if anything. */
function misreadCodecs(codecs: readonly Named[], spec: ChunkSpec): string | undefined {
  const shard = codecs.find(({ name }) => name === SHARDING);
  if (shard) {
    return codecs.length > 1
      ? "a codec around a shard"
      : misreadCodecs(innerCodecsOf(shard.configuration).codecs, spec);
  }
  if (codecs.filter(({ name }) => name === "transpose").length > 1) return "two transposes";
  const typeOf = (descr: unknown): DataType => (typeof descr === "string" ? numpyType(descr) : spec.type);
  const hasOwnOrder = (descr: unknown): boolean =>
    typeOf(descr).itemBytes === 1 || typeOf(descr).swapped === spec.type.swapped;
  const isOwn = (descr: unknown): boolean => typeOf(descr).name === spec.type.name && hasOwnOrder(descr);
  for (const { name, configuration } of codecs) {
    const { dtype, astype, elementsize = spec.type.itemBytes } = configuration;
    if (name === "numcodecs.delta" && !(isOwn(dtype) && isOwn(astype))) return "a delta filter of another dtype";
    if (name === "numcodecs.fixedscaleoffset" && !hasOwnOrder(astype)) return "a filter of another byte order";
    if (name === "numcodecs.shuffle" && elementsize !== spec.type.itemBytes) return "a shuffle of another size";
  }
  return undefined;
}

/** Whether zarrita fills a missing chunk with another value, as for hex, base64 and integers past 2^53. */
function misreadsFill({ fillValue }: ZarrArray, { type, fill }: ChunkSpec): boolean {
  if (type.name.startsWith("v2:S") && fillValue === null) return true;
  if (typeof fillValue !== "string" && typeof fillValue !== "bigint") return false;
  if (type.name.startsWith("v2:U")) return /[\ud800-\udfff]/.test(String(fillValue));
  try {
    return String(readElement(fill(), type.dtype, 0)) !== String(fillValue);
  } catch {
    return true;
  }
}

/** Whether a chunk is all what zarrita makes of its fill value, and so may be a missing one. */
function looksFilled({ fillValue }: ZarrArray, { dtype, name }: DataType, data: Storage): boolean {
  if (!(data as unknown[]).every((item) => Object.is(item, data[0]))) return false;
  if (name.startsWith("v2:S")) return String(fillValue).startsWith(data[0] as string);
  if (name.startsWith("v2:U")) return String(fillValue).codePointAt(0) === (data[0] as string).codePointAt(0);
  return dtype === "float16" || Object.is(data[0], (allocateZeros(dtype, 1) as unknown[]).fill(fillValue)[0]);
}

function checkFaithful(array: ZarrArray, { codecs, chunk }: Metadata, data: Storage): void {
  const fault =
    misreadCodecs(codecs, chunk) ??
    (misreadsFill(array, chunk) && looksFilled(array, chunk.type, data) && "this fill value");
  if (!fault) return;
  const cause = `this array is read through its getChunk, and zarrita misreads ${fault}`;
  throw new IndexingError("unsupported", cause, undefined, "pass the array's store or location in its place");
}

/** Version 2 allows a fill value of null, which zarrita cannot store as a bigint or a string. */
function isNullFill({ fillValue }: ZarrArray, error: unknown): boolean {
  return fillValue === null && error instanceof TypeError && /null to (?:a )?BigInt|codePointAt/.test(error.message);
}

function nullChunk({ dtype }: DataType, size: number): Storage {
  return dtype === "object" ? repeat([""], dtype, size) : allocateZeros(dtype, size);
}

/** With the array's `metadata`, what zarrita is known to misread is refused. */
export function chunkSource(array: ZarrArray, metadata?: Metadata, concurrency: number = CONCURRENCY): BlockSource {
  const shape = checkSize(checkIntegers("shape", array.shape, 0));
  const blockShape = checkIntegers("the shape of a chunk", array.chunks, 1);
  checkChunkRank(blockShape, shape);
  const type = namedType(array.dtype === "object" ? "v2:object" : array.dtype);
  const read = async (block: number[], signal: AbortSignal): Promise<Storage> => {
    try {
      const data = storageOf(await array.getChunk(block, { signal }), type, blockShape);
      if (!metadata) return data;
      checkFaithful(array, metadata, data);
      // zarrita fills strings of variable length with null or 0 as they are.
      const isNoText = metadata.chunk.type.holds === "text" && typeof data[0] !== "string";
      return isNoText ? repeat(metadata.chunk.fill(), "object", data.length) : data;
    } catch (cause) {
      if (isNullFill(array, cause)) return nullChunk(type, sizeOf(blockShape));
      throw failure(`cannot read chunk ${formatShape(block)}`, cause);
    }
  };
  return { dtype: type.dtype, shape, blockShape, blockStrides: denseStrides(blockShape), concurrency, read };
}
