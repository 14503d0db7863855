/** Splits a selection into independent groups of loops, so that a slice is evaluated once per axis, not per element. */
import type { Loop } from "../../ir/program.js";
import { dependsOn } from "../../ir/stages.js";
import { isApplied, isScalar, type Term } from "../../ir/term.js";

export interface Group {
  /** The depths of its loops, ascending. */
  readonly axes: readonly number[];
  /** The axes of the source whose coordinates depend on these loops. */
  readonly sourceAxes: readonly number[];
  /** An element is read where all of these hold. */
  readonly guards: readonly Term[];
}

/** The depths of the loops that a term depends on. */
export function axesOf(term: Term, loops: readonly Loop[]): number[] {
  return loops.flatMap((loop, depth) => (dependsOn(term, loop) ? depth : []));
}

function conjuncts(condition: Term): Term[] {
  const terms: Term[] = [];
  const rest = [condition];
  for (let term; (term = rest.pop());) {
    if (isApplied(term, "&")) rest.push(...term.args);
    else terms.push(term);
  }
  return terms;
}

/** Each loop and each axis of the source is in exactly one group. The first group has no loops, only scalars. */
export function groupsOf(loops: readonly Loop[], coordinates: readonly Term[], inside: Term): Group[] {
  const guards = conjuncts(inside);
  let sets = loops.map((_, axis) => [axis]);
  for (const axes of [...coordinates, ...guards].map((term) => axesOf(term, loops))) {
    const joined = sets.filter((set) => set.some((axis) => axes.includes(axis)));
    if (joined.length > 1) sets = [...sets.filter((set) => !joined.includes(set)), joined.flat().sort((a, b) => a - b)];
  }
  sets.sort((a, b) => a[a.length - 1] - b[b.length - 1]);
  return [[], ...sets].map((axes) => {
    const isOwn = (term: Term): boolean => (isScalar(term) ? axes.length === 0 : axes.includes(axesOf(term, loops)[0]));
    return {
      axes,
      sourceAxes: coordinates.flatMap((term, k) => (isOwn(term) ? [k] : [])),
      guards: guards.filter(isOwn),
    };
  });
}
