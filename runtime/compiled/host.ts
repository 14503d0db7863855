/** The default exports of modules that were compiled for JavaScript. */
import type { ReadKernel, UpdateKernel } from "../kernels.js";
import type { UpdateOp } from "../loops/types.js";
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../options.js";
import { deliver, READ_OPTIONS, type ReadOptions } from "../output.js";
import { copyOf, Strided } from "../strided.js";
import { toValue } from "../values.js";
import { bind, type Compiled } from "./signature.js";

export interface CompiledUpdate<Kernel> extends Compiled<Kernel> {
  readonly op: UpdateOp;
  readonly inPlace: boolean;
}

export function defineRead(module: Compiled<ReadKernel>): (bindings: unknown, options?: ReadOptions) => Strided {
  return (bindings, options) => {
    checkOptions(options, READ_OPTIONS);
    const [kernel, source, operands] = bind(module, bindings, options);
    const result = kernel(source, operands, options);
    return options?.out === undefined ? result : deliver(result, options.out);
  };
}

export function defineUpdate(
  module: CompiledUpdate<UpdateKernel>,
): (bindings: unknown, value: unknown, options?: UpdateOptions) => Strided {
  return (bindings, value, options) => {
    checkOptions(options, UPDATE_OPTIONS);
    const [kernel, source, operands] = bind(module, bindings, options);
    const target = module.inPlace ? source : new Strided(copyOf(source), source.dtype, source.shape.slice());
    kernel(target, operands, toValue(module.op, source.dtype, value));
    return target;
  };
}
