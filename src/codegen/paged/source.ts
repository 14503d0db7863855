/** An array that is not in memory, and is read in rectangular blocks of one shape. */
import type { DType, Storage } from "../../../runtime/array/dtypes.js";

export interface BlockSource {
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly blockShape: readonly number[];
  /** The strides within a block, even one at the array's edge. Blocks are requested in the same order of axes. */
  readonly blockStrides: readonly number[];
  /** How many reads may be pending at once. */
  readonly concurrency: number;
  /** `block` is the block's number on each axis. The caller never writes to the storage. */
  read(block: number[], signal: AbortSignal): Promise<Storage>;
}

export function isBlockSource(value: unknown): value is BlockSource {
  return typeof value === "object" && value !== null && "blockShape" in value;
}

/** Counts chunks. `total` grows when a part of the index has been read and decides what else is needed. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}

export interface Watch {
  /** Stops the work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each chunk. */
  readonly onProgress?: (progress: Progress) => void;
}
