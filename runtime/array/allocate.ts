/** Storage for results and temporaries. What the host refuses becomes a `limit` error. */
import { DTYPES, type DType, type Storage } from "./dtypes.js";
import { IndexingError } from "../errors/error.js";
import { room } from "./rooms.js";

/** A longer plain array is stored as a dictionary, and running out of heap for one ends the process. */
const MAX_OBJECTS = 2 ** 25;

/** From this size on, not zeroing memory saves more than going through Node's `Buffer` costs. */
const UNZEROED_BYTES = 1 << 14;

interface Host {
  Buffer?: { allocUnsafeSlow?(bytes: number): Uint8Array };
}

function tooLarge(dtype: DType, size: number): IndexingError {
  return new IndexingError("limit", `${size} elements of ${dtype} are more than this host can allocate`);
}

/** `size` elements, all zero. */
export function allocateZeros<D extends DType>(dtype: D, size: number): Storage<D> {
  if (room) return room.allocate(dtype, size, true) as Storage<D>;
  const { Storage, lanes } = DTYPES[dtype];
  if (dtype === "object" && size > MAX_OBJECTS) throw tooLarge(dtype, size);
  try {
    return (dtype === "object" ? new Array<unknown>(size).fill(0) : new Storage(size * lanes)) as Storage<D>;
  } catch {
    throw tooLarge(dtype, size);
  }
}

/**
 * Results die in batches, at a garbage collection, and glibc returns their pages to the system, so that the next
 * result spends most of its time in page faults. It keeps up to twice the largest block that it has seen freed, if that
 * is under 32 MB (`M_MMAP_THRESHOLD` in mallopt(3)). So one such block is dropped, untouched, before the first large result.
 */
const LARGE_BYTES = 1 << 17;
const PRIMER_BYTES = 2 ** 25 - 2 ** 16;
let primed = false;

function unzeroed(bytes: number): Uint8Array | undefined {
  if (bytes >= LARGE_BYTES && !primed) {
    primed = true;
    unzeroed(PRIMER_BYTES);
  }
  return (globalThis as Host).Buffer?.allocUnsafeSlow?.(bytes);
}

/** `size` elements with any content: the caller writes every one. */
export function allocate<D extends DType>(dtype: D, size: number): Storage<D> {
  if (room) return room.allocate(dtype, size) as Storage<D>;
  const { Storage, bytes } = DTYPES[dtype];
  if (size * bytes < UNZEROED_BYTES || dtype === "object") return allocateZeros(dtype, size);
  try {
    const block = unzeroed(size * bytes);
    if (block) return new Storage(block.buffer) as Storage<D>;
  } catch {
    // A Buffer's limit is in bytes and a TypedArray's in elements, so the latter may still do.
  }
  return allocateZeros(dtype, size);
}

/** Distances between positions in one storage. */
export type Offsets = Int32Array | Float64Array;

/** Room for `size` offsets, each less than `bound` away from 0. */
export function allocateOffsets(size: number, bound: number): Offsets {
  return allocate(bound <= 2 ** 31 ? "int32" : "float64", size);
}
