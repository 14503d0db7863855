/** Splits a selection into groups of axes that do not depend on each other, so that a slice costs per axis. */
import type { Term } from "../../lower/term.js";
import type { Location } from "../../lower/transform.js";

export interface Group {
  /** Axes of the result, ascending. */
  readonly axes: readonly number[];
  /** The axes of the source whose coordinates they decide. */
  readonly sourceAxes: readonly number[];
  /** An element is read where all of these hold. */
  readonly guards: readonly Term[];
}

function conjuncts(condition: Term): Term[] {
  const terms: Term[] = [];
  const rest = [condition];
  for (let term; (term = rest.pop());) {
    if (term.kind === "apply" && term.operator === "&") rest.push(...term.args);
    else terms.push(term);
  }
  return terms;
}

/** Each axis of the result and of the source is in exactly one group. The first has what no axis decides. */
export function groupsOf(rank: number, { coordinates, inside }: Location): Group[] {
  const guards = conjuncts(inside);
  let sets = Array.from({ length: rank }, (_, axis) => [axis]);
  for (const { axes } of [...coordinates, ...guards]) {
    const joined = sets.filter((set) => set.some((axis) => axes.includes(axis)));
    if (joined.length > 1) sets = [...sets.filter((set) => !joined.includes(set)), joined.flat().sort((a, b) => a - b)];
  }
  sets.sort((a, b) => a[a.length - 1] - b[b.length - 1]);
  return [[], ...sets].map((axes) => {
    const isOwn = (term: Term): boolean => (term.axes.length > 0 ? axes.includes(term.axes[0]) : axes.length === 0);
    return {
      axes,
      sourceAxes: coordinates.flatMap((term, k) => (isOwn(term) ? [k] : [])),
      guards: guards.filter(isOwn),
    };
  });
}
