/** The CPU as the target of a program. */
import type { Strided } from "../../runtime/array/strided.js";
import { boundOf } from "./bound.js";
import { cpuKernel } from "./kernels.js";
import type { Run, Target } from "./script.js";
import type { Segment } from "./segments.js";

/** The text is an argument, since a long program may have thousands of segments, and each would hold a copy. */
type Kernel = (source: undefined, operands: unknown[], sourceText: string) => unknown;

/** It is made out here, so that it keeps no lowering alive. */
function running(kernel: Kernel, text: string, finish?: Segment["keep"]): Run<void> {
  if (!finish) return (slots) => kernel(undefined, slots, text);
  return (slots) => finish(kernel(undefined, slots, text), slots);
}

/** The arrays that the program gives are instances of `Result`. */
export function cpuTarget(Result: typeof Strided): Target<void> {
  return {
    bind: boundOf,
    compile: (program, _, finish) =>
      running(cpuKernel({ ...program, parameters: ["sourceText"] }, Result), program.source, finish),
  };
}
