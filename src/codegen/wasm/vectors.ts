/** Vectors of constants, and vectors that are put together from the bytes of others. */
import { DTYPES } from "../../../runtime/array/dtypes.js";
import type { Scalar } from "../../../runtime/scalar/operations.js";
import { op, opWith, type Code, type Writer } from "./code.js";
import { bytesOf, isFloat, VECTOR_BYTES, type Lane, type Value } from "./lanes.js";

export function sequence<Item>(length: number, itemAt: (k: number) => Item): Item[] {
  return Array.from({ length }, (_, k) => itemAt(k));
}

/** An integer that does not fit its lane wraps around. */
export function vectorOf(writer: Writer, lane: Lane, valueAt: (k: number) => Scalar): Code {
  const bytes = new Uint8Array(VECTOR_BYTES);
  const cells = new DTYPES[lane].Storage(bytes.buffer) as unknown[];
  for (let k = 0; k < cells.length; k++) {
    const value = isFloat(lane) ? Number(valueAt(k)) : BigInt.asIntN(8 * bytesOf(lane), BigInt(valueAt(k)));
    cells[k] = bytesOf(lane) < 8 ? Number(value) : value;
  }
  return writer.constant(bytes);
}

export function splatOf(writer: Writer, lane: Lane, value: Scalar): Code {
  return vectorOf(writer, lane, () => value);
}

/** Lanes of `bytes` bytes from two vectors, of which the second's are counted after the first's. */
export function shuffle(bytes: number, laneAt: (k: number) => number, x: Code, y: Code = x): Code {
  return opWith(
    "i8x16.shuffle",
    sequence(VECTOR_BYTES, (byte) => bytes * laneAt(Math.floor(byte / bytes)) + (byte % bytes)),
    x,
    y,
  );
}

/** A byte of a vector. */
export interface Byte {
  readonly vector: Code;
  readonly at: number;
}

/** The bytes of a value's lane for one point. */
export function bytesAt({ lane, parts }: Value, point: number): Byte[] {
  const first = point * bytesOf(lane);
  return sequence(bytesOf(lane), (k) => ({
    vector: parts[Math.floor(first / VECTOR_BYTES)],
    at: (first % VECTOR_BYTES) + k,
  }));
}

const WORD = 4;
const ZERO_BYTE = 0x80;

function movesWords(wanted: readonly (Byte | undefined)[]): boolean {
  return wanted.every((byte, k) => {
    const first = wanted[k - (k % WORD)];
    return !byte || (first?.vector === byte.vector && first.at % WORD === 0 && byte.at === first.at + (k % WORD));
  });
}

/**
 * A vector with the wanted bytes, and anything in the others. Engines are quick at shuffles of whole words, but for
 * other patterns a swizzle is many times quicker.
 */
export function assemble(writer: Writer, wanted: readonly (Byte | undefined)[]): Code {
  const [first, ...others] = new Set(wanted.flatMap((byte) => byte?.vector ?? []));
  if (others.length === 0 && wanted.every((byte, k) => !byte || byte.at === k)) return first;
  const byteOf = (vector: Code, k: number): number | undefined =>
    wanted[k]?.vector === vector ? wanted[k].at : undefined;
  if (!movesWords(wanted)) {
    const pattern = (vector: Code): Code =>
      writer.constant(sequence(VECTOR_BYTES, (k) => byteOf(vector, k) ?? ZERO_BYTE));
    return [first, ...others]
      .map((vector) => op("i8x16.swizzle", vector, pattern(vector)))
      .reduce((x, y) => op("v128.or", x, y));
  }
  const wordOf = (vector: Code | undefined, word: number, skipped: number): number | undefined => {
    const byte = vector && byteOf(vector, WORD * word);
    return byte === undefined ? undefined : (skipped + byte) / WORD;
  };
  const [second, ...rest] = others;
  return rest.reduce(
    (sofar, vector) => shuffle(WORD, (word) => wordOf(vector, word, VECTOR_BYTES) ?? word, sofar, vector),
    shuffle(WORD, (word) => wordOf(first, word, 0) ?? wordOf(second, word, VECTOR_BYTES) ?? word, first, second),
  );
}

/** One point's lane in every lane of a vector. */
export function spreadLane(writer: Writer, value: Value, point: number): Value {
  const bytes = bytesAt(value, point);
  return {
    lane: value.lane,
    parts: [
      writer.keep(
        assemble(
          writer,
          sequence(VECTOR_BYTES, (k) => bytes[k % bytes.length]),
        ),
      ),
    ],
  };
}
