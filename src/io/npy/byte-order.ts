/** Byte order, as NumPy marks it: `<` is little-endian, `>` big-endian. */

export function hostOrder(): "<" | ">" {
  return new Uint8Array(Uint16Array.of(1).buffer)[0] ? "<" : ">";
}

/** Reverses each run of `width` bytes, in place. */
export function swapBytes(bytes: Uint8Array, width: number): void {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}
