/**
 * Moves runs of bytes straight from the source, with no vector routine. The loops see only `DataView`s, so they stay
 * monomorphic whatever dtypes a program uses, and keep the bits of every NaN.
 */
import type { Offsets } from "../allocate.js";
import type { TypedArray } from "../dtypes.js";

/** The memory that a routine fills. */
export interface Target {
  readonly bytes: Uint8Array;
  readonly cells: DataView;
}

/** From this width on, a block copy makes up for the array object that it needs. */
export const BLOCK_BYTES = 160;

/** The longest `Uint8Array` that every host allows. */
export const MAX_TARGET_BYTES = 2 ** 32 - 1;

export function targetOf({ buffer, byteOffset, byteLength }: TypedArray): Target {
  return { bytes: new Uint8Array(buffer, byteOffset, byteLength), cells: new DataView(buffer, byteOffset, byteLength) };
}

export function copyBlock(into: Uint8Array, at: number, buffer: ArrayBufferLike, from: number, length: number): void {
  into.set(new Uint8Array(buffer, from, length), at);
}

/** Copies the runs at `base` plus each of the first `count` of `offsets` to `into`, from byte `at` on. */
export type Load = (
  into: DataView,
  at: number,
  source: DataView,
  base: number,
  offsets: Offsets,
  count: number,
  width: number,
) => void;

const load1: Load = (into, at, source, base, offsets, count) => {
  for (let i = 0; i < count; i++) into.setUint8(at + i, source.getUint8(base + offsets[i]));
};

const load4: Load = (into, at, source, base, offsets, count) => {
  for (let i = 0; i < count; i++, at += 4) into.setInt32(at, source.getInt32(base + offsets[i], true), true);
};

// The two below move a run's last piece first, which overlaps the others unless the width divides evenly.

const load2To3: Load = (into, at, source, base, offsets, count, width) => {
  for (let i = 0, last = width - 2; i < count; i++, at += width) {
    const from = base + offsets[i];
    if (last) into.setInt16(at + last, source.getInt16(from + last, true), true);
    into.setInt16(at, source.getInt16(from, true), true);
  }
};

const loadWide: Load = (into, at, source, base, offsets, count, width) => {
  for (let i = 0, last = width - 4; i < count; i++, at += width) {
    const from = base + offsets[i];
    into.setInt32(at + last, source.getInt32(from + last, true), true);
    for (let k = 0; k < last; k += 4) into.setInt32(at + k, source.getInt32(from + k, true), true);
  }
};

export function loadFor(width: number): Load {
  return width > 4 ? loadWide : width === 4 ? load4 : width > 1 ? load2To3 : load1;
}
