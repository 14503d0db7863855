/**
 * Rewrites a program for a device: each kernel is replaced by a call that dispatches its shader. The routines that it
 * calls are the methods of `runtime/gpu/launcher.ts`.
 */
import type { DType } from "../../../runtime/array/dtypes.js";
import type { ScanOperator } from "../../../runtime/program/scan.js";
import { argument, FALSE, not, TRUE } from "../../ir/build.js";
import type { Call, Input, Program, Stage } from "../../ir/program.js";
import { call, define, fill, reference } from "../../ir/stages.js";
import type { Slot, Term } from "../../ir/term.js";
import { isList, slotsIn } from "../../ir/walk.js";
import { Launches, type TitledShader } from "./launches.js";
import { readsElements } from "./placement.js";
import { withAnswers } from "./questions.js";
import { withReleases } from "./release.js";
import { scanCells } from "./scan.js";

export interface DeviceProgram extends Program {
  /** In the order in which they run. */
  readonly shaders: readonly TitledShader[];
}

/** The routines that give a new array on the device, by their names there. */
const ALLOCATING: Partial<Record<string, string>> = {
  temporary: "spare",
  zeroed: "allocate",
  resultStorage: "allocate",
};

/** The routines that the launcher has under the same names, and with the same arguments. */
const SAME_NAMES = ["emptyMask", "countMask", "sortedOrder", "denseOrNew", "reshapedOrNew", "destination", "fits"];

/** The input with a tensor that outlives the call in the place of each array. */
function withResults(launches: Launches, input: Input, when: Term): Input {
  if (typeof input !== "object") return input;
  if (isList(input)) return input.map((item) => withResults(launches, item, when));
  return input.kind === "array" ? reference(launches.value("result", "result", [input], when)) : input;
}

/** Keeps a scalar in an array of one element. That lies on the host if all that the scalar loads does. */
function keep(launches: Launches, { inputs, into }: Call): void {
  const [dtype, term] = inputs as [DType, Term];
  if (!readsElements(term)) return launches.call("scalar", [dtype, false, term], into);
  const [isThere, slot] = [launches.isOnDevice(term), into?.slot as Slot];
  const onHost = isThere === TRUE ? undefined : define(launches, "value");
  if (onHost) launches.stages.push(call("same", [term], onHost, not(isThere)));
  else launches.onDevice.add(slot);
  launches.call("scalar", [dtype, isThere, onHost && argument(onHost.slot, term.type)], into);
  launches.kernel(fill(slot, dtype, [], [term], isThere));
}

/** `dtypes` has that of each array that the program has allocated so far. */
function addCall(launches: Launches, stage: Call, dtypes: Map<Slot, DType>): void {
  const { routine, inputs, into, when } = stage;
  const allocating = ALLOCATING[routine];
  if (into && (allocating || routine === "emptyMask" || routine === "sortedOrder")) launches.onDevice.add(into.slot);
  if (allocating && into) {
    dtypes.set(into.slot, inputs[0] as DType);
    return launches.call(allocating, inputs.slice(0, 2), { ...into, isStorage: false }, when);
  }
  if (SAME_NAMES.includes(routine)) return launches.call(routine, inputs, into, when);
  switch (routine) {
    case "keep":
      return keep(launches, stage);
    case "scan": {
      const [operator, array, axis] = inputs;
      const cells = scanCells(operator as ScanOperator, dtypes.get(slotsIn(array)[0]) as DType);
      return launches.call(routine, [array, cells, axis]);
    }
    case "spread":
      return launches.call(routine, inputs.toSpliced(2, 1), into);
    case "apart":
      // The device layer copies any input that lies in the buffer that is written.
      return void launches.stages.push(call("same", [inputs[0]], into));
    case "resultOf": {
      const [kind, first] = inputs;
      const parts =
        kind === "items"
          ? [kind, reference(launches.value("items", "fetch", [first]))]
          : withResults(launches, inputs, when);
      return void launches.stages.push({ ...stage, inputs: parts as Input[] });
    }
    default:
      launches.stages.push(stage);
  }
}

function addStage(launches: Launches, stage: Stage, dtypes: Map<Slot, DType>): void {
  switch (stage.kind) {
    case "kernel":
      return launches.kernel(stage);
    case "check":
      return readsElements(stage.filter) ? launches.defer(stage) : void launches.stages.push(stage);
    case "call":
      return addCall(launches, stage, dtypes);
    case "return": {
      launches.makeChecks();
      const result = withResults(launches, stage.result, stage.when);
      launches.stages.push({ ...stage, result });
    }
  }
}

/** A lone subscript has parameters, and a program none. */
export function launching(program: Program): DeviceProgram {
  const { source, parameters } = program;
  const [launches, dtypes] = [new Launches(source, program.freeSlot, parameters.length === 0), new Map<Slot, DType>()];
  for (const stage of program.stages)
    if (stage.when !== FALSE) addStage(launches, withAnswers(launches, stage), dtypes);
  const { stages, freeSlot, shaders } = launches;
  return { ...program, parameters: [...parameters, "device"], stages: withReleases(stages), freeSlot, shaders };
}
