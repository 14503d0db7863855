/** Masks that are made whole, and not filled in. */
import { countMask, type Mask } from "../array/mask.js";

export function maskOf(shape: readonly number[], bits: Int32Array): Mask {
  const mask = { shape, bits, count: -1 };
  countMask(mask);
  return mask;
}
