/** The default exports of modules that were compiled for JavaScript. */
import type { DType } from "../array/dtypes.js";
import type { ReadKernel, UpdateKernel, UpdateOp } from "../call/kernels.js";
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../call/options.js";
import { deliver, READ_OPTIONS, type ReadOptions } from "../call/output.js";
import { copyOf, Strided } from "../array/strided.js";
import { toValue } from "../call/values.js";
import { bind, type Compiled } from "./signature.js";

export interface CompiledUpdate<Kernel> extends Compiled<Kernel> {
  readonly op: UpdateOp;
  readonly inPlace: boolean;
  /** The dtype that the kernels compute in, and take their value in, if that is not the target's. */
  readonly valueDType?: DType;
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
    kernel(target, operands, toValue(module.op, module.valueDType ?? source.dtype, value));
    return target;
  };
}
