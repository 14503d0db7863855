/** Runs an index on the CPU, through generated JavaScript. */
import { toOperand, type Operand } from "../../runtime/operands.js";
import { boundsOf, checkOptions } from "../../runtime/options.js";
import { deliver, READ_OPTIONS, type ReadOptions } from "../../runtime/output.js";
import { checkReach, type Strided } from "../../runtime/strided.js";
import * as support from "../../runtime/support.js";
import { readKernel } from "../codegen/js/read.js";
import type { KernelText } from "../codegen/js/writer.js";
import { programOf } from "../lower/lower.js";
import type { Job, Site } from "./site.js";

type ReadKernel = (source: Strided, operands: readonly Operand[], options?: ReadOptions) => Strided;

function link<Kernel>({ code, imports }: KernelText, Result: typeof Strided): Kernel {
  // The parentheses have the engine compile the function now, instead of scanning it now and compiling it next.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- a user's text is only ever a string literal in it
  const make = new Function(...imports, `"use strict"; return (${code});`) as (...values: unknown[]) => Kernel;
  return make(...imports.map((name) => (name === "Strided" ? Result : support[name])));
}

/** Turns the values of a call into operands, in place. */
export function toOperands({ places }: Site, values: unknown[]): Operand[] {
  for (let slot = 0; slot < values.length; slot++) values[slot] = toOperand(values[slot], places[slot]);
  return values as Operand[];
}

export class Cpu {
  readonly #read: Job<ReadKernel>;

  /** Results are instances of `Result`. */
  constructor(Result: typeof Strided) {
    this.#read = { compile: (plan): ReadKernel => link(readKernel(programOf(plan)), Result) };
  }

  read(site: Site, source: Strided, values: unknown[], options?: ReadOptions): Strided {
    checkOptions(options, READ_OPTIONS);
    checkReach(source);
    const operands = toOperands(site, values);
    const result = site.kernel(this.#read, boundsOf(options), source, operands)(source, operands, options);
    return options?.out === undefined ? result : deliver(result, options.out);
  }
}
