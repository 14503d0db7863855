/** A stable merge sort of 32-bit keys, line by line. Each key takes along its place, the number of what it stands for. */
import type { Block } from "./block.js";
import type { Call } from "./call.js";
import { dispatch } from "./dispatch.js";
import { forEachPoint } from "./prelude.js";

/** Runs of this length are sorted by counting. After that a thread merges this many keys at a time. */
const RUN = 8;

const SORT = `@group(0) @binding(2) var<storage, read_write> sortedKeys: array<u32>;
@group(0) @binding(3) var<storage, read_write> sortedPlaces: array<i32>;
@group(0) @binding(4) var<storage, read> keys: array<u32>;
@group(0) @binding(5) var<storage, read> places: array<i32>;

${forEachPoint(
  "count",
  "  let length = i32(params[1].x);",
  `    let line = n / length * length;
    let first = line + ((n - line) & ~${RUN - 1});
    let key = keys[n];
    var at = first;
    for (var k = first; k < min(first + ${RUN}, line + length); k++) {
      let other = keys[k];
      at += i32((other < key) | ((other == key) & (k < n)));
    }
    sortedKeys[at] = key;
    sortedPlaces[at] = places[n];`,
)}

${forEachPoint(
  "merge",
  `  let length = i32(params[1].x);
  let width = i32(params[1].y);
  let perLine = (length + ${RUN - 1}) / ${RUN};`,
  `    let line = n / perLine;
    let own = (n - line * perLine) * ${RUN};
    let skipped = own & (2 * width - 1);
    let start = line * length + own - skipped;
    let end = min(start + 2 * width, (line + 1) * length);
    let middle = min(start + width, end);
    // A binary search finds how many of the keys that come before this thread's are of the first run.
    var low = max(0, skipped - (end - middle));
    var high = min(skipped, middle - start);
    while (low < high) {
      let taken = (low + high) >> 1;
      if (keys[start + taken] <= keys[middle + skipped - taken - 1]) { low = taken + 1; } else { high = taken; }
    }
    var left = start + low;
    var right = middle + skipped - low;
    for (var at = start + skipped; at < min(start + skipped + ${RUN}, end); at++) {
      let leftKey = keys[min(left, end - 1)];
      let rightKey = keys[min(right, end - 1)];
      let isLeft = (left < middle) & ((right == end) | (leftKey <= rightKey));
      sortedKeys[at] = select(rightKey, leftKey, isLeft);
      sortedPlaces[at] = places[select(right, left, isLeft)];
      left += i32(isLeft);
      right += i32(!isLeft);
    }`,
)}`;

export interface Keyed {
  readonly keys: Block;
  readonly places: Block;
}

/** Room for `count` keys and their places. */
export function keyedOf(call: Call, count: number): Keyed {
  return { keys: call.temporary(4 * count), places: call.temporary(4 * count) };
}

export function buffersOf({ keys, places }: Keyed): GPUBuffer[] {
  return [keys.buffer, places.buffer];
}

/** Sorts each of `lines` lines of `length` keys. It takes `given` over, and may give it back. */
export function sortByKey(call: Call, given: Keyed, lines: number, length: number): Keyed {
  let [from, into] = [given, keyedOf(call, lines * length)];
  const run = (entry: string, perLine: number, width: number): void => {
    const buffers = { writes: buffersOf(into), reads: buffersOf(from) };
    dispatch(call.device, { code: SORT, entry, end: lines * perLine, rounds: RUN, extra: [length, width], ...buffers });
    [from, into] = [into, from];
  };
  run("count", length, 1);
  for (let width = RUN; width < length; width *= 2) run("merge", Math.ceil(length / RUN), width);
  call.release(into.keys, into.places);
  return from;
}
