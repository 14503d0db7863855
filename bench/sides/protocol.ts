/** A side is one library in a process of its own, which works only while it is being asked. */
import type { Drawn } from "../drawn/draw.js";

/** What the operands are like. */
export interface Data {
  readonly dtype: string;
  /** The image's dtype. */
  readonly pixels: string;
  readonly indices: string;
  /** The matrix's side. The other arrays grow with its square. */
  readonly side: number;
  /** How much of each mask is true. */
  readonly density: number;
  /** Whether the matrix is a transposed view. */
  readonly transposed: boolean;
}

/** A workload on given operands. */
export interface Job {
  readonly name: string;
  readonly numpy: string;
  readonly isWrite: boolean;
  /** The `.npy` file of each array, the root first. */
  readonly files: Readonly<Record<string, string>>;
  readonly numbers: Readonly<Record<string, number>>;
  readonly transposed: boolean;
  readonly turnMs: number;
  readonly drawn?: Drawn;
  /** Of a statement: the file that NumPy saves its result in, for the sides that may be a few roundings off. */
  readonly reference?: string;
  /** The size of NumPy's result, which the other sides are told. */
  readonly resultBytes?: number;
}

/** What identifies a result: the hash is of its elements' bytes in C order. */
export interface Fingerprint {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly bytes: number;
  readonly sha256: string;
}

export interface FirstCall {
  readonly ms: number;
  readonly fingerprint: Fingerprint;
}

/** Bytes of buffers: all that a call allocated, and what its result keeps alive. */
export interface Memory {
  readonly allocated: number;
  readonly kept: number;
  readonly fingerprint: Fingerprint;
}

export interface Commands {
  /** Loads fresh operands and makes one call. Null if the library cannot do the job. */
  prepare(job: Job): FirstCall | null;
  /** One turn of the prepared job: the mean milliseconds of a call. */
  turn(): number;
  /** Python and Chromium only. */
  version(): string;
  /** NumPy only: saves those of the names that are arrays, and gives their files. `own` has recipes in place of the usual ones. */
  draw(folder: string, data: Data, names: string[], own?: Drawn["arrays"]): Job["files"];
  /** ndidx in Node only. */
  weigh(job: Job): Memory;
}

export interface Side {
  readonly name: string;
  ask<Name extends keyof Commands>(
    name: Name,
    ...args: Parameters<Commands[Name]>
  ): Promise<ReturnType<Commands[Name]>>;
  close(): void | Promise<void>;
}
