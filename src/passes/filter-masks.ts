/**
 * Spares a write such as `a[:, m] = 0` the count of its mask, which a device would have to read back. The kernel visits
 * all of the mask's elements instead, and skips the false ones.
 */
import { allOf, argument, flatIndex, load, not, ONE, test, ZERO } from "../ir/build.js";
import type { Call, Kernel, Program, Stage } from "../ir/program.js";
import { call, coordinatesOf, define, isWalkedBy, loopsOver, replaceStages, type Slots } from "../ir/stages.js";
import { isCount, type Slot, type Term } from "../ir/term.js";
import { mapStage, rewriter, slotsIn, termsOf, termsUnder } from "../ir/walk.js";

/** The masks that a stage needs counted. A later segment may need any that is returned. */
function masksCountedFor(stage: Stage): Slot[] {
  const terms = termsUnder(termsOf(stage));
  const slots = terms.flatMap((term) => (isCount(term) || term.kind === "nonzero" ? term.slot : []));
  return [...new Set(stage.kind === "return" ? [...slots, ...slotsIn(stage.result)] : slots)];
}

function isCall(stage: Stage, routine: string): stage is Call {
  return stage.kind === "call" && stage.routine === routine;
}

/** The kernel with the loops of each mask in the place of the loop that counts its true elements, if nothing needs the count. */
function filtered(kernel: Kernel, shapes: ReadonlyMap<Slot, Term[]>, values: Slot | undefined): Kernel | undefined {
  const filters = [kernel.filter];
  const walks = kernel.loops.map((loop) => {
    const shape = isCount(loop.size) && shapes.get(loop.size.slot);
    if (!shape || !isCount(loop.size)) return { loop, loops: [loop] };
    const loops = loopsOver(shape);
    const args = [flatIndex(coordinatesOf(loops), shape)];
    filters.push(load({ slot: loop.size.slot, cell: "bit", by: "position", args }));
    return { loop, loops, coordinates: coordinatesOf(loops) };
  });
  const counters: Term[] = walks.flatMap(({ loop, coordinates }) => (coordinates ? loop.variable : []));
  const change = rewriter((term) => {
    if (term.kind === "load" && term.slot === values)
      return load({ ...term, args: term.args.map((at) => (counters.includes(at) ? ZERO : at)) }, term.lane, term.type);
    const walk = walks.find(({ loop }) => isWalkedBy(loop, term));
    return (term.kind === "nonzero" && walk?.coordinates?.[term.axis]) || term;
  });
  const result = mapStage({ ...kernel, loops: walks.flatMap(({ loops }) => loops), filter: allOf(filters) }, change);
  const isCounting = termsOf(result).some(({ variables }) => variables.some((own) => counters.includes(own)));
  return counters.length === 0 || isCounting || masksCountedFor(result).length > 0 ? undefined : result;
}

/** The shape of a lone update's value is known only in the call, and one that differs along a mask needs the count. */
function decidedInCall(spread: Call, counts: readonly Stage[], slots: Slots): { stages: Stage[]; isFiltered: Term } {
  const [[value, shape, , rule], fits] = [spread.inputs, define(slots, "isFiltered")];
  const isFiltered = argument(fits.slot, "bool");
  const least = (shape as Term[]).map((size) => (isCount(size) ? ONE : size));
  const counted = counts.map((count) => ({ ...count, when: not(isFiltered) }));
  return { stages: [call("fits", [value, least, rule], fits), ...counted, spread], isFiltered };
}

export function filterMasks(program: Program): Program {
  const [shapes, counts, users] = [new Map<Slot, Term[]>(), new Map<Slot, Stage>(), new Map<Slot, Stage[]>()];
  for (const stage of program.stages) {
    if (isCall(stage, "emptyMask")) shapes.set(stage.into?.slot as Slot, stage.inputs[0] as Term[]);
    if (isCall(stage, "countMask")) counts.set(slotsIn(stage.inputs)[0], stage);
    for (const mask of masksCountedFor(stage)) (users.get(mask) ?? users.set(mask, []).get(mask))?.push(stage);
  }
  const spread = program.stages.find((stage) => isCall(stage, "spread"));
  // The stages from `spread` on only check the value. A mask that is not counted has the count 1, which serves them.
  const ofValue = new Set(spread ? program.stages.slice(program.stages.indexOf(spread)) : []);
  const [replaced, slots] = [new Map<Stage, Stage[]>(), { freeSlot: program.freeSlot }];
  for (const kernel of program.stages) {
    if (kernel.kind !== "kernel" || kernel.visits === "each") continue;
    const masks = masksCountedFor(kernel);
    const isOwn = masks.every((mask) => users.get(mask)?.every((user) => user === kernel || ofValue.has(user)));
    const own = masks.length > 0 && isOwn && filtered(kernel, shapes, spread?.into?.slot);
    if (!own) continue;
    const counting = masks.map((mask) => counts.get(mask) as Stage);
    for (const count of counting) replaced.set(count, []);
    replaced.set(kernel, [own]);
    if (!spread) continue;
    const { stages, isFiltered } = decidedInCall(spread, counting, slots);
    const guarded = (each: Kernel, when: Term): Kernel => ({ ...each, when: test(each.when, "&", when) });
    replaced.set(spread, stages).set(kernel, [guarded(own, isFiltered), guarded(kernel, not(isFiltered))]);
  }
  return replaceStages({ ...program, ...slots }, (stage) => replaced.get(stage) ?? stage);
}
