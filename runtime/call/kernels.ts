/** What a kernel on the CPU is, whether it was generated just now, compiled ahead of time, or is interpreted. */
import type { Operand } from "./operands.js";
import type { ReadOptions } from "./output.js";
import type { Strided } from "../array/strided.js";

/** How an update combines an element with its value. */
export const UPDATE_OPS = ["set", "add", "sub", "mul", "div", "min", "max"] as const;

export type UpdateOp = (typeof UPDATE_OPS)[number];

export type ReadKernel = (source: Strided, operands: readonly Operand[], options?: ReadOptions) => Strided;

/** `value` has the dtype that the kernel was made for. A kernel of version 0.1 may replace items of `operands`. */
export type UpdateKernel = (target: Strided, operands: Operand[], value: Strided, rule?: string) => void;
