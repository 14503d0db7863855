/**
 * What a program hands to the device layer. Modules compiled ahead of time build these objects, and their shaders call
 * the prelude, so neither ever changes in a way that an old module would notice.
 */
import type { DType, TypedArray } from "../array/dtypes.js";
import type { Layout } from "../array/layout.js";
import type { Int } from "../scalar/math.js";
import type { Block } from "./block.js";

/** How a scalar lies in 32-bit words. A `wide` integer has three. Floats are their bits, and float16 is held as `f32`. */
export type Encoding = "bool" | "i32" | "wide" | "f32" | "f64";

export const WORDS: Readonly<Record<Encoding, number>> = { bool: 1, i32: 1, wide: 3, f32: 1, f64: 2 };

/** A wide integer's magnitude has at most this many bits, so that a sum of two does not wrap around. */
export const WIDE_BITS = 94;

/**
 * An array as a program holds it while it runs on a device. It is a `Strided`, so that the program can make views of it
 * as on the CPU, but its storage is a block unless it lies on the host.
 */
export interface Placed extends Layout {
  readonly data: Block | TypedArray;
  readonly dtype: DType;
}

export interface DeviceMask {
  readonly shape: readonly number[];
  /** What shaders read: its bits, and once it is counted, the number in C order of each true element. */
  data: Block;
  /** How many elements are true. It is 1 until they are counted. */
  count: number;
}

/** Something that a shader reads. What is on the host is uploaded. */
export type Input = Placed | DeviceMask | TypedArray | { readonly items: readonly Int[]; readonly encoding: Encoding };

/**
 * Every device lets a shader bind eight storage buffers. One is the slot, and the others are for writing and for inputs.
 * The inputs from the last binding on share that one.
 */
export const STORAGE_BINDINGS = 7;

/** A shader that scatters leaves this many bindings to its target and to the passes that order its stores. */
export const SCATTER_BINDINGS = 3;

/** A check that has been left to the device. */
export interface Deferred {
  readonly points: number;
  /** The number by which it reports its fault. */
  readonly fault: number;
}

/** Words of a shader's uniforms. A bare number is an `i32`. */
export type Param =
  | number
  | { readonly kind: "scalar"; readonly value: Int; readonly encoding: Encoding }
  /** Where an input starts in its binding, in words. */
  | { readonly kind: "base"; readonly input: number }
  /** Four words: a check's points, how many a thread takes, the order of the first, and its fault. False has no points. */
  | { readonly kind: "check"; readonly check: Deferred | false; readonly rounds?: number };

export interface Shader {
  /** WGSL, to follow the prelude. */
  readonly code: string;
  readonly inputs: readonly Input[];
  readonly params: readonly Param[];
  /** Whether it can report a fault that is not one of the checks. */
  readonly mayFail?: boolean;
  /** How many rounds of a loop one point takes. */
  readonly rounds?: number;
}

/**
 * What the stores to one position ask of their order. The `last` one wins; or `any` order gives the same; or `roughly`
 * the same, but for the rounding; or they have to come in `strict` order. With `turns`, all the points of one step of the
 * first loop have different positions, and come before those of the next.
 */
export type Order = "last" | "any" | "roughly" | "strict" | "turns";

/**
 * The shader of a kernel that stores to computed positions. Its code has no entry point, but `visit(first, end)`, which
 * does every 64th point of a range. That calls `isWanted(n, at)` before it stores at a position.
 */
export interface Scatter extends Shader {
  /** The rest of the code: how it gets at its target if no two threads share a position, and if they may. */
  readonly plain: string;
  readonly atomic?: string;
  readonly order: Order;
  /** The sizes of its loops. */
  readonly shape: readonly number[];
  /**
   * The loops from the first of these and before the second make its rows, and the others its columns. Two points can
   * have one position only if they are in the same column, and then all of their rows have the same positions.
   */
  readonly rows: readonly [first: number, end: number];
  /** Of the columns. If they overlap, so may any two points. */
  readonly columns?: Layout;
  /** Whether every point stores the same value. */
  readonly isUniform?: boolean;
}
