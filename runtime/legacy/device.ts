/** An old module for WGSL describes its stages as data. Here that becomes a program that runs them. */
import type { DType } from "../array/dtypes.js";
import type { UpdateOp } from "../call/kernels.js";
import { fillOf } from "../call/output.js";
import type { Task } from "../call/task.js";
import { defineShaderRead, defineShaderUpdate } from "../compiled/device.js";
import type { CompiledUpdate } from "../compiled/host.js";
import type { Compiled, Variants } from "../compiled/signature.js";
import type { DeviceStrided } from "../gpu/array.js";
import { placed } from "../gpu/call.js";
import type { Launcher } from "../gpu/launcher.js";
import type { Placed } from "../gpu/program.js";
import type { DeviceKernel } from "../gpu/run.js";
import { orderOf } from "../gpu/scatter.js";
import { Formulas, type CheckFormulas, type Formula } from "./formulas.js";
import { OldCall, type OldShader } from "./shaders.js";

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

function* runStages({ source, downloads, stages }: OldProgram, call: OldCall): Task<void> {
  const { formulas, launcher } = call;
  const { operands } = formulas;
  for (const slot of downloads) operands[slot + 1] = yield* call.fetch(operands[slot + 1] as Placed);
  for (const [number, stage] of stages.entries()) {
    if (stage.kind === "mask") {
      formulas.masks[stage.id] = yield* call.mask(formulas.numbers(stage.shape), stage.shader, stage.isDownloaded);
    } else if (!stage.slots) formulas.check(source, stage);
    else if (formulas.value(stage.when)) {
      if (stage.onDevice || launcher.holds(stage.slots.map((slot) => operands[slot + 1] as Placed))) {
        const shape = formulas.numbers(stage.shape);
        const details = [0, ...formulas.numbers(stage.details.slice(1, 3) as Formula[]), shape];
        const fault = { source, span: stage.span, fault: stage.fault, details, valueAt: 0, coordinatesAt: 3 };
        call.checks.set(number, launcher.defer(shape, fault));
      } else formulas.check(source, stage);
    }
  }
}

function readKernel(program: OldRead): DeviceKernel {
  return function* (source, operands, options, launcher): Task<DeviceStrided> {
    const [formulas, device, { dtype, view }] = [new Formulas([source, ...operands]), launcher as Launcher, program];
    const call = new OldCall(device, formulas);
    yield* runStages(program, call);
    const shape = formulas.numbers(program.shape);
    if (view && (!view.inside || formulas.value(view.inside))) {
      const layout = { shape, strides: formulas.numbers(view.strides), offset: Number(formulas.value(view.offset)) };
      return device.result(placed((source as Placed).data, dtype, layout));
    }
    formulas.operands.push(fillOf(dtype, (options as { fill?: unknown } | undefined)?.fill));
    const result = device.allocate(dtype, shape);
    call.fill(result, program.shader);
    return device.result(result);
  };
}

function updateKernel(program: OldUpdate): DeviceKernel {
  return function* (target, operands, given, _rule, launcher): Task<void> {
    const [formulas, value, { op, dtype, maskedAxes }] = [
      new Formulas([target, ...operands]),
      given as Placed,
      program,
    ];
    const call = new OldCall(launcher as Launcher, formulas);
    const extra = value.shape.length - program.shape.length;
    call.isFiltered = !!maskedAxes?.every((axis) => (value.shape[axis + extra] ?? 1) === 1);
    yield* runStages(program, call);
    const shape = formulas.numbers(program.shape);
    formulas.operands.push(call.launcher.spread(value, shape));
    call.scatter(target as Placed, program.shader, {
      shape,
      order: op === "set" ? "last" : orderOf(OPERATORS[op], dtype),
      rows: [0, program.mayRepeat ? shape.length : 0],
      isUniform: value.shape.every((size) => size === 1),
    });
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
