/** Masks, which hold a bit for each element. */
import { allocateOffsets, allocateZeros, type Offsets } from "./allocate.js";
import { mergedAxes, sizeOf } from "./layout.js";

/** Element `k` in C order is bit `k % 32` of `bits[k >>> 5]`; the bits past the last are 0. Compiled modules build these. */
export interface Mask {
  readonly shape: readonly number[];
  readonly bits: Int32Array;
  /** How many bits are set, or −1 until they are counted. */
  count: number;
}

/** The number of the lowest set bit. */
function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** A mask with no bit set, which has not been counted. */
export function emptyMask(shape: readonly number[]): Mask {
  return { shape, bits: allocateZeros("int32", Math.ceil(sizeOf(shape) / 32)), count: -1 };
}

function onesIn(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countMask(mask: Mask): void {
  const { bits } = mask;
  let count = 0;
  for (let i = 0; i < bits.length; i++) count += onesIn(bits[i]);
  mask.count = count;
}

/** How many bits are set from `from` on and before `end`, which are below 2^31. */
export function countBits(bits: Int32Array, from: number, end: number): number {
  const before = (bit: number): number => (bit & 31 ? onesIn(bits[bit >> 5] << (32 - (bit & 31))) : 0);
  let count = before(end) - before(from);
  for (let i = from >> 5; i < end >> 5; i++) count += onesIn(bits[i]);
  return count;
}

/** The first set bit from `from` on and before `end`, or else `end`. */
export function nextTrue(bits: Int32Array, from: number, end: number): number {
  for (; from < end; from += 32 - (from & 31)) {
    const rest = bits[(from - (from & 31)) / 32] >> (from & 31);
    if (rest) return Math.min(from + lowestBit(rest), end);
  }
  return end;
}

/** `Σ coordinate × stride` for each true element, in C order. */
export function maskOffsets({ shape, bits, count }: Mask, strides: readonly number[]): Offsets {
  const axes = mergedAxes(shape, strides);
  const bound = axes.reduce((sum, { size, stride }) => sum + (size - 1) * Math.abs(stride), 1);
  const offsets = allocateOffsets(count, bound);
  const { size, stride } = axes[axes.length - 1];
  let rowStart = -size;
  let rowOffset = 0;
  for (let i = 0, next = 0; i < bits.length; i++) {
    for (let word = bits[i]; word; word &= word - 1) {
      const element = 32 * i + lowestBit(word);
      if (element - rowStart >= size) {
        rowStart = element - (element % size);
        rowOffset = 0;
        for (let axis = axes.length - 2, rest = rowStart / size; axis >= 0; axis--) {
          const coordinate = rest % axes[axis].size;
          rowOffset += coordinate * axes[axis].stride;
          rest = (rest - coordinate) / axes[axis].size;
        }
      }
      offsets[next++] = rowOffset + (element - rowStart) * stride;
    }
  }
  return offsets;
}
