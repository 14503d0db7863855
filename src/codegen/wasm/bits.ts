/** Masks as bits: to and from lanes, and the compaction of the lanes that they choose. */
import { compactionTable } from "../../../runtime/stager/scratch.js";
import { add, int, op, opWith, scale, type Code, type Writer } from "./code.js";
import { resizeMask } from "./convert.js";
import { bytesOf, integerLane, shapeOf, VECTOR_BYTES, vectorsFor, type Value } from "./lanes.js";
import type { Scope } from "./scope.js";
import { sequence, shuffle, vectorOf } from "./vectors.js";

/** So many bits can be loaded at once from any position. */
export const WORD_BITS = 24;

function lowBits(word: Code, count: number): Code {
  return op("i32.and", word, int(2 ** count - 1));
}

/** The bits from a position on, in the low `WORD_BITS` of an i32. */
export function loadBits(writer: Writer, position: Code): Code {
  const at = writer.keep(position, "i32", "bit");
  return writer.keep(
    op("i32.shr_u", opWith("i32.load", [0], op("i32.shr_u", at, int(3))), lowBits(at, 3)),
    "i32",
    "bits",
  );
}

/** For each group of `size` points, an i32 that starts with their bits. */
function groupsOf({ writer, points }: Scope, position: Code, size: number): Code[] {
  const words = sequence(Math.ceil(points / 16), (k) => loadBits(writer, add(position, 16 * k)));
  return sequence(Math.ceil(points / size), (k) => op("i32.shr_u", words[(k * size) >> 4], int((k * size) % 16)));
}

/** The points' bits, which follow one another from `position` on, as booleans in lanes of `bytes` bytes. */
export function loadMask(scope: Scope, position: Code, bytes: number): Value {
  const [{ writer, points }, lane] = [scope, integerLane(bytes)];
  const own = vectorOf(writer, lane, (k) => (points > 1 ? 1 << (k % 8) : 1));
  const parts = groupsOf(scope, position, VECTOR_BYTES / bytes).map((bits) => {
    // Each lane gets the byte that its bit is in, at its low end.
    const pattern = writer.constant(sequence(VECTOR_BYTES, (k) => (bytes === 1 && points > 1 ? k >> 3 : 0)));
    const spread = bytes === 1 ? op("i8x16.swizzle", op("i16x8.splat", bits), pattern) : op("i16x8.splat", bits);
    return writer.keep(op(`${shapeOf(lane)}.eq`, op("v128.and", spread, own), own));
  });
  return { lane, parts };
}

/** Sets the bits of the points that are true. Whole halfwords are written, so that no load overlaps a store in part. */
export function storeMask(scope: Scope, position: Code, mask: Value): void {
  const { writer, points } = scope;
  const at = writer.keep(position, "i32", "bit");
  const address = writer.keep(scale(op("i32.shr_u", at, int(4)), 2), "i32", "at");
  const include = (offset: number, bits: Code): void =>
    writer.line(
      opWith("i32.store16", [offset], address, op("i32.or", opWith("i32.load16_u", [offset], address), bits)),
    );
  const words = resizeMask(scope, mask, 1).parts.map((part, k) => {
    const bits = lowBits(op("i8x16.bitmask", part), Math.min(16, points - 16 * k));
    return writer.keep(op("i32.shl", bits, lowBits(at, 4)), "i32", "bits");
  });
  const carries = words.map((word) => op("i32.shr_u", word, int(16)));
  words.forEach((word, k) => include(2 * k, k ? op("i32.or", word, carries[k - 1]) : word));
  include(2 * words.length, carries[words.length - 1]);
}

/** A vector with a bit set if any point is true. */
export function anyTrue({ writer, points }: Scope, { lane, parts }: Value): Code {
  const used = points - (vectorsFor(points, lane) - 1) * (VECTOR_BYTES / bytesOf(lane));
  const isFull = points === 1 || used * bytesOf(lane) === VECTOR_BYTES;
  const last = parts[parts.length - 1];
  const valid = isFull
    ? last
    : op(
        "v128.and",
        last,
        vectorOf(writer, lane, (k) => (k < used ? -1 : 0)),
      );
  return parts.slice(0, -1).reduce((any, part) => op("v128.or", any, part), valid);
}

/**
 * Stores the lanes whose bits are set one after another, from element `count` past `address` on, and adds their number
 * to `count`. It may store up to 16 bytes past them.
 */
export function compact(scope: Scope, position: Code, { lane, parts }: Value, address: Code, count: Code): void {
  const [{ writer, points }, bytes] = [scope, bytesOf(lane)];
  const size = Math.min(8, VECTOR_BYTES / bytes);
  groupsOf(scope, position, size).forEach((group, k) => {
    const chosen = writer.keep(lowBits(group, Math.min(size, points - k * size)), "i32", "chosen");
    const part = bytes > 1 ? parts[k] : k % 2 ? shuffle(8, () => 1, parts[k >> 1]) : parts[k >> 1];
    const pattern = opWith("v128.load", [compactionTable(bytes)], scale(chosen, VECTOR_BYTES));
    writer.line(opWith("v128.store", [0], add(address, scale(count, bytes)), op("i8x16.swizzle", part, pattern)));
    writer.set(count, add(count, op("i32.popcnt", chosen)));
  });
}
