/**
 * Puts a call of the stager before each nest that WebAssembly can do. With the real sizes and strides in hand, the
 * stager either does the job or declines it, and only then the nest itself runs.
 */
import { COSTS } from "../../../runtime/stager/cost.js";
import { BIT, type Job, type Layout } from "../../../runtime/stager/job.js";
import { allOf, argument, constant, not, ONE, plus, test, times, ZERO } from "../../ir/build.js";
import type { Check, Input, Kernel, Program, Stage } from "../../ir/program.js";
import { call, define, reference, replaceStages, totalOf, type Slots } from "../../ir/stages.js";
import type { Term } from "../../ir/term.js";
import { bodyOf } from "../../ir/walk.js";
import type { Inputs } from "./accesses.js";
import { binaryOf } from "./binary.js";
import { reductionsIn } from "./choice.js";
import type { Routine } from "./code.js";
import { describe, type Description } from "./describe.js";
import { listedForm, rowsOf, wholeForm, type Form } from "./forms.js";
import { inlined } from "./inline.js";
import { Unsupported } from "./lanes.js";
import { routineOf } from "./nest.js";
import { specialise, type Passes } from "./specialise.js";

/** A job that can be compiled for any layout. */
export interface OpenJob extends Job {
  /** What printed code calls it. */
  readonly name: string;
  /** Whether it is a kernel in its whole form. Only for those does a module also carry WebAssembly that takes any layout. */
  readonly isMain: boolean;
  readonly routineFor: (layout: Layout) => Routine | undefined;
}

/** Listing a row takes about as long as this many points do. */
const POINTS_PER_ROW = 16;

/** How many items the reductions under `roots` take for each point, or 1. */
export function itemsUnder(roots: readonly Term[]): Term {
  const each = reductionsIn(roots).map(({ args, steps }) => times(args[0], itemsUnder(steps)));
  return each.length > 0 ? each.reduce(plus) : ONE;
}

function compilerOf(description: Description, passes: Passes): Pick<OpenJob, "routineFor" | "compile"> {
  const routineFor = (layout: Layout): Routine | undefined => {
    try {
      return inlined(routineOf(specialise(description, layout, passes)));
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
  };
  const compile = (layout: Layout): Uint8Array | undefined => {
    const routine = routineFor(layout);
    return routine && binaryOf(routine);
  };
  return { routineFor, compile };
}

function inputsOf({ axes, accesses, scalars }: Inputs): Input[] {
  const lists = accesses.map(({ slot, width, offset, strides }) => {
    const data = slot === undefined ? undefined : reference(slot, width === BIT ? "bits" : "data");
    return [data, offset, ...axes.map((axis) => strides.get(axis) ?? ZERO)];
  });
  return [axes.map(({ size }) => size), lists, ...(scalars.size > 0 ? [[...scalars]] : [])];
}

type Nest = Kernel | Check;

/** What is the same for all the nests of a program. */
interface Setting {
  readonly slots: Slots;
  readonly passes: Passes;
}

/** Stages that may do a nest, and the condition that it is still to be done after them. */
interface Launches {
  readonly stages: readonly Stage[];
  readonly when: Term;
}

/** A form of a nest, which is launched if `applies` holds. */
interface Attempt extends Form, Pick<OpenJob, "isMain"> {
  readonly applies: Term;
  readonly points: Term;
}

/** How often the innermost work of a nest is done. */
export function pointsOf(nest: Nest): Term {
  return times(totalOf(nest.loops), itemsUnder(bodyOf(nest)));
}

export function mayBeLarge(nest: Nest): boolean {
  return pointsOf(nest).max >= COSTS.leastPoints;
}

function withAttempt(before: Launches, attempt: Attempt, setting: Setting): Launches {
  const description = describe(attempt);
  if (!description) return before;
  const { nest, lists, listable = [], applies, points, isMain } = attempt;
  const isDone = define(setting.slots, "isDone");
  const name = `${lists ? "listed" : nest.kind}${isDone.slot}`;
  const accesses = [...new Set(listable.flatMap((term) => description.inputs.uses.get(term)?.access ?? []))];
  const job: OpenJob = {
    ...description.job,
    ...compilerOf(description, setting.passes),
    listable: accesses.length > 0 ? accesses : undefined,
    name,
    isMain,
  };
  const inputs: Input[] = [{ kind: "object", name, value: job }, points, ...inputsOf(description.inputs)];
  const first = attempt.before.flatMap((stage) => (stage.kind === "kernel" ? launched(stage, setting, true) : stage));
  return {
    stages: [...before.stages, ...first, call("launch", inputs, isDone, applies)],
    when: test(before.when, "&", not(argument(isDone.slot, "bool"))),
  };
}

/** `isList` says that the nest makes the list of another. */
export function launchesOf(nest: Nest, setting: Setting, isList: boolean = false): Launches {
  const [{ slots }, points, rows] = [setting, pointsOf(nest), isList ? undefined : rowsOf(nest)];
  const isLarge = test(points, ">=", constant(COSTS.leastPoints));
  const applies = test(nest.when, "&", isLarge);
  const form = wholeForm(nest, applies, slots);
  const isMain = !isList && nest.kind === "kernel";
  const whole = withAttempt(
    { stages: [], when: nest.when },
    { ...form, listable: rows && form.listable, applies, points, isMain },
    setting,
  );
  if (!rows) return whole;
  const areLong = test(points, ">=", times(rows.count, constant(POINTS_PER_ROW)));
  const areFar = test(rows.size, ">=", constant(COSTS.cacheBytes / 8));
  const isWorthIt = allOf([whole.when, isLarge, test(areLong, "|", areFar)]);
  return withAttempt(
    whole,
    { ...listedForm(nest, isWorthIt, slots), applies: isWorthIt, points, isMain: false },
    setting,
  );
}

function launched(nest: Nest, setting: Setting, isList?: boolean): Stage[] {
  if (!mayBeLarge(nest)) return [nest];
  const { stages, when } = launchesOf(nest, setting, isList);
  return [...stages, { ...nest, when }];
}

export function withLaunches(program: Program, passes: Passes): Program {
  return replaceStages(program, (stage, slots) => ("loops" in stage ? launched(stage, { slots, passes }) : stage));
}
