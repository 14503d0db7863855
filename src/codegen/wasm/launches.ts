/**
 * Puts a call of the stager before each nest that WebAssembly can do. With the real sizes and strides in hand, the
 * stager either does the job or declines it, and only then the nest itself runs.
 */
import { COSTS } from "../../../runtime/stager/cost.js";
import { BIT, type Job, type Layout } from "../../../runtime/stager/job.js";
import { allOf, argument, constant, not, ONE, plus, test, times, ZERO } from "../../ir/build.js";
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
  /** Whether it is a kernel in its whole form. Checks and lists are little of the work, or are of no use on other layouts. */
  readonly isMain: boolean;
  readonly routineFor: (layout: Layout) => Routine | undefined;
}

/** Listing a row takes about as long as this many points do. */
const POINTS_PER_ROW = 16;

/** How many items the reductions under `roots` take for each point, or 1. */
function itemsUnder(roots: readonly Term[]): Term {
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

/** What is the same for all the nests of a program. */
interface Setting {
  readonly slots: Slots;
  readonly passes: Passes;
}

type Nest = Kernel | Check;

/** The arrays that a later form lists rows of, and whether this is the main form. */
interface Facts {
  readonly picked: readonly Slot[];
  readonly isMain: boolean;
}

/** The stages so far, and the condition that the nest is still to be done. */
interface Offers {
  readonly stages: readonly Stage[];
  readonly when: Term;
}

/** The accesses to `picked` arrays that a list could stand in for: under a mask, or with an axis that is looked up on. */
function listableIn({ inputs, walk }: Description, picked: readonly Slot[]): number[] {
  const isListable = ({ slot, strides }: Access): boolean =>
    picked.includes(slot as Slot) && (!!walk || [...strides.keys()].some(({ variable }) => !variable));
  return inputs.accesses.flatMap((access, k) => (isListable(access) ? k : []));
}

function pointsOf(nest: Nest): Term {
  return times(totalOf(nest.loops), itemsUnder(bodyOf(nest)));
}

/** Adds the launch of one form of a nest, which is made if `applies` holds. */
function withOffer(before: Offers, form: Form, applies: Term, points: Term, facts: Facts, setting: Setting): Offers {
  const description = describe(form);
  if (!description) return before;
  const isDone = define(setting.slots, "isDone");
  const name = `${form.lists ? "listed" : form.nest.kind}${isDone.slot}`;
  const listable = listableIn(description, facts.picked);
  const job: OpenJob = {
    ...description.job,
    ...compilerOf(description, setting.passes),
    listable: listable.length > 0 ? listable : undefined,
    name,
    isMain: facts.isMain,
  };
  const inputs: Input[] = [{ kind: "object", name, value: job }, points, ...inputsOf(description.inputs)];
  const lists = form.before.flatMap((stage) => (stage.kind === "kernel" ? offered(stage, setting, true) : stage));
  return {
    stages: [...before.stages, ...lists, call("launch", inputs, isDone, applies)],
    when: test(before.when, "&", not(argument(isDone.slot, "bool"))),
  };
}

/** `isList` says that the nest makes the list of another. */
function offered(nest: Nest, setting: Setting, isList: boolean = false): Stage[] {
  const points = pointsOf(nest);
  if (points.max < COSTS.leastPoints) return [nest];
  const [isLarge, rows] = [test(points, ">=", constant(COSTS.leastPoints)), isList ? undefined : rowsOf(nest)];
  const applies = test(nest.when, "&", isLarge);
  const facts = { picked: rows?.slots ?? [], isMain: !isList && nest.kind === "kernel" };
  let offers = withOffer(
    { stages: [], when: nest.when },
    wholeForm(nest, applies, setting.slots),
    applies,
    points,
    facts,
    setting,
  );
  if (rows) {
    const areLong = test(points, ">=", times(rows.count, constant(POINTS_PER_ROW)));
    const areFar = test(rows.size, ">=", constant(COSTS.cacheBytes / 8));
    const isWorthIt = allOf([offers.when, isLarge, test(areLong, "|", areFar)]);
    offers = withOffer(
      offers,
      listedForm(nest, isWorthIt, setting.slots),
      isWorthIt,
      points,
      { picked: [], isMain: false },
      setting,
    );
  }
  return [...offers.stages, { ...nest, when: offers.when }];
}

/** A nest that loads from one of the `paged` arrays is left as it is. */
export function withLaunches(program: Program, passes: Passes, paged: readonly Slot[] = []): Program {
  const isPaged = (stage: Stage): boolean =>
    paged.length > 0 && loadsUnder(termsOf(stage)).some(({ slot }) => paged.includes(slot));
  return replaceStages(program, (stage, slots) =>
    "loops" in stage && !isPaged(stage) ? offered(stage, { slots, passes }) : stage,
  );
}
