/** What a kernel on the CPU is, whether it was generated just now, compiled ahead of time, or is ready-made. */
import type { Operand } from "./operands.js";
import type { ReadOptions } from "./output.js";
import type { Strided } from "./strided.js";

export type ReadKernel = (source: Strided, operands: readonly Operand[], options?: ReadOptions) => Strided;

/** `value` has the target's dtype. The kernel may replace items of `operands`. */
export type UpdateKernel = (target: Strided, operands: Operand[], value: Strided, rule?: string) => void;
