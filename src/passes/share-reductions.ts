/** Lets a kernel copy the result of an earlier one that reduces the same, as `x.mean(1)` and `x.var(1)` both do. */
import { load, TRUE } from "../ir/build.js";
import type { Kernel, Program, Stage } from "../ir/program.js";
import { coordinatesOf } from "../ir/stages.js";
import { isScalar, type Term } from "../ir/term.js";
import { substitute, termsUnder } from "../ir/walk.js";

/** The routines that write to no array that is there already. */
const HARMLESS: readonly string[] = ["temporary", "zeroed", "allocate", "same"];

/** Whether two terms are equal, once the variables of the first are renamed as `pairs` says. It adds what it finds equal. */
function isAlike(x: Term, y: Term, pairs: Map<Term, Term>): boolean {
  if (pairs.has(x)) return pairs.get(x) === y;
  if (x === y && isScalar(x)) return true;
  const areAlike = (xs: readonly Term[], ys: readonly Term[]): boolean =>
    xs.length === ys.length && xs.every((own, k) => isAlike(own, ys[k], pairs));
  if (x.type !== y.type) return false;
  if (x.kind === "reduce" && y.kind === "reduce") {
    if (x.totals.length !== y.totals.length) return false;
    [x.counter, ...x.totals].forEach((own, k) => pairs.set(own, k ? y.totals[k - 1] : y.counter));
    if (!areAlike(x.steps, y.steps)) return false;
  } else if (x.kind === "load" && y.kind === "load") {
    if (x.slot !== y.slot || x.by !== y.by || x.cell !== y.cell || x.lane !== y.lane) return false;
  } else if (x.kind !== "apply" || y.kind !== "apply" || x.operator !== y.operator) return false;
  return areAlike(x.args, y.args) && !!pairs.set(x, y);
}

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
