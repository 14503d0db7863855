/** How a reduction can be done in parts, each over some of its items, and how the parts are put together. */
import type { DType } from "../../runtime/array/dtypes.js";
import { anyOf, apply, constant, not, reduce, test } from "./build.js";
import { initialsOf, isApplied, isSearch, type Reduction, type Term } from "./term.js";
import { substitute } from "./walk.js";

/** `count` of a reduction's items. `counterAt` gives the count of each in the whole. */
export interface Items {
  readonly count: Term;
  readonly counterAt: (k: Term) => Term;
}

/** For a reduction whose items can be taken in any order. */
export interface Merging {
  /** The dtype that a part is stored in, and the type in which parts are computed. */
  readonly cell: DType;
  readonly type: Term["type"];
  readonly partOf: (items: Items) => Term;
  readonly merge: (x: Term, y: Term) => Term;
  /** The part of no items, and what all the parts together are merged into. */
  readonly neutral: Term;
  readonly initial: Term;
}

/** The reduction over some of its items, from `starts`. Its value is that of total number `first`. */
export function resumed(
  term: Reduction,
  { count, counterAt }: Items,
  starts: readonly Term[],
  first: number = 0,
): Term {
  const turned = (parts: readonly Term[], by: number): Term[] => [...parts.slice(by), ...parts.slice(0, by)];
  return reduce(count, turned(starts, first), (totals, k) => {
    const values = [counterAt(k), ...turned(totals, -first)];
    return turned(substitute(term.steps, [term.counter, ...term.totals], values), first);
  });
}

/** A part is the place of its best item. Of two that are equally good, the earlier one wins. */
function ofSearch(term: Reduction): Merging | undefined {
  const { counter, totals, steps } = term;
  if (!steps.every((step) => isApplied(step, "where"))) return undefined;
  const [initials, items] = [initialsOf(term), steps.slice(1).map(({ args }) => args[1])];
  const beats = (x: Term, y: Term): Term =>
    substitute([steps[0].args[0]], [counter, ...totals.slice(1)], [x, ...substitute(items, [counter], [y])])[0];
  return {
    cell: "int32",
    type: "size",
    partOf: (own) => resumed(term, own, initials),
    merge: (x, y) => apply("where", "size", anyOf([beats(y, x), test(not(beats(x, y)), "&", test(y, "<", x))]), y, x),
    neutral: initials[0],
    initial: initials[0],
  };
}

const NEUTRALS: Partial<Record<string, number>> = { "+": 0, "*": 1 };

/** Nothing if the items have to be taken in their order, as those of a complex product are. */
export function mergingOf(term: Reduction): Merging | undefined {
  if (isSearch(term)) return ofSearch(term);
  const [[total, other], [step]] = [term.totals, term.steps];
  if (other || step.kind !== "apply" || step.args[0] !== total || step.args[1]?.variables.includes(total))
    return undefined;
  const { operator } = step;
  if (!["+", "*", "min", "max", "&", "|"].includes(operator)) return undefined;
  // An exact sum is only ever used as an int64.
  const type = term.type === "int" || term.type === "size" ? "int64" : term.type;
  const [initial, item] = [initialsOf(term)[0], step.args[1]].map((own) => apply("cast", type, own));
  // Merging the initial value more than once changes nothing, unless it is added or multiplied.
  const neutral = NEUTRALS[operator] === undefined ? initial : constant(NEUTRALS[operator], type);
  const merge = (x: Term, y: Term): Term => apply(operator, type, x, y);
  const partOf = ({ count, counterAt }: Items): Term =>
    reduce(count, [neutral], ([own], k) => [merge(own, substitute([item], [term.counter], [counterAt(k)])[0])]);
  return { cell: type, type, partOf, merge, neutral, initial };
}
