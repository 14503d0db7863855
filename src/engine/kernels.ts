/** From a lowered program to a function for the CPU: generated code where the host allows it, and else the interpreter. */
import { IndexingError } from "../../runtime/errors/error.js";
import { settings } from "../../runtime/call/settings.js";
import { Strided } from "../../runtime/array/strided.js";
import * as support from "../../runtime/support.js";
import { interpret } from "../codegen/interpreter/run.js";
import { printFunction } from "../codegen/js/print.js";
import type { KernelText } from "../codegen/js/writer.js";
import { withLaunches } from "../codegen/wasm/launches.js";
import type { Program } from "../ir/program.js";
import type { Slot } from "../ir/term.js";
import { optimize, optimizeTile } from "../passes/index.js";
import type { Compilers } from "./excerpt.js";
import { withOffers } from "./offers.js";

/** Set by the first attempt that the host refuses. There is no second one. */
let isForbidden = false;

const COMPILERS: Compilers = {
  plain: (program) => runnable(optimize(program), Strided),
  offering: (program) => cpuKernel(program, Strided),
};

/** The program as it is run on the CPU. */
export function forCpu(program: Program, paged?: readonly Slot[]): Program {
  return optimize(program, { paged, offload: (own) => withOffers(own, COMPILERS, paged) });
}

/** The same with the launches of WebAssembly written out, as a module and a reader need it. */
export function forPrinting(program: Program): Program {
  return optimize(program, { offload: (own) => withLaunches(own, optimizeTile) });
}

function unlessTooLarge(program: Program): KernelText | undefined {
  try {
    return printFunction(program, "kernel");
  } catch (error) {
    if (error instanceof IndexingError && error.code === "limit") return undefined;
    throw error;
  }
}

function generate<Kernel>(program: Program, Result: typeof Strided): Kernel | undefined {
  const text = isForbidden || !settings.eval ? undefined : unlessTooLarge(program);
  if (!text) return undefined;
  const { code, imports, objects } = text;
  let make: (...values: unknown[]) => Kernel;
  try {
    // The parentheses have the engine compile the function now, instead of scanning it now and compiling it next.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- a user's text is only ever a string literal in it
    make = new Function(...imports, ...objects.keys(), `"use strict"; return (${code});`) as typeof make;
  } catch (error) {
    // Hosts refuse with errors of several classes. This one would be a fault of ours.
    if (error instanceof SyntaxError) throw error;
    // A RangeError says that the stack was too short this once.
    isForbidden = !(error instanceof RangeError);
    return undefined;
  }
  return make(
    ...imports.map((name) => (name === "Strided" ? Result : support[name as keyof typeof support])),
    ...objects.values(),
  );
}

function runnable<Kernel>(program: Program, Result: typeof Strided): Kernel {
  const run = interpret(program, Result);
  return (
    generate<Kernel>(program, Result) ??
    (((...args: Parameters<typeof run>): unknown => run(...args).next().value) as Kernel)
  );
}

/** The arrays that the kernel gives are instances of `Result`. */
export function cpuKernel<Kernel>(lowered: Program, Result: typeof Strided): Kernel {
  return runnable(forCpu(lowered), Result);
}
