/** The default export of a module that was compiled from a program. */
import { IndexingError } from "../errors/error.js";
import { withLine } from "../errors/lines.js";
import { bindOne, takesNumbers, type Declared, type Variants } from "./signature.js";

/** Compiled modules hold these objects, so a field is never renamed or given another meaning. */
export interface CompiledProgram {
  readonly source: string;
  /** By slot. A null is a name of Python's own, which takes no binding. */
  readonly operands: readonly (Declared | null)[];
  readonly kernels: Variants<(source: undefined, operands: unknown[]) => unknown>;
}

export function defineProgram({ source, operands, kernels }: CompiledProgram): (bindings?: unknown) => unknown {
  const scalars = operands.flatMap((own, slot) =>
    own?.dtype && own.shape.length === 0 && takesNumbers(own.dtype) ? slot : [],
  );
  return (bindings) => {
    try {
      const values = operands.map((own) => own && bindOne(source, own, bindings));
      // A number and a tensor promote differently, so neither can stand in for the other.
      const count = scalars.filter((slot) => typeof values[slot] !== "object").length;
      const kernel = count === 0 ? kernels.tensors : count === scalars.length ? kernels.numbers : undefined;
      if (kernel) return kernel(undefined, values);
      const forms = (["numbers", "tensors"] as const).filter((form) => kernels[form]);
      throw new IndexingError("value", `this module takes all its scalars as ${forms.join(", or all as ")}`);
    } catch (error) {
      throw withLine(error, source);
    }
  };
}
