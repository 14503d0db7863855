/** The default exports of modules that were compiled for WGSL. */
import { IndexingError } from "../errors/error.js";
import { BLOCK, DeviceStrided } from "../gpu/array.js";
import type { DeviceOperand } from "../gpu/call.js";
import { throwFirst } from "../gpu/device.js";
import { readOnDevice, updateOnDevice, type DeviceKernel } from "../gpu/launcher.js";
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../call/options.js";
import type { ReadOptions } from "../call/output.js";
import type { Task } from "../call/task.js";
import { toValue } from "../call/values.js";
import { contentOf } from "../array/wrap.js";
import type { CompiledUpdate } from "./host.js";
import { bind, type Compiled } from "./signature.js";
import { outsideScopes, unlent } from "../array/rooms.js";

function onDevice(value: unknown): DeviceStrided | undefined {
  return value instanceof DeviceStrided ? (value as DeviceStrided) : undefined;
}

function bindOnDevice<Kernel>(
  module: Compiled<Kernel>,
  bindings: unknown,
  options?: UpdateOptions,
): [Kernel, DeviceStrided, DeviceOperand[]] {
  const [kernel, source, operands] = outsideScopes(() => bind(module, unlent(bindings), options, onDevice));
  if (source instanceof DeviceStrided) return [kernel, source, operands];
  throw new IndexingError(
    "value",
    `${module.operands[0].name} is on the host, but the module was compiled for WGSL`,
    undefined,
    "upload it first",
  );
}

/** Runs a task that reads `arrays`, the first of which is on the device. It calls `made` with a new result. */
async function run(
  arrays: readonly unknown[],
  task: (made: (array: DeviceStrided) => DeviceStrided) => Task<DeviceStrided>,
): Promise<DeviceStrided> {
  const blocks = arrays.flatMap((array) => onDevice(array)?.[BLOCK] ?? []);
  if (blocks.some(({ device }) => device !== blocks[0].device))
    throw new IndexingError("value", "the tensors of one call are on different GPU devices");
  let result: DeviceStrided | undefined;
  try {
    return await blocks[0].device
      .run(task((array) => (result = array)))
      .finally(() => throwFirst(blocks.map(({ verdict }) => verdict)));
  } catch (error) {
    result?.dispose();
    throw error;
  }
}

export function defineShaderRead(
  module: Compiled<DeviceKernel>,
): (bindings: unknown, options?: Omit<ReadOptions, "out">) => Promise<DeviceStrided> {
  return async (bindings, options) => {
    checkOptions(options, ["bounds", "fill"]);
    const [program, source, operands] = bindOnDevice(module, bindings, options);
    const kept = unlent(options);
    return run([source, ...operands], function* (made): Task<DeviceStrided> {
      return made(yield* readOnDevice(program, source, operands, kept));
    });
  };
}

/** `copy` is the read that makes the new tensor, unless the write is in place. */
export function defineShaderUpdate(
  module: CompiledUpdate<DeviceKernel> & { readonly copy?: DeviceKernel },
): (bindings: unknown, value: unknown, options?: UpdateOptions) => Promise<DeviceStrided> {
  return async (bindings, given, options) => {
    checkOptions(options, UPDATE_OPTIONS);
    const [program, source, operands] = bindOnDevice(module, bindings, options);
    const { valueDType = source.dtype } = module;
    const value = onDevice(contentOf(given)) ?? outsideScopes(() => toValue(module.op, valueDType, unlent(given)));
    if (value.dtype !== valueDType) {
      throw new IndexingError("value", `the value is ${value.dtype}, but the module was compiled for ${source.dtype}`);
    }
    return run([source, value, ...operands], function* (made): Task<DeviceStrided> {
      const target = module.copy ? made(yield* readOnDevice(module.copy, source, [])) : source;
      target[BLOCK].isUnfinished = target !== source;
      yield* updateOnDevice(program, target, operands, { value, deterministic: options?.deterministic });
      target[BLOCK].isUnfinished = false;
      return target;
    });
  };
}
