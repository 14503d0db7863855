/** The checksum of a zip member: CRC-32, eight bytes at a step. */

const POLYNOMIAL = 0xedb88320;

let cached: Int32Array | undefined;

/** Entry `256 k + b` is the remainder of the byte `b` followed by `k` zero bytes. */
function remainders(): Int32Array {
  const table = new Int32Array(8 * 256);
  for (let i = 0; i < table.length; i++) {
    let rest = i < 256 ? i : table[i - 256];
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? POLYNOMIAL : 0);
    table[i] = rest;
  }
  return table;
}

/** The checksum of all bytes so far, given that of those `before` these. */
export function crc32(before: number, bytes: Uint8Array): number {
  const table = (cached ??= remainders());
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before;
  let at = 0;
  for (const last = bytes.length - 8; at <= last; at += 8) {
    const low = crc ^ words.getInt32(at, true);
    const high = words.getInt32(at + 4, true);
    crc = table[1792 + (low & 255)] ^ table[1536 + ((low >>> 8) & 255)];
    crc ^= table[1280 + ((low >>> 16) & 255)] ^ table[1024 + (low >>> 24)];
    crc ^= table[768 + (high & 255)] ^ table[512 + ((high >>> 8) & 255)];
    crc ^= table[256 + ((high >>> 16) & 255)] ^ table[high >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}
