/** The codecs in zarrita's registry: the compressors, `cast_value`, and whatever a program has put there. */
import { allocateZeros } from "../../../../runtime/array/allocate.js";
import type { Storage } from "../../../../runtime/array/dtypes.js";
import { readElement, writeElement } from "../../../../runtime/array/elements.js";
import { IndexingError } from "../../../../runtime/errors/error.js";
import { denseStrides } from "../../../../runtime/array/layout.js";
import { badFile } from "../../errors.js";
import type { Json } from "../../json/parse.js";
import { storageOf, type Chunk } from "../chunks.js";
import { namedType, type DataType } from "../data-types.js";
import { blaming } from "../errors.js";
import type { Named } from "../fields.js";
import { loadZarrita, type Zarrita } from "../zarrita.js";
import type { ChunkSpec, Codec } from "./codec.js";

type ShapedChunk = Chunk & { readonly shape: readonly number[] };

/** What zarrita tells a codec of its chunks. */
interface Meta {
  readonly dataType: string;
  readonly shape: readonly number[];
  readonly codecs: readonly Named[];
  readonly fillValue: unknown;
}

interface Borrowed {
  readonly kind?: string;
  decode(encoded: unknown): unknown;
  getEncodedMeta?(meta: Meta): Meta;
  computeEncodedSize?(size: number): number;
}

interface Host {
  Float16Array?: new (buffer: ArrayBufferLike, byteOffset: number, length: number) => unknown;
}

const BLOSC_HEADER_BYTES = 16;

const COMPRESSOR = /^(?:numcodecs\.)?(blosc|gzip|lz4|zlib|zstd)$/;

/** Blosc's decoder is not told how long its input is, and would take whatever lies behind it for the rest. */
function checkBlosc(bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < BLOSC_HEADER_BYTES || bytes.length < view.getUint32(12, true)) throw badFile("it is cut short");
}

/** The compressors' own messages, such as "Invalid typed array length", do not say that the input is at fault. */
async function decompress(codec: Borrowed, format: string, bytes: Uint8Array): Promise<Uint8Array> {
  if (format === "blosc") checkBlosc(bytes);
  return (await blaming("its bytes cannot be decompressed", () => codec.decode(bytes))) as Uint8Array;
}

/** A configuration as `JSON.parse` gives it, which is what the codecs expect. */
function withNumbers(value: Json | undefined, mustBeExact: boolean): unknown {
  if (typeof value === "bigint" && mustBeExact && BigInt(Number(value)) !== value) {
    throw badFile(`the number ${value} in its configuration is not supported, since zarrita would round it`);
  }
  if (typeof value !== "object" || value === null) return typeof value === "bigint" ? Number(value) : value;
  if (Array.isArray(value)) return value.map((item) => withNumbers(item, mustBeExact));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withNumbers(item, mustBeExact)]));
}

function metaOf({ type, shape, fill }: ChunkSpec, codecs: readonly Named[]): Meta {
  let fillValue: unknown = null;
  try {
    fillValue = readElement(fill(), type.dtype, 0);
  } catch {
    // A bad fill value is reported where a chunk is missing.
  }
  return { dataType: type.name, shape, codecs, fillValue };
}

function specOf({ dataType, shape, fillValue }: Meta, decoded: ChunkSpec): ChunkSpec {
  const type = dataType === decoded.type.name ? decoded.type : namedType(dataType);
  const fill = (): Storage => {
    const element = allocateZeros(type.dtype, 1);
    writeElement(element, type.dtype, 0, fillValue);
    return element;
  };
  return { ...decoded, type, shape, fill };
}

/** Storage in the class that zarrita has for its dtype. */
function lend(data: Storage, { dtype }: DataType, { BoolArray }: Zarrita): unknown {
  if (Array.isArray(data) || (dtype !== "bool" && dtype !== "float16")) return data;
  const Class = dtype === "bool" ? BoolArray : (globalThis as Host).Float16Array;
  if (!Class) throw new IndexingError("unsupported", "it reads float16 only on a host with Float16Array");
  return new Class(data.buffer, data.byteOffset, data.length);
}

export async function canBorrow(name: string): Promise<boolean> {
  const zarrita = await loadZarrita();
  return !(zarrita instanceof Error) && zarrita.registry.has(name);
}

export async function borrow(
  { name, configuration }: Named,
  spec: ChunkSpec,
  codecs: readonly Named[],
): Promise<Codec> {
  const zarrita = await loadZarrita();
  if (zarrita instanceof Error) {
    const error = new IndexingError("unsupported", "it needs the package zarrita", undefined, "npm install zarrita");
    throw Object.assign(error, { cause: zarrita });
  }
  const entry = await zarrita.registry.get(name)?.();
  if (!entry) throw badFile("it is not supported", "zarrita's registry does not have it");
  const meta = metaOf(spec, codecs);
  const codec = entry.fromConfig(withNumbers(configuration as Json, name === "cast_value"), meta as never) as Borrowed;
  const decodeChunk = async (encoded: unknown): Promise<Storage> => {
    const chunk = (await codec.decode(encoded)) as ShapedChunk;
    return storageOf(chunk, spec.type, chunk.shape);
  };
  if (codec.kind === "array_to_bytes") return { kind: "serializer", decode: decodeChunk };
  if (codec.kind === "array_to_array") {
    const encoded = codec.getEncodedMeta ? specOf(codec.getEncodedMeta(meta), spec) : spec;
    const { type, shape } = encoded;
    const decode = (data: Storage): Promise<Storage> =>
      decodeChunk({ data: lend(data, type, zarrita), shape, stride: denseStrides(shape) });
    return { kind: "array", encoded, decode };
  }
  const format = COMPRESSOR.exec(name)?.[1];
  const decode = async (bytes: Uint8Array): Promise<Uint8Array> =>
    format ? decompress(codec, format, bytes) : ((await codec.decode(bytes)) as Uint8Array);
  return { kind: "bytes", decode, sizeFor: codec.computeEncodedSize?.bind(codec) };
}
