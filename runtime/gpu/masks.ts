/** Masks on a device: bits, a parallel prefix sum of their counts, and a compaction that keeps their order. */
import { wait, type Task } from "../call/task.js";
import type { Call } from "./call.js";
import { dispatch } from "./dispatch.js";
import { entryPoint } from "./prelude.js";
import type { DeviceMask } from "./program.js";
import { download, type Region } from "./transfer.js";

/** Each level of the sum has this many times fewer entries than the one below it. */
const RADIX = 32;

/**
 * All levels lie in one buffer, from the count of each word of bits up to the total. `scan` turns each run of a level
 * into the sums before its entries, so the place of a word's elements is one entry from every level.
 */
const SUMS = `@group(0) @binding(2) var<storage, read_write> sums: array<u32>;
@group(0) @binding(3) var<storage, read_write> bits: array<u32>;
@group(0) @binding(4) var<storage, read_write> picked: array<u32>;

${entryPoint(
  "scan",
  `  if (n >= threadCount()) { return; }
  let start = own(0);
  let length = own(1);
  var sum = 0u;
  for (var k = u32(n) * ${RADIX}; k < min(u32(n + 1) * ${RADIX}, length); k++) {
    let count = select(sums[start + k], countOneBits(bits[k]), start == 0);
    sums[start + k] = sum;
    sum += count;
  }
  sums[start + length + u32(n)] = sum;`,
)}

${entryPoint(
  "compact",
  `  if (n >= threadCount()) { return; }
  var next = sums[n];
  var start = 0;
  var at = n;
  for (var length = threadCount(); length > ${RADIX}; length = (length + ${RADIX - 1}) / ${RADIX}) {
    start += length;
    at /= ${RADIX};
    next += sums[start + at];
  }
  for (var left = bits[n]; left != 0; left &= left - 1) {
    picked[next] = u32(n) * 32 + firstTrailingBit(left);
    next++;
  }`,
)}`;

export function whole(buffer: GPUBuffer, words: number): Region {
  return { buffer, start: 0, end: 4 * words };
}

/** The length of each level that is scanned. */
function levelsOf(words: number): number[] {
  return words > RADIX ? [words, ...levelsOf(Math.ceil(words / RADIX))] : [words];
}

/** Replaces a mask's bits by the numbers of its true elements. Only their count is read back. */
export function* compactMask(call: Call, mask: DeviceMask): Task<void> {
  const { device } = call;
  const [bits, words] = [mask.region.buffer, mask.region.end / 4];
  const levels = levelsOf(words);
  const sums = call.temporary(4 * levels.reduce((sum, length) => sum + length, 1));
  const job = { code: SUMS, reads: [], writes: [sums, bits, call.temporary(0)] };
  let start = 0;
  for (const length of levels) {
    dispatch(device, { ...job, entry: "scan", threads: Math.ceil(length / RADIX), params: [start, length] });
    start += length;
  }
  const last = { buffer: sums, start: 4 * start, end: 4 * start + 4 };
  [mask.count] = new Uint32Array(yield* wait(download(device, last, [...call.inherited(true), call.slot])));

  mask.region = whole(call.temporary(4 * mask.count), mask.count);
  dispatch(device, { ...job, entry: "compact", threads: words, params: [], writes: [sums, bits, mask.region.buffer] });
}
