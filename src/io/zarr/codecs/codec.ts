/** The three kinds of codec. A chunk is encoded by array codecs, then one serializer, then byte codecs. */
import type { Storage } from "../../../../runtime/array/dtypes.js";
import type { DataType } from "../data-types.js";
import type { Fields } from "../fields.js";

/** What a chunk is like at one point in the list of codecs. Its elements are always held in C order. */
export interface ChunkSpec {
  readonly type: DataType;
  readonly shape: readonly number[];
  readonly version: 2 | 3;
  /** The fill value, as one element. A bad one throws only here, so it does no harm while no chunk is missing. */
  readonly fill: () => Storage;
}

export type Decode<From, To> = (encoded: From) => To | Promise<To>;

export interface ArrayCodec {
  readonly kind: "array";
  /** What the codec makes of a chunk when it encodes. */
  readonly encoded: ChunkSpec;
  readonly decode: Decode<Storage, Storage>;
}

export interface Serializer {
  readonly kind: "serializer";
  readonly decode: Decode<Uint8Array, Storage>;
  /** How many bytes it writes, if that is fixed. */
  readonly size?: number;
}

export interface ByteCodec {
  readonly kind: "bytes";
  readonly decode: Decode<Uint8Array, Uint8Array>;
  /** How many bytes it makes of `size` bytes, if that is fixed. */
  readonly sizeFor?: (size: number) => number;
}

export type Codec = ArrayCodec | Serializer | ByteCodec;

export type MakeCodec = (configuration: Fields, spec: ChunkSpec) => Codec | Promise<Codec>;
