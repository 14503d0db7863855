/** A stable merge sort, which takes O(n log n) steps on any input. */
import { allocate, allocateZeros } from "../array/allocate.js";
import { sizeOf } from "../array/layout.js";
import { Strided } from "../array/strided.js";
import { fromHalf } from "../scalar/float16.js";
import { wordsOf } from "../scalar/math.js";

/** Keys, and the place in its row that each came from. */
interface Run {
  readonly keys: Float64Array;
  readonly places: Uint32Array;
}

/** One key of the element at a position. */
type Key = (position: number) => number;

/** Runs of this length are sorted by insertion before they are merged. */
const SHORT = 12;

function sortShortRuns({ keys, places }: Run, length: number): void {
  for (let next = 1; next < length; next++) {
    const [key, place, first] = [keys[next], places[next], next - (next % SHORT)];
    let at = next;
    for (; at > first && key < keys[at - 1]; at--) {
      keys[at] = keys[at - 1];
      places[at] = places[at - 1];
    }
    keys[at] = key;
    places[at] = place;
  }
}

function mergePairs({ keys, places }: Run, into: Run, width: number, length: number): void {
  for (let start = 0; start < length; start += 2 * width) {
    const middle = Math.min(start + width, length);
    const end = Math.min(middle + width, length);
    for (let at = start, left = start, right = middle; at < end; at++) {
      const from = left < middle && (right === end || keys[left] <= keys[right]) ? left++ : right++;
      into.keys[at] = keys[from];
      into.places[at] = places[from];
    }
  }
}

/** Sorts the places of `run` by one key, with the NaNs last. The row's element `k` is at `first + k × stride`. */
function sortBy(key: Key, first: number, stride: number, run: Run, spare: Run): void {
  const { keys, places } = run;
  let [length, nans] = [0, 0];
  for (let at = 0; at < places.length; at++) {
    const place = places[at];
    keys[length] = key(first + place * stride);
    if (keys[length] === keys[length]) places[length++] = place;
    else spare.places[nans++] = place;
  }
  for (let at = 0; at < nans; at++) places[length + at] = spare.places[at];
  sortShortRuns(run, length);
  let [from, into] = [run, spare];
  for (let width = SHORT; width < length; width *= 2, [from, into] = [into, from])
    mergePairs(from, into, width, length);
  if (from !== run) for (let at = 0; at < length; at++) places[at] = from.places[at];
}

/** The keys that order a dtype, the least important first. Complex numbers with a NaN come after all others. */
function keysOf({ data, dtype }: Strided): Key[] {
  const numbers = data as Float64Array;
  if (dtype === "float16") return [(at): number => fromHalf(numbers[at])];
  if (dtype === "bool") return [(at): number => Number(numbers[at] !== 0)];
  if (dtype === "int64" || dtype === "uint64") {
    const words = wordsOf(data as BigInt64Array);
    return [(at): number => words[2 * at] >>> 0, (at): number => words[2 * at + 1]];
  }
  if (dtype !== "complex64" && dtype !== "complex128") return [(at): number => numbers[at]];
  const nansAt = (at: number): number => 2 * Number(isNaN(numbers[2 * at])) + Number(isNaN(numbers[2 * at + 1]));
  return [(at): number => numbers[2 * at + 1], (at): number => numbers[2 * at], nansAt];
}

/** The indices along an axis that sort an array, as int64. `isLexical` says that its first axis lists keys, as in `lexsort`. */
export function sortedOrder(array: Strided, along: number, isLexical: number = 0): Strided {
  const [shape, strides, axis] = [array.shape.slice(isLexical), array.strides.slice(isLexical), along - isLexical];
  const [count, distance] = isLexical ? [array.shape[0], array.strides[0]] : [1, 0];
  const order = new Strided(allocateZeros("int64", sizeOf(shape)), "int64", shape);
  if (order.data.length === 0) return order;
  const [length, step, words, keys] = [shape[axis], order.strides[axis], wordsOf(order.data), keysOf(array)];
  const [run, spare] = [0, 1].map(() => ({ keys: allocate("float64", length), places: allocate("uint32", length) }));
  const sortRows = (depth: number, first: number, out: number): void => {
    if (depth === axis) return sortRows(depth + 1, first, out);
    if (depth < shape.length) {
      for (let i = 0; i < shape[depth]; i++)
        sortRows(depth + 1, first + i * strides[depth], out + i * order.strides[depth]);
      return;
    }
    for (let k = 0; k < length; k++) run.places[k] = k;
    for (let k = 0; k < count; k++)
      for (const key of keys) sortBy(key, first + k * distance, strides[axis], run, spare);
    for (let k = 0; k < length; k++) words[2 * (out + k * step)] = run.places[k];
  };
  sortRows(0, array.offset, 0);
  return order;
}
