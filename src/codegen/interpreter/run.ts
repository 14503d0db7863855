/** Runs the stages of a program, for each target that is not printed as JavaScript: also a device's, and paged reads. */
import type { Operand } from "../../../runtime/call/operands.js";
import { Strided } from "../../../runtime/array/strided.js";
import * as support from "../../../runtime/support.js";
import type { Task } from "../../../runtime/call/task.js";
import type { Call, Input, Program, Stage } from "../../ir/program.js";
import { isList } from "../../ir/walk.js";
import { Frame, type KnownArray } from "./frame.js";
import { runCheck, runKernel } from "./nests.js";

type Routines = Readonly<Record<string, (...args: unknown[]) => unknown>>;

export interface Setting {
  /** By name. `operands` is one of them. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** The class of the arrays that the program makes. */
  readonly Result?: typeof Strided;
  /** Sees each stage first. It gives the stage to run in its place, or nothing if it has done the work itself. */
  readonly prepare?: (stage: Stage) => Task<Stage | undefined>;
}

function valueOf(frame: Frame, input: Input, setting: Setting): unknown {
  if (typeof input !== "object") return input;
  if (isList(input)) return input.map((item) => valueOf(frame, item, setting));
  switch (input.kind) {
    case "slot":
      return !input.part
        ? frame.get(input.slot)
        : input.part !== "length"
          ? frame.data(input.slot)
          : frame.data(input.slot).length;
    case "parameter": {
      const value = setting.parameters?.[input.name];
      return input.field ? (value as Record<string, unknown> | undefined)?.[input.field] : value;
    }
    case "object":
      return input.value;
    case "record": {
      const fields: Record<string, unknown> = {};
      for (const key in input.fields) fields[key] = valueOf(frame, input.fields[key], setting);
      return fields;
    }
    case "array":
      return new (setting.Result ?? Strided)(
        ...(valueOf(frame, input.inputs, setting) as ConstructorParameters<typeof Strided>),
      );
    default:
      return frame.value(input);
  }
}

function* runCall(frame: Frame, { routine, of, inputs, onDevice, waits }: Call, setting: Setting): Task<unknown> {
  const routines = (of?.value ?? (onDevice ? setting.parameters?.device : support)) as Routines;
  const result = routines[routine](...(valueOf(frame, inputs, setting) as unknown[]));
  return waits ? yield* result as Task<unknown> : result;
}

/** Gives the program's result. It waits only where a routine of a device does, or `prepare`. */
export function* runStages(
  frame: Frame,
  { source, stages }: Pick<Program, "source" | "stages">,
  setting: Setting = {},
): Task<unknown> {
  for (const given of stages) {
    const stage = setting.prepare ? yield* setting.prepare(given) : given;
    if (!stage) continue;
    const applies = frame.value(stage.when);
    switch (stage.kind) {
      case "check":
        runCheck(frame, source, stage);
        break;
      case "kernel":
        if (applies) runKernel(frame, stage);
        if (stage.visits !== "each") frame.forget();
        break;
      case "call": {
        const result = applies ? yield* runCall(frame, stage, setting) : false;
        if (stage.into) frame.set(stage.into.slot, result);
        break;
      }
      case "return":
        if (applies) return valueOf(frame, stage.result, setting);
    }
  }
  return undefined;
}

/** The program as a function with the parameters that its JavaScript would have, which gives a task. */
export function interpret(
  program: Program,
  Result?: typeof Strided,
): (source: KnownArray | undefined, operands: readonly unknown[], ...rest: unknown[]) => Task<unknown> {
  return (source, operands, ...rest) => {
    const parameters: Record<string, unknown> = { operands };
    program.parameters.forEach((name, k) => (parameters[name] = rest[k]));
    return runStages(new Frame(source, operands as Operand<KnownArray>[]), program, { parameters, Result });
  };
}
