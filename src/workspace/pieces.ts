/**
 * Lets threads share a kernel that has few points and long reductions, such as `a.sum()`. One kernel reduces pieces of
 * the items, and a second combines what they gave. The result has the bits of the single loop.
 */
import { Strided } from "../../runtime/array/strided.js";
import { itemsUnder } from "../codegen/wasm/launches.js";
import type { Excerpt, Way } from "../engine/excerpt.js";
import {
  allOf,
  apply,
  constant,
  flatIndex,
  load,
  minus,
  ONE,
  plus,
  reduce,
  test,
  times,
  TRUE,
  ZERO,
} from "../ir/build.js";
import type { Kernel, Loop, Stage } from "../ir/program.js";
import { call, coordinatesOf, define, loopsOver, shapeOf, totalOf, type Slots } from "../ir/stages.js";
import { addendOf, hasBlocks, SUM_BLOCK, unorderedStepOf } from "../ir/sums.js";
import { initialsOf, isApplied, isCount, isScalar, isSearch, type Reduction, type Term } from "../ir/term.js";
import { outermost, rewriter, substitute, termsUnder } from "../ir/walk.js";
import { outerSumFor } from "../passes/block-sums.js";
import { cellFor, storedTotal } from "../passes/store-totals.js";
import { ownerOf } from "./space.js";
import { SHARING } from "./tiles.js";

/** Where the order of the items makes no difference, there are so many pieces and one for the rest. */
const PIECES = 64;

interface Split {
  /** The items of each piece but the last. */
  readonly length: Term;
  /** What is stored for the `size` items from `first` on. */
  readonly piece: (first: Term, size: Term) => Term;
  /** The reduction's value, from what is stored for each of `count` pieces. */
  readonly whole: (count: Term, stored: (piece: Term) => Term) => Term;
}

/** The same reduction over `size` counts, each of which stands for the count that `at` gives. */
function over(term: Reduction, size: Term, initials: readonly Term[], at: (count: Term) => Term): Term {
  return reduce(size, initials, (totals, k) =>
    substitute(term.steps, [term.counter, ...term.totals], [at(k), ...totals]),
  );
}

function splitOf(term: Reduction): Split | undefined {
  const [addend, step, initials] = [addendOf(term), unorderedStepOf(term), initialsOf(term)];
  const from = (first: Term, size: Term, own: readonly Term[]): Term => over(term, size, own, (k) => plus(first, k));
  if (addend) {
    // The pieces of a float sum are the blocks, or the inner sums, that it has anyway.
    const whole: Split["whole"] = (count, stored) => outerSumFor(addend)(count, initials[0], stored);
    if (!hasBlocks(term))
      return { length: ONE, piece: (first) => substitute([addend], [term.counter], [first])[0], whole };
    return { length: constant(SUM_BLOCK), piece: (first, size) => from(first, size, [constant(0, "float64")]), whole };
  }
  const length = apply("max", "size", apply("//", "size", minus(term.args[0], ONE), constant(PIECES)), ONE);
  if (isSearch(term)) {
    // The best of all is the best of the pieces' best.
    const piece: Split["piece"] = (first, size) => from(first, size, initials.with(0, first));
    return { length, piece, whole: (count, stored) => over(term, count, initials, stored) };
  }
  if (!step) return undefined;
  const { operator, type } = step;
  return {
    length,
    piece: (first, size) => from(first, size, operator === "+" ? [constant(0, type)] : initials),
    whole: (count, stored) => reduce(count, initials, ([total], k) => [apply(operator, type, total, stored(k))]),
  };
}

/** The stages that reduce the pieces, and the term that then stands for the reduction. */
function piecesOf(
  term: Reduction,
  { length, piece, whole }: Split,
  all: readonly Loop[],
  slots: Slots,
): [Stage[], Term] {
  const [into, cell, [size]] = [define(slots, "pieces", true), cellFor(term), term.args];
  const loops = all.filter(({ variable }) => term.variables.includes(variable));
  const positionOf = (number: Term): Term =>
    plus(times(number, totalOf(loops)), flatIndex(coordinatesOf(loops), shapeOf(loops)));
  const storing = (own: readonly Loop[], number: Term, items: Term): Kernel => ({
    kind: "kernel",
    when: TRUE,
    loops: [...own, ...loops],
    filter: TRUE,
    place: load({ slot: into.slot, cell, by: "position", args: [positionOf(number)] }),
    value: [apply("cast", cell, piece(times(number, length), items))],
    old: [],
    visits: "distinct",
  });
  // The last piece has the rest of the items, and at least one.
  const last = apply("//", "size", minus(size, ONE), length);
  const [full] = loopsOver([last]);
  const stages = [
    call("allocate", [cell, times(plus(last, ONE), totalOf(loops))], into),
    storing([full], full.variable, length),
    storing([], last, minus(size, times(last, length))),
  ];
  return [stages, whole(plus(last, ONE), (number) => storedTotal(term, into.slot, positionOf(number)))];
}

/** The reductions that each point is sure to work out. Those in a branch may name elements that are not there. */
function reductionsOf({ value, filter, loops }: Kernel): Reduction[] {
  if (filter !== TRUE || loops.some(({ size }) => isCount(size))) return [];
  const branches = termsUnder(value).flatMap((term) => (isApplied(term, "where") ? term.args.slice(1) : []));
  const unsure = new Set(termsUnder(branches));
  const all = outermost(value, ({ kind }) => kind === "reduce") as Reduction[];
  return all.filter((term) => isScalar(term.args[0]) && term.type !== "object" && !unsure.has(term));
}

function hasThreads(value: unknown): boolean {
  return value instanceof Strided && (ownerOf((value as Strided).data)?.space.machine?.crew?.size ?? 1) > 1;
}

/** Whether a kernel is being done in pieces just now. Its own kernels are not cut again. */
let isCutting = false;

export function inPieces(excerpt: Excerpt): Way | undefined {
  const { nest } = excerpt;
  if (nest.kind !== "kernel") return undefined;
  const splits = reductionsOf(nest).flatMap((term) => {
    const split = splitOf(term);
    return split ? [{ term, split }] : [];
  });
  if (splits.length === 0) return undefined;

  const compileTest = (): ReturnType<Excerpt["compile"]> => {
    const isWorthIt = splits.flatMap(({ term, split: { length } }) => [
      test(term.args[0], ">", times(length, constant(2))),
      test(times(length, itemsUnder(term.steps)), ">=", constant(SHARING.leastItems)),
    ]);
    return excerpt.compile(
      "plain",
      [],
      allOf([test(totalOf(nest.loops), "<", constant(SHARING.fewPoints)), ...isWorthIt]),
    );
  };
  const compileRun = (): ReturnType<Excerpt["compile"]> => {
    const pieces = new Map(splits.map(({ term, split }) => [term as Term, piecesOf(term, split, nest.loops, excerpt)]));
    const whole = rewriter((term) => pieces.get(term)?.[1] ?? term);
    const stages = [...pieces.values()].flatMap(([own]) => own);
    return excerpt.compile("offering", [...stages, { ...nest, value: nest.value.map(whole) }], TRUE);
  };
  let [isWorthIt, run]: (ReturnType<Excerpt["compile"]> | undefined)[] = [];
  return (points, values) => {
    if (isCutting || points < SHARING.leastWork || !values.some(hasThreads)) return false;
    if (!(isWorthIt ??= compileTest())(values)) return false;
    isCutting = true;
    try {
      return !!(run ??= compileRun())(values);
    } finally {
      isCutting = false;
    }
  };
}
