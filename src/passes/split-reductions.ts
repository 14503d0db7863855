/**
 * Takes the long loops out of a device's kernels. A reduction over a loop of any length gets kernels of its own, which
 * share its items among threads. Afterwards no loop of a reduction is long, or lies inside another.
 */
import { isAlike } from "../ir/alike.js";
import { apply, TRUE, withArgs } from "../ir/build.js";
import type { Loop, Program, Stage } from "../ir/program.js";
import { operationRoundsOf, ownRoundsOf } from "../ir/rounds.js";
import { coordinatesOf, fill, replaceStages } from "../ir/stages.js";
import { isScalar, type Reduction, type Term } from "../ir/term.js";
import { mapStage, outermost, rewriter, substitute, termsOf, termsUnder } from "../ir/walk.js";
import { MAX_MERGED, placeOfTotal, spreadOverThreads, type Site } from "./reduction-lanes.js";
import { cellFor, storedTotal } from "./store-totals.js";

/** A reduction that has been taken out, and what stands for it. */
interface Split {
  readonly term: Reduction;
  readonly loops: readonly Loop[];
  readonly when: Term;
  result: Term;
}

/** Past this many, a long program would take time in the square of its length. */
const MAX_EARLIER = 8;

/** A lane has 256 items, which merging may work out twice, and a thread has 65,535 rounds. */
const MAX_ITEM_ROUNDS = 100;

function isSame(earlier: Split, term: Reduction, loops: readonly Loop[], when: Term): boolean {
  return (
    (earlier.when === TRUE || earlier.when === when) &&
    earlier.loops.length === loops.length &&
    earlier.loops.every(({ size }, k) => size === loops[k].size) &&
    isAlike(earlier.term, term, new Map(earlier.loops.map(({ variable }, k) => [variable, loops[k].variable])))
  );
}

function hasLoop(term: Term): boolean {
  return termsUnder([term]).some(({ kind }) => kind === "reduce");
}

/** Stores a term at each point of its loops, and gives the load of that. */
function stored(site: Site, term: Term, loops: readonly Loop[]): Term {
  const cell = cellFor(term);
  const { slot, args } = placeOfTotal(site, cell, loops);
  site.stages.push(fill(slot, cell, loops, [apply("cast", cell, term)], site.when));
  return storedTotal(term, slot, args[0]);
}

/** Stores the results of the operations with a loop, if a lane could not do them for all of its items. */
function lightened(site: Site, term: Reduction, loops: readonly Loop[]): Reduction {
  if (operationRoundsOf(term.steps) <= MAX_ITEM_ROUNDS) return term;
  const all = [...loops, { variable: term.counter, size: term.args[0] }];
  const isHeavy = (own: Term): boolean =>
    ownRoundsOf(own) > 0 &&
    own.variables.includes(term.counter) &&
    own.variables.every((variable) => all.some((loop) => loop.variable === variable)) &&
    (own.type !== "int" || Math.max(-own.min, own.max) <= 2 ** 63);
  const loads = new Map(outermost(term.steps, isHeavy).map((own) => [own, stored(site, own, all)]));
  const steps = term.steps.map(rewriter((own) => loads.get(own) ?? own));
  return withArgs(term, term.args.slice(), steps) as Reduction;
}

function splitIn(stage: Stage, reductions: readonly Reduction[], site: Site, earlier: Split[]): Stage {
  const own = "loops" in stage ? stage.loops : [];
  const counting = reductions.map(({ counter, args: [size] }): Loop => ({ variable: counter, size }));

  const replaced = (term: Reduction): Term => {
    const found = term.variables.flatMap(
      (variable) => [...own, ...counting].find((loop) => loop.variable === variable) ?? [],
    );
    const isLong = term.args[0].max > MAX_MERGED;
    const isNested = found.some((loop) => !own.includes(loop));
    // One that depends on a total, or on what a kernel's place holds, has no value outside its own loop.
    if (found.length < term.variables.length || !(isLong || isNested || isScalar(term))) return term;
    const loops = found.map(({ variable, size }) => ({ variable, size: change(size) }));
    let split = earlier.find((other) => isSame(other, term, loops, site.when));
    if (!split) {
      split = {
        term,
        loops,
        when: site.when,
        result: isLong ? spreadOverThreads(site, lightened(site, term, loops), loops) : term,
      };
      earlier.splice(0, Infinity, split, ...earlier.slice(0, MAX_EARLIER - 1));
    }
    // The last short loop is left to the stage, if that does it once for each point.
    const isOnce = !isNested && !isScalar(term) && loops.length === own.length;
    if (!isOnce && hasLoop(split.result))
      split.result = stored({ ...site, when: split.when }, split.result, split.loops);
    return substitute([split.result], coordinatesOf(split.loops), coordinatesOf(loops))[0];
  };
  const change = rewriter((term) => (term.kind === "reduce" ? replaced(term) : term));
  site = { ...site, when: change(stage.when) };
  return mapStage(stage, change);
}

export function splitReductions(program: Program): Program {
  const earlier: Split[] = [];
  return replaceStages(program, (stage, slots) => {
    const reductions = termsUnder(termsOf(stage)).filter((term) => term.kind === "reduce");
    const stages: Stage[] = [];
    const changed = reductions.length > 0 ? splitIn(stage, reductions, { stages, slots, when: TRUE }, earlier) : stage;
    if (stage.kind === "kernel" && stage.visits !== "each") earlier.length = 0;
    return [...stages, changed];
  });
}
