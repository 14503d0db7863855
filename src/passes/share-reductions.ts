/** Lets a kernel copy the result of an earlier one that reduces the same, as `x.mean(1)` and `x.var(1)` both do. */
import { isAlike } from "../ir/alike.js";
import { load, TRUE } from "../ir/build.js";
import type { Kernel, Program, Stage } from "../ir/program.js";
import { coordinatesOf } from "../ir/stages.js";
import type { Term } from "../ir/term.js";
import { substitute, termsUnder } from "../ir/walk.js";

/** The routines that write to no array that is there already. */
const HARMLESS: readonly string[] = ["temporary", "zeroed", "allocate", "same"];

function isSame(earlier: Kernel, { loops, place, value }: Kernel): boolean {
  const pairs = new Map<Term, Term>(earlier.loops.map(({ variable }, k) => [variable, loops[k]?.variable]));
  return (
    earlier.loops.length === loops.length &&
    earlier.loops.every(({ size }, k) => size === loops[k].size) &&
    earlier.place.cell === place.cell &&
    earlier.value.every((part, lane) => isAlike(part, value[lane], pairs))
  );
}

function storesReduction({ when, filter, place, value }: Kernel): boolean {
  const isPlain = when === TRUE && filter === TRUE && place.cell !== "bit" && place.cell !== "object";
  return isPlain && termsUnder(value).some(({ kind }) => kind === "reduce");
}

/** Past this many, a long program would take time in the square of its length. */
const MAX_EARLIER = 8;

export function shareReductions(program: Program): Program {
  let earlier: Kernel[] = [];
  const stages = program.stages.map((stage): Stage => {
    const isHarmless =
      stage.kind === "call" ? HARMLESS.includes(stage.routine) : stage.kind !== "kernel" || stage.visits === "each";
    if (!isHarmless) earlier = [];
    if (!isHarmless || stage.kind !== "kernel" || !storesReduction(stage)) return stage;
    const same = earlier.find((own) => isSame(own, stage));
    if (!same) earlier = [stage, ...earlier].slice(0, MAX_EARLIER);
    if (!same) return stage;
    const args = substitute(same.place.args, coordinatesOf(same.loops), coordinatesOf(stage.loops));
    return { ...stage, value: stage.value.map((_, lane) => load({ ...same.place, args }, lane)) };
  });
  return { ...program, stages };
}
