/** Masks on a device: bits, the running total of their counts, and a list of the true elements in their order. */
import { sizeOf } from "../array/layout.js";
import { wait, type Task } from "../call/task.js";
import type { Call } from "./call.js";
import { checkPoints, dispatch } from "./dispatch.js";
import { forEachPoint } from "./prelude.js";
import type { DeviceMask } from "./program.js";
import { scan } from "./scan.js";
import { download, wordsOf } from "./transfer.js";

const SUMS = `@group(0) @binding(2) var<storage, read_write> sums: array<u32>;

fn cellAt(at: i32) -> u32 { return sums[at]; }

fn store(at: i32, cell: u32) { sums[at] = cell; }

fn combined(earlier: u32, later: u32) -> u32 { return earlier + later; }`;

const COUNT = `@group(0) @binding(2) var<storage, read_write> sums: array<u32>;
@group(0) @binding(3) var<storage, read> bits: array<u32>;

${forEachPoint("main", "", "    sums[n] = countOneBits(bits[n]);")}`;

/** A word's sum counts the true elements up to its end. */
const LIST = `@group(0) @binding(2) var<storage, read_write> picked: array<i32>;
@group(0) @binding(3) var<storage, read> bits: array<u32>;
@group(0) @binding(4) var<storage, read> sums: array<u32>;

${forEachPoint(
  "main",
  "",
  `    let rest = bits[n >> 5] >> u32(n & 31);
    if ((rest & 1) == 1) { picked[sums[n >> 5] - countOneBits(rest)] = n; }`,
)}`;

function wordsFor(shape: readonly number[]): number {
  return Math.ceil(checkPoints(sizeOf(shape)) / 32);
}

/** A mask with no bit set. */
export function emptyMask(call: Call, shape: readonly number[]): DeviceMask {
  const words = wordsFor(shape);
  const data = call.temporary(4 * words);
  if (words > 0) call.device.add({ kind: "clear", region: wordsOf(data.buffer, words) });
  return { shape, data, count: 1 };
}

/** Replaces a mask's bits by the numbers of its true elements. Only their count is read back. */
export function* countMask(call: Call, mask: DeviceMask): Task<void> {
  const [{ device, failures }, bits, words] = [call, mask.data, wordsFor(mask.shape)];
  mask.count = 0;
  if (words === 0) return;
  const sums = call.temporary(4 * words);
  dispatch(device, { code: COUNT, end: words, writes: [sums.buffer], reads: [bits.buffer] });
  scan(device, SUMS, sums.buffer, [1, words, 1]);
  const last = { buffer: sums.buffer, start: 4 * words - 4, end: 4 * words };
  [mask.count] = new Uint32Array(yield* wait(download(device, last, [failures.slot])));
  failures.isUntold = false;

  mask.data = call.temporary(4 * mask.count);
  const end = mask.count && sizeOf(mask.shape);
  dispatch(device, { code: LIST, end, writes: [mask.data.buffer], reads: [bits.buffer, sums.buffer] });
  call.release(bits, sums);
}
