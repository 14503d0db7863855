/** The default exports of modules that were compiled for WGSL. */
import { outsideScopes, unlent } from "../array/rooms.js";
import { contentOf } from "../array/wrap.js";
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../call/options.js";
import type { ReadOptions } from "../call/output.js";
import type { Task } from "../call/task.js";
import { toValue } from "../call/values.js";
import { IndexingError } from "../errors/error.js";
import { arrayLike, BLOCK, DeviceStrided } from "../gpu/array.js";
import { throwFirst, type Device } from "../gpu/device.js";
import type { MakeResult } from "../gpu/launcher.js";
import {
  admitted,
  placeInProgram,
  readOnDevice,
  runCall,
  updateOnDevice,
  type DeviceKernel,
  type DeviceOperand,
} from "../gpu/run.js";
import type { CompiledUpdate } from "./host.js";
import { bindProgram, type CompiledProgram } from "./program.js";
import { bind, type Compiled } from "./signature.js";

function onDevice(value: unknown): DeviceStrided | undefined {
  return value instanceof DeviceStrided ? (value as DeviceStrided) : undefined;
}

function notOnDevice(subject: string): IndexingError {
  const summary = `${subject} is on the host, but the module was compiled for WGSL`;
  return new IndexingError("value", summary, undefined, "upload it first");
}

function bindOnDevice<Kernel>(
  module: Compiled<Kernel>,
  bindings: unknown,
  options?: UpdateOptions,
): [Kernel, DeviceStrided, DeviceOperand[]] {
  const [kernel, source, operands] = outsideScopes(() => bind(module, unlent(bindings), options, onDevice));
  if (source instanceof DeviceStrided) return [kernel, source, operands];
  throw notOnDevice(module.operands[0].name);
}

/** Runs a task that reads `operands`. Its results are of the class of the first that is on a device, and lie there. */
async function run<Result>(
  operands: readonly unknown[],
  task: (make: MakeResult, device: Device) => Task<Result>,
): Promise<Result> {
  const arrays = operands.flatMap((operand) => onDevice(operand) ?? []);
  if (arrays.length === 0) throw notOnDevice("every binding");
  const [blocks, results] = [arrays.map((array) => array[BLOCK]), [] as DeviceStrided[]];
  const make: MakeResult = (...parts) => results[results.push(arrayLike(arrays[0], ...parts)) - 1];
  const [{ device }] = blocks;
  try {
    return await device.run(task(make, device)).finally(() => throwFirst(blocks.map(({ verdict }) => verdict)));
  } catch (error) {
    for (const result of results) result.dispose();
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
    return run([source, ...operands], (make) => readOnDevice(program, source, operands, make, kept));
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
    return run([source, value, ...operands], function* (make): Task<DeviceStrided> {
      const target = module.copy ? yield* readOnDevice(module.copy, source, [], make) : source;
      target[BLOCK].isUnfinished = target !== source;
      yield* updateOnDevice(program, target, operands, { value, deterministic: options?.deterministic });
      target[BLOCK].isUnfinished = false;
      return target;
    });
  };
}

export function defineShaderProgram(module: CompiledProgram<DeviceKernel>): (bindings: unknown) => Promise<unknown> {
  return async (bindings) => {
    try {
      const [program, values] = outsideScopes(() => bindProgram(module, unlent(bindings), onDevice));
      const given = module.operands.map((own) => own && (bindings as Record<string, unknown>)[own.name]);
      return await run(values, (make, device) =>
        runCall(device, make, (launcher) => {
          const operands = values.map((value, slot) => admitted(launcher, value, given[slot]));
          return program(undefined, operands, launcher);
        }),
      );
    } catch (error) {
      throw placeInProgram(error, module.source);
    }
  };
}
