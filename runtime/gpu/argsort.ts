/** The order that sorts an array along an axis. It sorts by one word of a key at a time, the least important first. */
import { DTYPES, type DType } from "../array/dtypes.js";
import { sizeOf } from "../array/layout.js";
import type { Call } from "./call.js";
import { dispatch } from "./dispatch.js";
import { forEachPoint, HEADER_WORDS } from "./prelude.js";
import type { Placed } from "./program.js";
import { buffersOf, keyedOf, sortByKey } from "./sort.js";

/** A float's key has the order of the floats. Both zeros have one key, and every NaN has the greatest. */
const KEYS = `@group(0) @binding(2) var<storage, read_write> keys: array<u32>;
@group(0) @binding(3) var<storage, read_write> places: array<i32>;
@group(0) @binding(4) var<storage, read> words: array<u32>;

// A narrow element, in the top bits of a word.
fn narrow(at: i32, bits: u32) -> u32 {
  let bit = u32(at) % (32 / bits) * bits;
  return (words[u32(at) / (32 / bits)] >> bit) << (32 - bits);
}

fn isNan(top: u32, low: u32, infinity: u32) -> bool { return ((top & 0x7fffffff) | u32(low != 0)) > infinity; }

fn floatKey(top: u32, low: u32, infinity: u32) -> vec2u {
  let size = vec2u(low, top & 0x7fffffff);
  let isNegative = (top >= 0x80000000) & any(size != vec2u());
  let key = select(size | vec2u(0, 0x80000000), ~size & vec2u(0xffffffff, 0x7fffffff), isNegative);
  return select(key, vec2u(0xffffffff), isNan(top, low, infinity));
}

fn param(k: i32) -> i32 { return i32(params[k >> 2][k & 3]); }

// Where a line starts. The uniforms have the size and the stride of each other axis, the last one first.
fn startOf(line: i32, rank: i32) -> i32 {
  var rest = line;
  var at = 0;
  for (var axis = 0; axis < rank; axis++) {
    let size = param(${HEADER_WORDS + 1} + 2 * axis);
    at += rest % size * param(${HEADER_WORDS + 2} + 2 * axis);
    rest /= size;
  }
  return at;
}`;

const GATHER = forEachPoint(
  "main",
  `  let sizes = vec4i(params[1]);
  let isFirst = param(${HEADER_WORDS}) == 1;`,
  `    let line = n / sizes.x;
    let place = select(places[n], n - line * sizes.x, isFirst);
    keys[n] = keyAt(sizes.z + startOf(line, sizes.w) + place * sizes.y);
    places[n] = place;`,
);

/** Point `n` is an element of the result, in which the axis has its own place again. */
const ORDER = `@group(0) @binding(2) var<storage, read_write> order: array<vec2i>;
@group(0) @binding(3) var<storage, read> places: array<i32>;

${forEachPoint(
  "main",
  "  let length = i32(params[1].x);\n  let inner = i32(params[1].y);",
  `    let row = n / inner;
    let outer = row / length;
    order[n] = vec2i(places[(outer * inner + n - row * inner) * length + row - outer * length], 0);`,
)}`;

/** The arguments of `floatKey` and `isNan` for the float at a position, counted in floats of so many bytes. */
function floatAt(at: string, bytes: number): string {
  if (bytes === 8) return `words[2 * (${at}) + 1], words[2 * (${at})], 0x7ff00000`;
  return bytes === 4 ? `words[${at}], 0, 0x7f800000` : `narrow(${at}, 16), 0, 0x7c000000`;
}

function floatKeys(at: string, bytes: number): string[] {
  return (bytes === 8 ? ["x", "y"] : ["y"]).map((word) => `floatKey(${floatAt(at, bytes)}).${word}`);
}

/** The code of each word of the key at position `at`. Complex numbers with a NaN come after all others. */
function keysOf(dtype: DType): string[] {
  const { kind, bytes } = DTYPES[dtype];
  if (kind === "float") return floatKeys("at", bytes);
  if (kind === "complex") {
    const [real, imaginary] = ["2 * at", "2 * at + 1"];
    const nans = `2 * u32(isNan(${floatAt(real, bytes / 2)})) + u32(isNan(${floatAt(imaginary, bytes / 2)}))`;
    return [...floatKeys(imaginary, bytes / 2), ...floatKeys(real, bytes / 2), nans];
  }
  if (kind === "bool") return ["u32(narrow(at, 8) != 0)"];
  const sign = kind === "int" ? " ^ 0x80000000" : "";
  if (bytes === 8) return ["words[2 * at]", `words[2 * at + 1]${sign}`];
  return [(bytes === 4 ? "words[at]" : `narrow(at, ${8 * bytes})`) + sign];
}

/** As `sortedOrder` on the CPU. */
export function sortedOrder(call: Call, array: Placed, along: number, isLexical: number): Placed {
  const [shape, strides, axis] = [array.shape.slice(isLexical), array.strides.slice(isLexical), along - isLexical];
  const [count, distance] = isLexical ? [array.shape[0], array.strides[0]] : [1, 0];
  const [order, end, length] = [call.newArray("int64", shape, false), sizeOf(shape), shape[axis]];
  if (end === 0) return order;
  const others = shape.flatMap((size, k) => (k === axis || size === 1 ? [] : [[size, strides[k]]])).reverse();
  const reads = [call.toRead(array.data).buffer];
  let [keyed, isFirst] = [keyedOf(call, end), true];
  for (let k = 0; k < count; k++) {
    for (const key of keysOf(array.dtype)) {
      const code = `${KEYS}\n\nfn keyAt(at: i32) -> u32 { return ${key}; }\n\n${GATHER}`;
      const extra = [length, strides[axis], array.offset + k * distance, others.length];
      const params = [Number(isFirst), ...others.flat()];
      dispatch(call.device, { code, end, rounds: others.length + 1, extra, params, writes: buffersOf(keyed), reads });
      [keyed, isFirst] = [sortByKey(call, keyed, end / length, length), false];
    }
  }
  const [extra, writes] = [[length, sizeOf(shape.slice(axis + 1))], [call.toRead(order.data).buffer]];
  dispatch(call.device, { code: ORDER, end, extra, writes, reads: [keyed.places.buffer] });
  call.release(keyed.keys, keyed.places);
  return order;
}
