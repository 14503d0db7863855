/** Masks that are made whole, and not filled in. */
import { countMask, emptyMask } from "../loops/bits.js";
import { fillMask } from "../loops/mask.js";
import type { Condition, Mask } from "../loops/types.js";

export function maskOf(shape: readonly number[], bits: Int32Array): Mask {
  const mask = { shape, bits, count: -1 };
  countMask(mask);
  return mask;
}

export function testMask(shape: readonly number[], condition: Condition): Mask | undefined {
  const mask = emptyMask(shape);
  return fillMask(mask, condition) ? mask : undefined;
}
