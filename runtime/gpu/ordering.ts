/** Puts repeated writes in C order, which threads do not keep by themselves. Both ways start from the positions. */
import type { Call } from "./call.js";
import { dispatch } from "./dispatch.js";
import { entryPoint } from "./prelude.js";

/** An open-addressed table of element numbers plus 1, keyed by their positions. The highest number stays. */
const CLAIMS = `@group(0) @binding(2) var<storage, read_write> positions: array<i32>;
@group(0) @binding(3) var<storage, read_write> claims: array<atomic<i32>>;

fn home(position: i32) -> u32 {
  let mixed = u32(position) * 2654435761u;
  return (mixed ^ (mixed >> 15)) % own(0);
}

${entryPoint(
  "claim",
  `  if (n >= threadCount() || positions[n] < 0) { return; }
  var at = home(positions[n]);
  loop {
    let found = atomicCompareExchangeWeak(&claims[at], 0, n + 1);
    if (found.exchanged) { return; }
    if (found.old_value == 0) { continue; }
    if (positions[found.old_value - 1] == positions[n]) { break; }
    at = (at + 1) % own(0);
  }
  atomicMax(&claims[at], n + 1);`,
)}

${entryPoint(
  "collect",
  `  if (n >= threadCount()) { return; }
  let winner = atomicLoad(&claims[n]) - 1;
  if (winner >= 0) { positions[winner] = -2 - positions[winner]; }`,
)}

${entryPoint("keep", "  if (n < threadCount()) { positions[n] = max(-2 - positions[n], -1); }")}`;

/** One round of a stable merge sort: each element finds its place by a binary search in the neighbouring run. */
const MERGE = `@group(0) @binding(2) var<storage, read_write> merged: array<i32>;
@group(0) @binding(3) var<storage, read> order: array<i32>;
@group(0) @binding(4) var<storage, read> positions: array<i32>;

fn elementAt(k: i32) -> i32 { return select(order[k], k, own(0) == 1); }

${entryPoint(
  "main",
  `  if (n >= threadCount()) { return; }
  let width = i32(own(0));
  let run = n / width;
  let other = i32(min(u32(run ^ 1) * u32(width), u32(threadCount())));
  let element = elementAt(n);
  // An element of the second run goes after its equals.
  let bound = positions[element] + (run & 1);
  var low = other;
  var high = other + min(width, threadCount() - other);
  while (low < high) {
    let middle = low + (high - low) / 2;
    if (positions[elementAt(middle)] < bound) { low = middle + 1; } else { high = middle; }
  }
  merged[n - (run & 1) * width + low - other] = element;`,
)}`;

/** Sets the position of every element but the last at each to −1. */
export function keepLast(call: Call, positions: GPUBuffer, total: number): void {
  const { device } = call;
  const capacity = Math.max(total + 1, Math.min(2 * total, Math.floor(device.maxBytes / 4)));
  const claims = call.temporary(4 * capacity);
  device.submit((encoder) => encoder.clearBuffer(claims, 0, 4 * capacity));
  const job = { code: CLAIMS, params: [capacity], writes: [positions, claims], reads: [] };
  dispatch(device, { ...job, entry: "claim", threads: total });
  dispatch(device, { ...job, entry: "collect", threads: capacity });
  dispatch(device, { ...job, entry: "keep", threads: total });
}

/** The numbers of two or more elements, sorted by position and then by number. */
export function sortByPosition(call: Call, positions: GPUBuffer, total: number): GPUBuffer {
  let [order, merged] = [call.temporary(4 * total), call.temporary(4 * total)];
  for (let width = 1; width < total; width *= 2) {
    dispatch(call.device, {
      code: MERGE,
      threads: total,
      params: [width],
      writes: [merged],
      reads: [order, positions],
    });
    [order, merged] = [merged, order];
  }
  return order;
}
