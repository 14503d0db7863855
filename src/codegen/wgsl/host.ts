/**
 * Rewrites a program for a device: each kernel is replaced by a call that dispatches its shader. The routines that it
 * calls are the methods of `runtime/gpu/launcher.ts`.
 */
import { IndexingError } from "../../../runtime/errors/error.js";
import { argument, not, ONE, test, TRUE } from "../../ir/build.js";
import type { Call, Check, Definition, Input, Kernel, NewArray, Program, Reference, Stage } from "../../ir/program.js";
import { call, define, record, reference, replaceStages, shapeOf, type Slots } from "../../ir/stages.js";
import { isCount, SOURCE, type Slot, type Term } from "../../ir/term.js";
import { bodyOf, termsOf, termsUnder } from "../../ir/walk.js";
import { orderFor } from "./combine.js";
import type { ShaderText } from "./module.js";
import { hostRulesIn, slotsCheckedBy, slotsReadBy } from "./placement.js";
import { fillShader, isFixed, scatterShader } from "./shaders.js";

export interface DeviceProgram extends Program {
  /** In the order in which they run. */
  readonly shaders: readonly ShaderText[];
}

function onDevice(routine: string, inputs: readonly Input[], into?: Definition, when: Term = TRUE): Call {
  return { ...call(routine, inputs, into, when), onDevice: true, waits: routine === "fetch" || routine === "compact" };
}

/** The checks that can be left to the last shader. The others concern sizes, which the host knows anyway. */
function deferrable({ stages }: Program): Check[] {
  // A program that returns a view has no last shader to make them.
  const checks = stages.some(isView) ? [] : stages.filter((stage) => stage.kind === "check");
  return checks.filter(
    (check) => isFixed(check) || (check.fault === "outOfBounds" && slotsCheckedBy(check).length > 0),
  );
}

function slotOf({ inputs }: NewArray | Call): Slot {
  return (inputs[0] as Reference).slot;
}

function isView(stage: Stage | undefined): boolean {
  return stage?.kind === "return" && slotOf(stage.result as NewArray) === SOURCE;
}

/** The arrays and masks that are downloaded, because the host needs their elements for a size, a call or a check. */
function fetchedSlots({ stages }: Program, deferred: ReadonlyMap<Stage, number>): Slot[] {
  const slotsOf = (stage: Stage): Slot[] => {
    if (!("loops" in stage)) return slotsReadBy(termsOf(stage));
    if (stage.kind === "check" && !deferred.has(stage))
      return [...slotsReadBy(termsOf(stage)), ...slotsCheckedBy(stage)];
    return slotsReadBy([stage.when, ...shapeOf(stage.loops), ...hostRulesIn(bodyOf(stage))]);
  };
  return [...new Set(stages.flatMap(slotsOf))];
}

/**
 * Whether the masks only say which elements a scatter stores to. Its loops can then run over all of a mask's elements,
 * and skip the false ones, so that no count is needed. That holds if the value is the same along those loops too.
 */
function mayFilter({ stages }: Program, scatter: Kernel): boolean {
  const counters: Term[] = scatter.loops.flatMap(({ variable, walk }) => (walk ? variable : []));
  const others = stages.filter(
    (stage) =>
      stage !== scatter &&
      !(stage.kind === "call" ? stage.routine === "spread" : stage.kind === "check" && isFixed(stage)),
  );
  const sizes = shapeOf(scatter.loops.filter(({ walk }) => !walk));
  const terms = termsUnder([...others.flatMap(termsOf), ...sizes, scatter.filter, scatter.place]);
  return (
    counters.length > 0 && !terms.some((term) => isCount(term) || term.kind === "nonzero" || counters.includes(term))
  );
}

/** Leaves a check to the device. If all the arrays of an index check are on the host at run time, the host makes it. */
function defer(check: Check, number: number, source: string, slots: Slots): Stage[] {
  const { when, loops, details, span } = check;
  if (isFixed(check)) return [onDevice("defer", [number, shapeOf(loops)], undefined, when)];
  const [, axis, size, coordinates] = details as [Term, Term, Term, Term[]];
  const shape = coordinates.map((own) => loops.find(({ variable }) => variable === own)?.size ?? ONE);
  const isDeferred = define(slots, "isDeferred");
  const inputs = [
    number,
    shape,
    record({ source, span, axis, size }),
    slotsCheckedBy(check).map((slot) => reference(slot)),
  ];
  return [
    onDevice("defer", inputs, isDeferred, when),
    { ...check, when: test(when, "&", not(argument(isDeferred.slot, "bool"))) },
  ];
}

function deviceCall(stage: Call, fetched: readonly Slot[]): Call {
  const { routine, inputs, into } = stage;
  if (routine === "resultStorage" || routine === "temporary") return onDevice("allocate", inputs.slice(0, 2), into);
  if (routine === "emptyMask") return onDevice("mask", inputs, into);
  if (routine === "countMask") return onDevice("compact", [...inputs, fetched.includes(slotOf(stage))]);
  return routine === "spread" ? onDevice("spread", [inputs[1]], into) : stage;
}

/** A device has no routine that sorts or scans, and it scatters only to the tensor being indexed. */
function checkRunnable({ stages }: Program): void {
  const isForHost = (stage: Stage): boolean =>
    stage.kind === "call"
      ? stage.routine === "sortedOrder" || stage.routine === "scan"
      : stage.kind === "kernel" && stage.visits !== "each" && stage.place.slot !== SOURCE;
  if (!stages.some(isForHost)) return;
  const fix = "work that array out on the CPU with nd, and pass it in";
  throw new IndexingError(
    "unsupported",
    "a device cannot sort, count or take running totals in an index",
    undefined,
    fix,
  );
}

export function launching(program: Program): DeviceProgram {
  checkRunnable(program);
  const checks = deferrable(program);
  const deferred = new Map<Stage, number>(checks.map((check, number) => [check, number]));
  const fetched = fetchedSlots(program, deferred);
  // Failed checks are noted on the result, or on the target of a write. A program that only gives a view has neither.
  const last = isView(program.stages.at(-1)) ? undefined : program.stages.findLast((stage) => stage.kind === "kernel");
  const isFiltering = !!last && last.visits !== "each" && mayFilter(program, last);
  const shaders: ShaderText[] = [];
  const fetch = (slot: Slot): Call => onDevice("fetch", [reference(slot)], { slot, name: "fetched" });

  const dispatch = (kernel: Kernel): Stage[] => {
    const { place, loops, visits } = kernel;
    const isResult = kernel === last;
    const shader =
      visits === "each" ? fillShader(kernel, isResult ? checks : []) : scatterShader(kernel, checks, isFiltering);
    shaders.push(shader);
    if (visits !== "each")
      return [onDevice("scatter", [shader.input, shapeOf(loops), orderFor(kernel), visits === "repeats"])];
    const filling = onDevice("fill", [reference(place.slot), shader.input, isResult]);
    return place.cell !== "bit" && fetched.includes(place.slot) ? [filling, fetch(place.slot)] : [filling];
  };

  const { stages, freeSlot } = replaceStages(program, (stage, slots) => {
    switch (stage.kind) {
      case "kernel":
        return dispatch(stage);
      case "check":
        return deferred.has(stage) ? defer(stage, deferred.get(stage) as number, program.source, slots) : stage;
      case "call":
        return deviceCall(stage, fetched);
      case "return": {
        const [array, result] = [stage.result as NewArray, define(slots, "result")];
        const view = onDevice("view", [reference(slotOf(array)), ...array.inputs.slice(1)], result, stage.when);
        return [view, { ...stage, result: reference(result.slot) }];
      }
    }
  });
  const spread = program.stages.find((stage): stage is Call => stage.kind === "call" && stage.routine === "spread");
  const first = [
    ...(isFiltering ? [onDevice("filter", [(spread?.inputs[1] as Term[]).map(isCount)])] : []),
    ...fetched.filter((slot) => slot in program.operands).map(fetch),
  ];
  return {
    ...program,
    parameters: [...program.parameters, "device"],
    stages: [...first, ...stages],
    freeSlot,
    shaders,
  };
}
