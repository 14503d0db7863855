/**
 * What a program hands to the device layer. Modules compiled ahead of time build these objects, and their shaders call
 * the prelude, so neither ever changes in a way that an old module would notice.
 */
import type { TypedArray } from "../array/dtypes.js";
import type { Int } from "../scalar/math.js";
import type { Strided } from "../array/strided.js";
import type { DeviceStrided } from "./array.js";
import type { Region } from "./transfer.js";

/** How a scalar lies in 32-bit words. A `wide` integer has three. Floats are their bits, and float16 is held as `f32`. */
export type Encoding = "bool" | "i32" | "wide" | "f32" | "f64";

export const WORDS: Readonly<Record<Encoding, number>> = { bool: 1, i32: 1, wide: 3, f32: 1, f64: 2 };

/** A wide integer's magnitude has at most this many bits, so that a sum of two does not wrap around. */
export const WIDE_BITS = 94;

export interface DeviceMask {
  readonly shape: readonly number[];
  /** What shaders read: its bits, and once it is compacted, the number in C order of each true element. */
  region: Region;
  /** How many elements are true. A filter counts them all. */
  count: number;
  /** Present if the host has fetched them. */
  bits?: Int32Array;
}

/** Something that a shader reads. What is on the host is uploaded, and of an array there, all of its storage. */
export type Input =
  DeviceStrided | DeviceMask | Strided | TypedArray | { readonly items: readonly Int[]; readonly encoding: Encoding };

/**
 * Inputs from the last of these bindings on share it. With the ledger and three buffers to write, that makes the
 * eight that every device allows.
 */
export const INPUT_BINDINGS = 4;

/** Words of a shader's uniforms. */
export type Param =
  | { readonly kind: "scalar"; readonly value: Int; readonly encoding: Encoding }
  /** Where an input starts in its binding, in words. */
  | { readonly kind: "base"; readonly input: number }
  /** Three words: how many points a check has on the device, the order of the first, and its fault. */
  | { readonly kind: "check"; readonly stage: number }
  /** 1 if the masks are filters. */
  | { readonly kind: "filtered" };

export interface Shader {
  /** WGSL, to follow the prelude. */
  readonly code: string;
  readonly inputs: readonly Input[];
  readonly params: readonly Param[];
  /** Whether it can report a fault that is not one of the checks. */
  readonly mayFail: boolean;
}
