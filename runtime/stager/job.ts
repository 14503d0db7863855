/**
 * What the stager is told of a kernel or a check. Modules compiled ahead of time hold these objects, so a field is
 * never renamed or given another meaning.
 *
 * A job has axes: its loops, then the count of a mask's true elements if it walks one, then the loops of its
 * reductions, and last each axis of an array that it looks indices up on.
 */
import type { TypedArray } from "../array/dtypes.js";

/** A position that is linear in the axes, and the storage that it is in. One with no storage is used as a number. */
export type Access = readonly [data: TypedArray | undefined, offset: number, ...strides: number[]];

/** The width of an element of a mask, in bytes. */
export const BIT = 1 / 8;

/**
 * What a kernel is specialised on: the size of each axis, and then each access's stride on each axis. A number is
 * exact, null is anything, and `SHORT` is a size below `LONG_FROM`.
 */
export type Layout = readonly (number | null)[];

export const SHORT = -1;
export const LONG_FROM = 32;

/** Sizes and strides up to these are constants of a layout. */
export const SMALL_SIZE = 8;
export const SMALL_STRIDE = 16;

export interface Job {
  /** For each access, the bytes of an element, or 0 if it has no storage. */
  readonly widths: readonly number[];
  /** For each scalar, how the kernel takes it: `f` as a float64, `l` as an int64, `i` as an int32 if it is one. */
  readonly scalars: string;
  readonly loops: number;
  /** How many of the first loops go over a mask. The rest of the kernel runs for its true elements only. */
  readonly masked?: number;
  /** If the first reduction can be cut into pieces: what their lengths have to be a multiple of. */
  readonly piece?: number;
  /** Whether the first access is set at each point, combined with what it holds, or stored to at some of its elements. */
  readonly store?: "set" | "update" | "some";
  /** `loops`: the loops must not be reordered. `points`: several may store to one place, and those must stay in order. */
  readonly order?: "loops" | "points";
  /** Each of these accesses is followed by one into an `Int32Array`, whose entry is added to its position. */
  readonly listed?: readonly number[];
  /** If the nest is offered again with a list of its rows, should this job be declined: the accesses that are then listed. */
  readonly listable?: readonly number[];
  /** Whether the kernel only copies the elements of an access, and then which. */
  readonly copies?: number;
  /** About how many nanoseconds a point takes in JavaScript. */
  readonly weight: number;
  /** Gives the WebAssembly for a layout, if there is any. */
  readonly compile?: (layout: Layout) => Uint8Array | undefined;
  /** Without `compile`: WebAssembly in hex, each for all the layouts that match. The first that does is taken. */
  readonly variants?: readonly (readonly [Layout, string])[];
}

/**
 * A kernel finds its parameters at the address that it is given: the scalars, and then 32-bit words. These are where
 * the totals of a reduction are kept between its pieces (0 if it is not cut), whether they are there yet, the size of each axis, and for each
 * access its offset and its strides. This gives the number of the first word of each part.
 */
export function wordsOfJob(
  job: Job,
  axes: number,
): Record<"totals" | "isResumed" | "sizes" | "accesses" | "end", number> {
  const totals = 2 * job.scalars.length;
  const accesses = totals + 2 + axes;
  return { totals, isResumed: totals + 1, sizes: totals + 2, accesses, end: accesses + job.widths.length * (axes + 1) };
}

/** The most bytes that a kernel keeps for a point between the pieces of a reduction. */
export const TOTALS_BYTES = 64;
