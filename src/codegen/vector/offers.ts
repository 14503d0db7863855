/**
 * The one adapter between programs and the vector routines of `runtime/loops/`. Before each large nest that a routine
 * may be able to do, it puts a call that offers it the job. The nest itself runs only if the routine declines.
 */
import { entryOf } from "../../../runtime/loops/axes.js";
import { TUNED_FROM, type UpdateOp } from "../../../runtime/loops/types.js";
import { affineOf } from "../../ir/affine.js";
import { argument, constant, not, ONE, test, TRUE, ZERO } from "../../ir/build.js";
import { groupsOf, hasLookups, tableOf, type Group } from "../../ir/groups.js";
import type { Check, Input, Kernel, Program, Stage } from "../../ir/program.js";
import { call, define, record, reference, replaceStages, totalOf, type Slots } from "../../ir/stages.js";
import { isApplied, type Load, type Slot, type Term } from "../../ir/term.js";
import { combinationOf } from "../../ir/walk.js";
import { conditionOf, viewOf, type Over } from "./views.js";

const UPDATES: Partial<Record<string, UpdateOp>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  min: "min",
  max: "max",
};

interface Offer {
  readonly routine: string;
  readonly inputs: readonly Input[];
}

/** An offer pushes onto `stages` whatever has to run before it. The offer is made only if `isLarge` holds. */
interface Setting extends Over {
  readonly slots: Slots;
  readonly stages: Stage[];
  readonly isLarge: Term;
}

/** A `Loop` of `runtime/loops/types.ts`. */
type Described = { readonly kind: string } & Record<string, Input>;

/** Index arrays whose elements are counted from the end of their axes, and nothing else. */
function asPoints({ parts }: Group, over: Over): Described | undefined {
  const lookups = parts.map(({ index, stride }) => {
    const indices =
      isApplied(index, "fromEnd") && isApplied(index.args[0], "cast") && viewOf(index.args[0].args[0], over);
    return indices && record({ indices, size: index.args[1], stride });
  });
  return lookups.every(Boolean) ? { kind: "points", lookups } : undefined;
}

function describe(group: Group, isOnly: boolean, within: Slot, setting: Setting): Described | undefined {
  const { slots, stages, isLarge } = setting;
  const [{ variable, size, walk }] = group.loops;
  const strideOf = (own: Term): Term => group.parts.find(({ index }) => index === own)?.stride ?? ZERO;
  if (!hasLookups(group) && !walk) return { kind: "strided", size, stride: strideOf(variable) };
  if (!hasLookups(group) && walk && strideOf(variable) === ZERO) {
    return { kind: "masked", mask: reference(walk.mask), strides: walk.coordinates.map(strideOf) };
  }
  if (isOnly) return asPoints(group, setting);
  const [{ index, stride }, ...others] = group.parts;
  const isTable = others.length === 0 && stride === ONE && index.kind === "load" && index.cell === "offset";
  const table = isTable ? { stages: [], entry: index } : tableOf(group, within, isLarge, slots);
  stages.push(...table.stages);
  return { kind: "table", offsets: reference(table.entry.slot, "data") };
}

/** The routine that goes through an array as this load or store does, and its inputs for that: an offset and loops. */
function nestOf({ slot, args }: Load, kernel: Kernel, setting: Setting): Offer | undefined {
  const position = affineOf(args[0]);
  const groups = groupsOf(position, kernel.loops);
  const loops = groups.map((group) => describe(group, groups.length === 1, slot, setting));
  if (!loops.every((loop) => loop !== undefined)) return undefined;
  const isScatter = kernel.visits !== "each";
  const routine = (isScatter ? "scatter" : "gather") + entryOf(loops, isScatter);
  return { routine, inputs: [reference(slot), position.offset, loops.map(record)] };
}

/** The first of `parts`, if together they are one element as it is loaded. */
function elementOf(parts: readonly Term[], { cell }: Load): Load | undefined {
  const [first] = parts;
  const isPart = (part: Term, lane: number): boolean =>
    part.kind === "load" &&
    part.by === "position" &&
    part.cell === cell &&
    part.lane === lane &&
    part.args[0] === first.args[0];
  return parts.every(isPart) ? (first as Load) : undefined;
}

function gatherOffer(kernel: Kernel, setting: Setting): Offer | undefined {
  const element = elementOf(kernel.value, kernel.place);
  const nest = element && element.cell !== "offset" ? nestOf(element, kernel, setting) : undefined;
  return nest && { ...nest, inputs: [reference(kernel.place.slot, "data"), ...nest.inputs] };
}

function scatterOffer(kernel: Kernel, setting: Setting): Offer | undefined {
  const combination = combinationOf(kernel);
  const op = kernel.old.length === 0 ? "set" : combination && UPDATES[combination.operator];
  const element = op && elementOf(combination?.operands ?? kernel.value, kernel.place);
  const values = element && viewOf(element, setting);
  const nest = values ? nestOf(kernel.place, kernel, setting) : undefined;
  return nest && { ...nest, inputs: [op, ...nest.inputs, values] };
}

function maskOffer({ place, value }: Kernel, over: Over): Offer | undefined {
  const condition = conditionOf(value[0], over);
  return condition ? { routine: "fillMask", inputs: [reference(place.slot), condition] } : undefined;
}

/** For the check that `-size <= index < size`, of which an unsigned index needs only the second half. */
function rangeOffer({ filter }: Check, over: Over): Offer | undefined {
  const [below, past] = isApplied(filter, "|") ? filter.args : [undefined, filter];
  if (!isApplied(past, ">=")) return undefined;
  const [index, size] = past.args;
  const isRange = below ? isApplied(below, "<") && below.args[0] === index : index.min >= 0;
  const indices = isRange && viewOf(index, over);
  return indices ? { routine: "allWithin", inputs: [indices, size] } : undefined;
}

function offerOf(nest: Kernel | Check, setting: Setting): Offer | undefined {
  if (nest.kind === "check") return nest.fault === "outOfBounds" ? rangeOffer(nest, setting) : undefined;
  if (nest.filter !== TRUE) return undefined;
  if (nest.place.cell === "bit") return maskOffer(nest, setting);
  return nest.visits === "each" ? gatherOffer(nest, setting) : scatterOffer(nest, setting);
}

export function withOffers(program: Program): Program {
  const calls = program.stages.filter((stage) => stage.kind === "call");
  const values = calls.find(({ routine }) => routine === "spread")?.into?.slot;
  return replaceStages(program, (stage, slots) => {
    if (!("loops" in stage) || stage.loops.length === 0) return stage;
    const isLarge = test(stage.when, "&", test(totalOf(stage.loops), ">=", constant(TUNED_FROM)));
    const stages: Stage[] = [];
    const offer = offerOf(stage, { slots, stages, isLarge, loops: stage.loops, operands: program.operands, values });
    if (!offer) return stage;
    const isDone = define(slots, "isDone");
    const when = test(stage.when, "&", not(argument(isDone.slot, "bool")));
    return [...stages, call(offer.routine, offer.inputs, isDone, isLarge), { ...stage, when }];
  });
}
