/**
 * What the WGSL target hands to the device layer. Modules compiled ahead of time hold these objects, and their shaders
 * call the prelude, so neither ever changes in a way that an old module would notice.
 */
import type { DType } from "../dtypes.js";
import type { CheckFormulas, Formula } from "../evaluate/formula.js";
import type { UpdateOp } from "../loops/types.js";

/** How a scalar lies in 32-bit words. A `wide` integer has three. Floats are their bits, and float16 is held as `f32`. */
export type Encoding = "bool" | "i32" | "wide" | "f32" | "f64";

export const WORDS: Readonly<Record<Encoding, number>> = { bool: 1, i32: 1, wide: 3, f32: 1, f64: 2 };

/** A wide integer's magnitude has at most this many bits, so that a sum of two does not wrap around. */
export const WIDE_BITS = 94;

/** Something that a shader reads. A mask is the flat indices of its true elements; as a filter, it is its bits. */
export type Input =
  | { readonly kind: "operand"; readonly slot: number }
  | { readonly kind: "list"; readonly items: readonly Formula[]; readonly encoding: Encoding }
  | { readonly kind: "mask"; readonly id: number };

/**
 * Inputs from the last of these bindings on share it. With the ledger and three buffers to write, that makes the
 * eight that every device allows.
 */
export const INPUT_BINDINGS = 4;

/** Words of a shader's uniforms. */
export type Param =
  | { readonly kind: "scalar"; readonly formula: Formula; readonly encoding: Encoding }
  /** Where an input starts in its binding, in words. */
  | { readonly kind: "base"; readonly input: number }
  /** Three words: how many elements the check has on the device, the order of the first, and its fault. */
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

export interface DeviceCheck extends CheckFormulas {
  readonly kind: "check";
  /** If present, the check runs on the host only where these operands are all there. */
  readonly slots?: readonly number[];
  /** Whether it needs a mask's elements, and so always runs on the device. */
  readonly onDevice?: boolean;
}

export interface DeviceMask {
  readonly kind: "mask";
  readonly id: number;
  readonly shape: readonly Formula[];
  readonly shader: Shader;
  /** Whether a size depends on where its true elements are. */
  readonly isDownloaded: boolean;
}

export interface DeviceProgram {
  readonly source: string;
  /** The operands whose elements decide a size. */
  readonly downloads: readonly number[];
  readonly stages: readonly (DeviceCheck | DeviceMask)[];
  readonly dtype: DType;
  readonly shape: readonly Formula[];
}

/** The slot after the operands holds the `fill` option. */
export interface DeviceRead extends DeviceProgram {
  readonly view?: { readonly strides: readonly Formula[]; readonly offset: Formula; readonly inside?: Formula };
  /** Absent if the result is always a view. */
  readonly shader?: Shader;
}

/** The slot after the operands holds the value, with the selection's shape. */
export interface DeviceUpdate extends DeviceProgram {
  readonly op: UpdateOp;
  readonly shader: Shader;
  /** Whether an element can be selected twice, even if the target's own elements are distinct. */
  readonly mayRepeat: boolean;
  /** Present if each mask only says which elements are written: the axes of the selection that masks make. */
  readonly maskedAxes?: readonly number[];
}
