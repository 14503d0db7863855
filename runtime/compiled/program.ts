/** The default export of a module that was compiled from a program. */
import type { View } from "../array/layout.js";
import { IndexingError } from "../errors/error.js";
import { withLine } from "../errors/lines.js";
import { bindOne, takesNumbers, type Declared, type Foreign, type Variants } from "./signature.js";

/** Compiled modules hold these objects, so a field is never renamed or given another meaning. */
export interface CompiledProgram<Kernel> {
  readonly source: string;
  /** By slot. A null is a name of Python's own, which takes no binding. */
  readonly operands: readonly (Declared | null)[];
  readonly kernels: Variants<Kernel>;
}

/** The kernel for a call, and its operands. */
export function bindProgram<Kernel>(
  { source, operands, kernels }: CompiledProgram<Kernel>,
  bindings: unknown,
  foreign?: Foreign<Pick<View, "dtype" | "shape">>,
): [Kernel, unknown[]] {
  const values = operands.map((own) => own && bindOne(source, own, bindings, foreign));
  const scalars = values.filter((_, slot) => {
    const own = operands[slot];
    return own?.dtype && own.shape.length === 0 && takesNumbers(own.dtype);
  });
  // A number and a tensor promote differently, so neither can stand in for the other.
  const count = scalars.filter((value) => typeof value !== "object").length;
  const kernel = count === 0 ? kernels.tensors : count === scalars.length ? kernels.numbers : undefined;
  if (kernel) return [kernel, values];
  const forms = (["numbers", "tensors"] as const).filter((form) => kernels[form]);
  throw new IndexingError("value", `this module takes all its scalars as ${forms.join(", or all as ")}`);
}

export function defineProgram(
  module: CompiledProgram<(source: undefined, operands: unknown[]) => unknown>,
): (bindings?: unknown) => unknown {
  return (bindings) => {
    try {
      const [kernel, values] = bindProgram(module, bindings);
      return kernel(undefined, values);
    } catch (error) {
      throw withLine(error, module.source);
    }
  };
}
