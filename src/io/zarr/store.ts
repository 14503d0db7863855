/** Where a Zarr array's bytes come from. The shapes are those of zarrita, so its stores fit. */
import { badFile } from "../errors.js";

export type ByteRange = { offset: number; length: number } | { suffixLength: number };

type Answer = Uint8Array | undefined | PromiseLike<Uint8Array | undefined>;

/** Bytes by key. A key that is not there gives `undefined`. */
export interface ZarrStore {
  get(key: `/${string}`, options?: { signal?: AbortSignal }): Answer;
  getRange?(key: `/${string}`, range: ByteRange, options?: { signal?: AbortSignal }): Answer;
}

/** A place in a store, such as zarrita's `Location`. */
export interface ZarrLocation {
  readonly store: ZarrStore;
  readonly path: string;
}

export function keyIn({ path }: ZarrLocation, name: string): `/${string}` {
  return `/${[...path.split("/").filter(Boolean), name].join("/")}`;
}

/** Where a range lies in a value of `size` bytes. */
export function placeRange(range: ByteRange, size: number): { offset: number; length: number } {
  const place = "suffixLength" in range ? { offset: size - range.suffixLength, length: range.suffixLength } : range;
  if (place.offset < 0 || place.offset + place.length > size) throw badFile("the shard is cut short");
  return place;
}

export function sliceRange(bytes: Uint8Array, range: ByteRange): Uint8Array {
  const { offset, length } = placeRange(range, bytes.length);
  return bytes.subarray(offset, offset + length);
}
