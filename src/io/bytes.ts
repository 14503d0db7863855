/** Bytes in pieces, and how a format is read without knowing where they come from. */
import { allocate } from "../../runtime/array/allocate.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { outsideScopes } from "../../runtime/array/rooms.js";
import { badFile } from "./errors.js";

/**
 * A reader yields each buffer that it wants filled with the next bytes, and is told how many it got: fewer only at
 * the end of the input. So one reader serves memory at once, and files and pipes asynchronously.
 */
export type Reading<T> = Generator<Uint8Array, T, number>;

/** The most bytes in one buffer. Node reads and writes less than 2 GiB at a time. */
export const PIECE_BYTES = 1 << 24;

const RUN_BYTES = 1 << 16;

/** Runs a reader on bytes in memory. */
export function readBytes<T>(reading: Reading<T>, bytes: Uint8Array): T {
  let step = reading.next();
  for (let at = 0; !step.done;) {
    const piece = bytes.subarray(at, (at += step.value.length));
    step.value.set(piece);
    step = reading.next(piece.length);
  }
  return step.value;
}

/** As `Reading`, for a format that is not read from start to end. Each buffer is filled whole, from its position. */
export type Seeking<T> = Generator<{ readonly buffer: Uint8Array; readonly position: number }, T, void>;

export function* bytesAt(position: number, length: number): Seeking<Uint8Array> {
  const buffer = new Uint8Array(length);
  yield { buffer, position };
  return buffer;
}

/** A reader that needs no bytes. */
export function* known<T>(value: T): Seeking<T> {
  yield* [];
  return value;
}

/** Runs a reader on the bytes from `position` on, which the file has to hold. */
export function* readFrom<T>(position: number, reading: Reading<T>): Seeking<T> {
  let step = reading.next();
  while (!step.done) {
    const buffer = step.value;
    yield { buffer, position };
    position += buffer.length;
    step = reading.next(buffer.length);
  }
  return step.value;
}

export function cutShort(): IndexingError {
  return badFile("the file is cut short");
}

/** Runs a seeking reader on bytes in memory. */
export function seekBytes<T>(seeking: Seeking<T>, bytes: Uint8Array): T {
  let step = seeking.next();
  while (!step.done) {
    const { buffer, position } = step.value;
    const piece = bytes.subarray(position, position + buffer.length);
    buffer.set(piece);
    step = piece.length < buffer.length ? seeking.throw(cutShort()) : seeking.next();
  }
  return step.value;
}

/** The memory of a TypedArray, in pieces. */
export function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
  }
}

export function totalOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** The bytes fill a buffer of their own. */
export function joinPieces(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = outsideScopes(() => allocate("uint8", totalOf(pieces)));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes as Uint8Array<ArrayBuffer>;
}

/** The same bytes with runs of small pieces joined, as each piece costs a system call. */
export function* coalesce(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  let run: Uint8Array[] = [];
  let bytes = 0;
  for (const piece of pieces) {
    if (bytes + piece.length > RUN_BYTES && run.length > 0) {
      yield joinPieces(run);
      [run, bytes] = [[], 0];
    }
    if (piece.length > RUN_BYTES) yield piece;
    else {
      run.push(piece);
      bytes += piece.length;
    }
  }
  if (run.length > 0) yield joinPieces(run);
}

/** The bytes of a buffer, or of any view of one, from whichever realm. */
export function asBytes(source: unknown): Uint8Array {
  const isView = ArrayBuffer.isView(source);
  if (!isView && !/^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(source))) {
    throw new IndexingError(
      "value",
      `expected a file's bytes, as a Uint8Array or an ArrayBuffer, but got ${describeValue(source)}`,
    );
  }
  try {
    return isView
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source as ArrayBuffer);
  } catch {
    throw new IndexingError("value", "the buffer was detached, or is longer than a Uint8Array can be");
  }
}
