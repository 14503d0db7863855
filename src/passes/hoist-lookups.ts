/** Works the lookups of a kernel's inner loops out once, into a table, and not again for each row. */
import { affineOf, sumOf } from "../ir/affine.js";
import { ONE, test, withArgs, ZERO } from "../ir/build.js";
import { groupsOf, hasLookups, tableOf } from "../ir/groups.js";
import type { Kernel, Program, Stage } from "../ir/program.js";
import { replaceStages, totalOf, type Slots } from "../ir/stages.js";
import { isApplied, type Load, type Term } from "../ir/term.js";

function hoistIn(kernel: Kernel, slots: Slots): Stage[] {
  const stages: Stage[] = [];
  // An index array that selects nothing has not been checked, and may be far larger than any result.
  const when = test(kernel.when, "&", test(totalOf(kernel.loops), ">", ZERO));
  const positions = new Map<Term, Term>();

  const hoisted = (position: Term, { slot }: Load): Term => {
    const affine = affineOf(position);
    const parts = groupsOf(affine, kernel.loops).flatMap((group, depth) => {
      if (depth === 0 || !hasLookups(group)) return group.parts;
      const table = tableOf(group, slot, when, slots);
      stages.push(...table.stages);
      return { index: table.entry, stride: ONE };
    });
    return affine.lookups.length > 0 ? sumOf(affine.offset, parts) : position;
  };
  // Rewrites a load, also in a branch of `where`. The parts of a complex element share a position, and so a table.
  const change = (term: Term): Term => {
    if (isApplied(term, "where")) return withArgs(term, [term.args[0], ...term.args.slice(1).map(change)]);
    if (term.kind !== "load" || term.by !== "position") return term;
    const [position] = term.args;
    if (!positions.has(position)) positions.set(position, hoisted(position, term));
    return withArgs(term, [positions.get(position) as Term]);
  };
  const changed = { ...kernel, place: change(kernel.place) as Load, value: kernel.value.map(change) };
  return [...stages, changed];
}

export function hoistLookups(program: Program): Program {
  return replaceStages(program, (stage, slots) =>
    stage.kind === "kernel" && stage.loops.length > 1 ? hoistIn(stage, slots) : stage,
  );
}
