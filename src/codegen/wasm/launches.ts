/**
 * Puts a call of the stager before each nest that WebAssembly can do. With the real sizes and strides in hand, the
 * stager either does the job or declines it, and only then the nest itself runs.
 */
import { COSTS } from "../../../runtime/stager/cost.js";
import { BIT, type Job, type Layout } from "../../../runtime/stager/job.js";
import { argument, constant, not, ONE, plus, test, times, ZERO } from "../../ir/build.js";
import type { Check, Input, Kernel, Program, Stage } from "../../ir/program.js";
import { call, define, reference, replaceStages, totalOf, type Slots } from "../../ir/stages.js";
import type { Slot, Term } from "../../ir/term.js";
import { bodyOf, loadsUnder, termsOf } from "../../ir/walk.js";
import type { Access, Inputs } from "./accesses.js";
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
  readonly routineFor: (layout: Layout) => Routine | undefined;
}

/** Listing a row takes about as long as this many points do. */
const POINTS_PER_ROW = 16;

/** How many items the reductions under `roots` take for each point, or 1. */
function itemsUnder(roots: readonly Term[]): Term {
  const each = reductionsIn(roots).map(({ args, steps }) => times(args[0], itemsUnder(steps)));
  return each.length > 0 ? each.reduce(plus) : ONE;
}

function openJob(name: string, description: Description, listable: readonly number[], passes: Passes): OpenJob {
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
  return { ...description.job, listable: listable.length > 0 ? listable : undefined, name, routineFor, compile };
}

function inputsOf({ axes, accesses, scalars }: Inputs): Input[] {
  const lists = accesses.map(({ slot, width, offset, strides }) => {
    const data = slot === undefined ? undefined : reference(slot, width === BIT ? "bits" : "data");
    return [data, offset, ...axes.map((axis) => strides.get(axis) ?? ZERO)];
  });
  return [axes.map(({ size }) => size), lists, ...(scalars.size > 0 ? [[...scalars]] : [])];
}

function offered(nest: Kernel | Check, slots: Slots, passes: Passes, mayList: boolean = true): Stage[] {
  const points = times(totalOf(nest.loops), itemsUnder(bodyOf(nest)));
  if (points.max < COSTS.leastPoints) return [nest];
  const stages: Stage[] = [];
  const isLarge = test(points, ">=", constant(COSTS.leastPoints));
  let { when } = nest;

  const offer = (
    formOf: (applies: Term) => Form | undefined,
    condition: Term,
    listedSlots: readonly Slot[] = [],
  ): void => {
    const applies = test(when, "&", condition);
    const form = formOf(applies);
    const description = form && describe(form);
    if (!description) return;
    const isListable = ({ slot, strides }: Access): boolean =>
      listedSlots.includes(slot as Slot) && (!!form.walk || [...strides.keys()].some(({ variable }) => !variable));
    const listable = description.inputs.accesses.flatMap((access, k) => (isListable(access) ? k : []));
    const isDone = define(slots, "isDone");
    const name = `${form.lists ? "listed" : nest.kind}${isDone.slot}`;
    const job: Input = { kind: "object", name, value: openJob(name, description, listable, passes) };
    for (const stage of form.before)
      stages.push(...(stage.kind === "kernel" ? offered(stage, slots, passes, false) : [stage]));
    stages.push(call("launch", [job, points, ...inputsOf(description.inputs)], isDone, applies));
    when = test(when, "&", not(argument(isDone.slot, "bool")));
  };

  const rows = mayList ? rowsOf(nest) : undefined;
  offer((applies) => wholeForm(nest, applies, slots), isLarge, rows?.slots);
  if (rows) {
    const areLong = test(points, ">=", times(rows.count, constant(POINTS_PER_ROW)));
    const areFar = test(rows.size, ">=", constant(COSTS.cacheBytes / 8));
    offer((applies) => listedForm(nest, applies, slots), test(isLarge, "&", test(areLong, "|", areFar)));
  }
  return [...stages, { ...nest, when }];
}

/** A nest that loads from one of the `paged` arrays is left as it is. */
export function withLaunches(program: Program, passes: Passes, paged: readonly Slot[] = []): Program {
  const isPaged = (stage: Stage): boolean =>
    paged.length > 0 && loadsUnder(termsOf(stage)).some(({ slot }) => paged.includes(slot));
  return replaceStages(program, (stage, slots) =>
    "loops" in stage && !isPaged(stage) ? offered(stage, slots, passes) : stage,
  );
}
