/**
 * Moves runs of bytes straight from the source, with no vector routine. The loops see only `DataView`s, so they stay
 * monomorphic whatever dtypes a program uses, and keep the bits of every NaN.
 */
import type { Offsets } from "../array/allocate.js";
import type { TypedArray } from "../array/dtypes.js";

/** The memory that a routine fills. */
export interface Target {
  readonly bytes: Uint8Array;
  readonly cells: DataView;
}

/** From this width on, a block copy makes up for the array object that it needs. */
export const BLOCK_BYTES = 192;

/** The longest `Uint8Array` that every host allows. */
export const MAX_TARGET_BYTES = 2 ** 32 - 1;

export function targetOf({ buffer, byteOffset, byteLength }: TypedArray): Target {
  return { bytes: new Uint8Array(buffer, byteOffset, byteLength), cells: new DataView(buffer, byteOffset, byteLength) };
}

export function copyBlock(into: Uint8Array, at: number, buffer: ArrayBufferLike, from: number, length: number): void {
  into.set(new Uint8Array(buffer, from, length), at);
}

/** Copies one piece of the first `count` runs, a multiple of `ROUND`, to every `pitch`-th byte from `at`. */
type Pass = (
  into: DataView,
  at: number,
  pitch: number,
  source: DataView,
  base: number,
  offsets: Offsets,
  count: number,
) => void;

/** A round's loads stand together, so that their cache misses overlap and the engine checks each view once. */
const ROUND = 4;

const pass1: Pass = (into, at, pitch, source, base, offsets, count) => {
  for (let i = 0; i < count; i += ROUND, at += pitch) {
    const a = source.getInt8(base + offsets[i]);
    const b = source.getInt8(base + offsets[i + 1]);
    const c = source.getInt8(base + offsets[i + 2]);
    const d = source.getInt8(base + offsets[i + 3]);
    into.setInt8(at, a);
    into.setInt8((at += pitch), b);
    into.setInt8((at += pitch), c);
    into.setInt8((at += pitch), d);
  }
};

const pass2: Pass = (into, at, pitch, source, base, offsets, count) => {
  for (let i = 0; i < count; i += ROUND, at += pitch) {
    const a = source.getInt16(base + offsets[i], true);
    const b = source.getInt16(base + offsets[i + 1], true);
    const c = source.getInt16(base + offsets[i + 2], true);
    const d = source.getInt16(base + offsets[i + 3], true);
    into.setInt16(at, a, true);
    into.setInt16((at += pitch), b, true);
    into.setInt16((at += pitch), c, true);
    into.setInt16((at += pitch), d, true);
  }
};

const pass4: Pass = (into, at, pitch, source, base, offsets, count) => {
  for (let i = 0; i < count; i += ROUND, at += pitch) {
    const a = source.getInt32(base + offsets[i], true);
    const b = source.getInt32(base + offsets[i + 1], true);
    const c = source.getInt32(base + offsets[i + 2], true);
    const d = source.getInt32(base + offsets[i + 3], true);
    into.setInt32(at, a, true);
    into.setInt32((at += pitch), b, true);
    into.setInt32((at += pitch), c, true);
    into.setInt32((at += pitch), d, true);
  }
};

/** Copies the runs of `width` bytes at `base` plus each of the first `count` of `offsets` to `into`, from `at` on. */
export function load(
  into: DataView,
  at: number,
  source: DataView,
  base: number,
  offsets: Offsets,
  count: number,
  width: number,
): void {
  const piece = width > 3 ? 4 : width > 1 ? 2 : 1;
  const pass = width > 3 ? pass4 : width > 1 ? pass2 : pass1;
  const whole = count - (count % ROUND);
  for (let done = 0; done < width; done += piece) {
    // The last piece overlaps the one before, unless the width divides evenly.
    const byte = Math.min(done, width - piece);
    pass(into, at + byte, width, source, base + byte, offsets, whole);
  }
  for (let i = whole; i < count; i++) {
    for (let byte = 0; byte < width; byte++)
      into.setInt8(at + i * width + byte, source.getInt8(base + offsets[i] + byte));
  }
}
