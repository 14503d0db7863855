/** CRC-32, eight bytes at a step. */

/** Entry `256 k + b` is the remainder of the byte `b` followed by `k` zero bytes. */
function remainders(polynomial: number): Int32Array {
  const table = new Int32Array(8 * 256);
  for (let i = 0; i < table.length; i++) {
    let rest = i < 256 ? i : table[i - 256];
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? polynomial : 0);
    table[i] = rest;
  }
  return table;
}

/** The function that gives the checksum of all bytes so far, from that of the bytes `before` these. */
function checksumBy(polynomial: number): (before: number, bytes: Uint8Array) => number {
  let table: Int32Array | undefined;
  return (before, bytes) => advance((table ??= remainders(polynomial)), before, bytes);
}

function advance(table: Int32Array, before: number, bytes: Uint8Array): number {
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

const portableCrc32 = /* @__PURE__ */ checksumBy(0xedb88320);

interface Host {
  readonly process?: { getBuiltinModule?(name: "node:zlib"): { crc32?(bytes: Uint8Array, before: number): number } };
}

/** Fewer bytes do not repay the call of zlib, and it counts in 32 bits. */
const ZLIB_BYTES = { least: 2 ** 12, most: 2 ** 30 };

/** The checksum of a zip member. Where the host has zlib's, that does the long runs, several times as fast. */
export function crc32(before: number, bytes: Uint8Array): number {
  const zlib =
    bytes.length < ZLIB_BYTES.least ? undefined : (globalThis as Host).process?.getBuiltinModule?.("node:zlib");
  if (!zlib?.crc32) return portableCrc32(before, bytes);
  let crc = before;
  for (let at = 0; at < bytes.length; at += ZLIB_BYTES.most)
    crc = zlib.crc32(bytes.subarray(at, at + ZLIB_BYTES.most), crc);
  return crc;
}

/** Castagnoli's variant, which Zarr uses. */
export const crc32c = /* @__PURE__ */ checksumBy(0x82f63b78);
