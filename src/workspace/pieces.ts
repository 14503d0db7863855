/**
 * Does a long reduction in pieces: one kernel reduces each, and a second combines what they gave. Threads can then share
 * one that has few points, such as `a.sum()`. The result has the bits of the single loop.
 */
import { itemsUnder } from "../codegen/wasm/launches.js";
import type { Excerpt, Way } from "../engine/excerpt.js";
import { allOf, anyOf, apply, constant, FALSE, minus, ONE, plus, reduce, test, times } from "../ir/build.js";
import { loopsOver, totalOf } from "../ir/stages.js";
import { addendOf, hasBlocks, SUM_BLOCK, unorderedStepOf } from "../ir/sums.js";
import { initialsOf, isSearch, type Reduction, type Term } from "../ir/term.js";
import { substitute } from "../ir/walk.js";
import { outerSum } from "../passes/block-sums.js";
import { sumsColumns } from "./columns.js";
import { inParts, partialsOf, reductionsOf, type Parted } from "./partials.js";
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
    const whole: Split["whole"] = (count, stored) => outerSum(term, count, stored);
    if (!hasBlocks(term))
      return { length: ONE, piece: (first) => substitute([addend], [term.counter], [first])[0], whole };
    return { length: constant(SUM_BLOCK), piece: (first, size) => from(first, size, [constant(0, term.type)]), whole };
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

function piecesOf(term: Reduction, excerpt: Excerpt): Parted {
  const [{ length, piece, whole }, [size]] = [splitOf(term) as Split, term.args];
  // The last piece has the rest of the items, and at least one.
  const last = apply("//", "size", minus(size, ONE), length);
  const [[full], count] = [loopsOver([last]), plus(last, ONE)];
  const { allocation, storing, stored } = partialsOf(term, excerpt, count, 0);
  const stages = [
    allocation,
    storing(full.variable, piece(times(full.variable, length), length), full),
    storing(last, piece(times(last, length), minus(size, times(last, length)))),
  ];
  return [stages, whole(count, stored)];
}

/** Whether a kernel is being done in pieces just now. Its own kernels are not cut again. */
let isCutting = false;

export function inPieces(excerpt: Excerpt): Way | undefined {
  const terms = reductionsOf(excerpt).filter(splitOf);
  const isWorthIt = (term: Reduction, hasThreads: boolean): Term => {
    const [{ length }, [size]] = [splitOf(term) as Split, term.args];
    const isShared = allOf([
      test(totalOf(excerpt.nest.loops), "<", constant(SHARING.fewPoints)),
      test(size, ">", times(length, constant(2))),
      test(times(length, itemsUnder(term.steps)), ">=", constant(SHARING.leastItems)),
    ]);
    return anyOf([hasThreads ? isShared : FALSE, allOf([sumsColumns(term, excerpt), test(size, ">", length)])]);
  };
  const way = inParts(
    excerpt,
    terms,
    (hasThreads) => allOf(terms.map((term) => isWorthIt(term, hasThreads))),
    (term) => piecesOf(term, excerpt),
  );
  return (
    way &&
    ((points, values): boolean => {
      if (isCutting) return false;
      isCutting = true;
      try {
        return way(points, values);
      } finally {
        isCutting = false;
      }
    })
  );
}
