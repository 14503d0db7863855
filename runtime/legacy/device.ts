/** An old module for WGSL describes its stages as data. Here that becomes a program that calls the launcher. */
import { defineShaderRead, defineShaderUpdate } from "../compiled/device.js";
import type { CompiledUpdate } from "../compiled/host.js";
import type { Compiled, Variants } from "../compiled/signature.js";
import type { DType } from "../array/dtypes.js";
import type { DeviceStrided } from "../gpu/array.js";
import type { DeviceKernel, Launcher } from "../gpu/launcher.js";
import type { Encoding, Input, Param, Shader } from "../gpu/program.js";
import { orderOf } from "../gpu/scatter.js";
import type { UpdateOp } from "../call/kernels.js";
import { fillOf } from "../call/output.js";
import type { Task } from "../call/task.js";
import { Formulas, type CheckFormulas, type Formula } from "./formulas.js";

interface OldShader extends Pick<Shader, "code" | "mayFail"> {
  readonly inputs: readonly (
    | { readonly kind: "operand"; readonly slot: number }
    | { readonly kind: "list"; readonly items: readonly Formula[]; readonly encoding: Encoding }
    | { readonly kind: "mask"; readonly id: number }
  )[];
  readonly params: readonly (
    | Exclude<Param, { kind: "scalar" }>
    | { readonly kind: "scalar"; readonly formula: Formula; readonly encoding: Encoding }
  )[];
}

/** A check with `slots` runs on the host only if these operands are all there, and one that is `onDevice` never does. */
type OldStage =
  | (CheckFormulas & { readonly kind: "check"; readonly slots?: readonly number[]; readonly onDevice?: boolean })
  | {
      readonly kind: "mask";
      readonly id: number;
      readonly shape: readonly Formula[];
      readonly shader: OldShader;
      readonly isDownloaded: boolean;
    };

/** The slot after the operands holds the option `fill`, or the value of a write. */
interface OldProgram {
  readonly source: string;
  /** The operands whose elements decide a size. */
  readonly downloads: readonly number[];
  readonly stages: readonly OldStage[];
  readonly dtype: DType;
  readonly shape: readonly Formula[];
  readonly shader: OldShader;
}

interface OldRead extends OldProgram {
  readonly view?: { readonly strides: readonly Formula[]; readonly offset: Formula; readonly inside?: Formula };
}

interface OldUpdate extends OldProgram {
  readonly op: UpdateOp;
  readonly mayRepeat: boolean;
  /** Present if the masks may be filters: the axes of the selection that they make. */
  readonly maskedAxes?: readonly number[];
}

const OPERATORS = { add: "+", sub: "-", mul: "*", div: "/", min: "min", max: "max" };

function shaderOf({ inputs, params, ...rest }: OldShader, formulas: Formulas): Shader {
  return {
    ...rest,
    inputs: inputs.map((input): Input => {
      if (input.kind === "list") return { ...input, items: input.items.map((item) => formulas.value(item)) };
      return input.kind === "mask" ? formulas.masks[input.id] : (formulas.operands[input.slot + 1] as Input);
    }),
    params: params.map((param) =>
      param.kind === "scalar" ? { ...param, value: formulas.value(param.formula) } : param,
    ),
  };
}

function* runStages({ source, downloads, stages }: OldProgram, formulas: Formulas, device: Launcher): Task<void> {
  const { operands } = formulas;
  for (const slot of downloads) operands[slot + 1] = yield* device.fetch(operands[slot + 1] as DeviceStrided);
  for (const [number, stage] of stages.entries()) {
    if (stage.kind === "mask") {
      const mask = (formulas.masks[stage.id] = device.mask(formulas.numbers(stage.shape)));
      device.fill(mask, shaderOf(stage.shader, formulas), false);
      yield* device.compact(mask, stage.isDownloaded);
    } else if (!stage.slots) formulas.check(source, stage);
    else if (formulas.value(stage.when)) {
      const [axis, size] = formulas.numbers(stage.details.slice(1, 3) as Formula[]);
      const arrays = stage.onDevice ? undefined : stage.slots.map((slot) => operands[slot + 1] as object);
      if (!device.defer(number, formulas.numbers(stage.shape), { source, span: stage.span, axis, size }, arrays))
        formulas.check(source, stage);
    }
  }
}

function readKernel(program: OldRead): DeviceKernel {
  return function* (source, operands, options, launcher): Task<DeviceStrided> {
    const [formulas, device, { dtype, view }] = [new Formulas([source, ...operands]), launcher as Launcher, program];
    yield* runStages(program, formulas, device);
    const shape = formulas.numbers(program.shape);
    if (view && (!view.inside || formulas.value(view.inside))) {
      return device.view(source, dtype, shape, formulas.numbers(view.strides), Number(formulas.value(view.offset)));
    }
    formulas.operands.push(fillOf(dtype, (options as { fill?: unknown } | undefined)?.fill));
    const result = device.allocate(dtype, shape);
    device.fill(result, shaderOf(program.shader, formulas), true);
    return device.view(result, dtype, shape);
  };
}

function updateKernel(program: OldUpdate): DeviceKernel {
  return function* (target, operands, _value, _rule, launcher): Task<void> {
    const [formulas, device, { op, dtype, maskedAxes }] = [
      new Formulas([target, ...operands]),
      launcher as Launcher,
      program,
    ];
    if (maskedAxes) device.filter(program.shape.map((_, axis) => maskedAxes.includes(axis)));
    yield* runStages(program, formulas, device);
    const shape = formulas.numbers(program.shape);
    formulas.operands.push(device.spread(shape));
    device.scatter(
      shaderOf(program.shader, formulas),
      shape,
      op === "set" ? "last" : orderOf(OPERATORS[op], dtype),
      program.mayRepeat,
    );
  };
}

function upgraded<Old>(
  { kernels }: Compiled<Old>,
  upgrade: (old: Old) => DeviceKernel,
): Compiled<DeviceKernel>["kernels"] {
  const variantsOf = ({ tensors, numbers }: Variants<Old>): Variants<DeviceKernel> => ({
    tensors: tensors && upgrade(tensors),
    numbers: numbers && upgrade(numbers),
  });
  return {
    raise: variantsOf(kernels.raise),
    clip: variantsOf(kernels.clip),
    wrap: variantsOf(kernels.wrap),
    fill: variantsOf(kernels.fill),
  };
}

export function defineDeviceRead(module: Compiled<OldRead>): ReturnType<typeof defineShaderRead> {
  return defineShaderRead({ ...module, kernels: upgraded(module, readKernel) });
}

export function defineDeviceUpdate(
  module: CompiledUpdate<OldUpdate> & { readonly copy?: OldRead },
): ReturnType<typeof defineShaderUpdate> {
  return defineShaderUpdate({
    ...module,
    kernels: upgraded(module, updateKernel),
    copy: module.copy && readKernel(module.copy),
  });
}
