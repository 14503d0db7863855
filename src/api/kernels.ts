/** Makes kernels for the CPU: generated code where the host allows it, and else ready-made loops. */
import { IndexingError } from "../../runtime/errors.js";
import type { ReadKernel, UpdateKernel } from "../../runtime/kernels.js";
import type { UpdateOp } from "../../runtime/loops/types.js";
import { settings } from "../../runtime/settings.js";
import { Strided } from "../../runtime/strided.js";
import * as support from "../../runtime/support.js";
import { readKernel } from "../codegen/js/read.js";
import { updateKernel } from "../codegen/js/update.js";
import type { KernelText } from "../codegen/js/writer.js";
import { readyRead } from "../codegen/ready/read.js";
import { readyUpdate } from "../codegen/ready/update.js";
import type { Program } from "../lower/program.js";

/** Set by the first attempt that the host refuses. There is no second one. */
let isForbidden = false;

function unlessTooLarge(write: () => KernelText): KernelText | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof IndexingError && error.code === "limit") return undefined;
    throw error;
  }
}

function generate<Kernel>(write: () => KernelText, Result: typeof Strided): Kernel | undefined {
  if (isForbidden || !settings.eval) return undefined;
  const text = unlessTooLarge(write);
  if (!text) return undefined;
  const { code, imports } = text;
  let make: (...values: unknown[]) => Kernel;
  try {
    // The parentheses have the engine compile the function now, instead of scanning it now and compiling it next.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- a user's text is only ever a string literal in it
    make = new Function(...imports, `"use strict"; return (${code});`) as typeof make;
  } catch (error) {
    // Hosts refuse with errors of several classes. This one would be a fault of ours.
    if (error instanceof SyntaxError) throw error;
    // A RangeError says that the stack was too short this once.
    isForbidden = !(error instanceof RangeError);
    return undefined;
  }
  return make(...imports.map((name) => (name === "Strided" ? Result : support[name])));
}

/** Results are instances of `Result`. */
export function makeRead(program: Program, Result: typeof Strided): ReadKernel {
  return generate<ReadKernel>(() => readKernel(program), Result) ?? readyRead(program, Result);
}

export function makeUpdate(program: Program, op: UpdateOp): UpdateKernel {
  return generate<UpdateKernel>(() => updateKernel(program, op), Strided) ?? readyUpdate(program, op);
}
