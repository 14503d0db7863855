/**
 * IEEE 754 half precision, to and from its bits. Every compiled module carries these few lines, which is why they
 * are not a dependency; the specs hold them against one.
 */

export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return (sign * (exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction)) / 2 ** 24;
}

/** Rounds to the nearest half, ties to even. */
export function toHalf(value: number): number {
  if (value !== value) return 0x7e00;
  const sign = value < 0 || 1 / value < 0 ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= 65520) return sign | 0x7c00;
  const exponent = 31 - Math.clz32((magnitude * 2 ** 14) | 1);
  // Doubles from 2^52 on are whole, so the sum rounds to even. A carry runs on into the exponent's bits.
  const steps = (magnitude * 2 ** 24) / (1 << exponent) + 2 ** 52 - 2 ** 52;
  return sign | ((exponent << 10) + steps);
}
