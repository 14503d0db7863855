/** Masks as bits. */
import { allocateOffsets, type Offsets } from "../allocate.js";
import { sizeOf } from "../layout.js";
import type { Condition, Mask } from "./types.js";

export const testMask: (shape: readonly number[], condition: Condition) => Mask | undefined = () => undefined;

export function maskOf(shape: readonly number[], bits: Int32Array): Mask {
  let count = 0;
  for (let word of bits) for (; word; word &= word - 1) count++;
  return { shape, bits, count };
}

export function nextTrue(bits: Int32Array, from: number, end: number): number {
  while (from < end && !((bits[Math.floor(from / 32)] >>> from) & 1)) from++;
  return from;
}

export function maskOffsets({ shape, bits, count }: Mask, strides: readonly number[]): Offsets {
  const offsets = allocateOffsets(
    count,
    shape.reduce((sum, size, axis) => sum + size * Math.abs(strides[axis]), 1),
  );
  for (let i = 0, k = -1, end = sizeOf(shape); i < count; i++) {
    k = nextTrue(bits, k + 1, end);
    let offset = 0;
    for (let axis = shape.length - 1, rest = k; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      offset += (rest % shape[axis]) * strides[axis];
    }
    offsets[i] = offset;
  }
  return offsets;
}
