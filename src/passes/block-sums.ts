/**
 * Fixes the order of each sum of doubles, by its size alone, so that every target rounds alike. The sum is cut into
 * blocks, and a block into lanes that vector code can add side by side. The sums of the blocks are added with their
 * rounding errors kept, so that the error does not grow with the length.
 */
import { LONG_FROM } from "../../runtime/stager/job.js";
import { apply, constant, minus, plus, reduce, test, times, ZERO } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { addendOf, hasBlocks, SUM_BLOCK } from "../ir/sums.js";
import { isApplied, isNumber, type Term } from "../ir/term.js";
import { rewriteProgram, substitute } from "../ir/walk.js";

const LANES = 8;

type Items = (k: Term) => Term;

const add = (x: Term, y: Term): Term => apply("+", "float64", x, y);
const subtract = (x: Term, y: Term): Term => apply("-", "float64", x, y);

/** The item comes first, so that this pass does not take a sum whose order is fixed for one that it has yet to cut. */
function plainSum(size: Term, initial: Term, itemAt: Items): Term {
  return reduce(size, [initial], ([total], k) => [add(itemAt(k), total)]);
}

/** Knuth's two-sum gives each addition's exact error. Once the sum is not finite, the error is NaN and is left out. */
function carefulSum(size: Term, initial: Term, itemAt: Items): Term {
  return reduce(size, [initial, initial, constant(0, "float64")], ([, sum, error], k) => {
    const item = itemAt(k);
    const next = add(sum, item);
    const added = subtract(next, sum);
    const errors = add(error, add(subtract(sum, subtract(next, added)), subtract(item, added)));
    return [apply("where", "float64", test(errors, "==", errors), add(next, errors), next), next, errors];
  });
}

/** Lane `l` adds the items `l`, `l + 8` and so on. Then come the lanes' sums, and the items that fill no round. */
function blockSum(length: Term, itemAt: Items): Term {
  const zero = constant(0, "float64");
  if (length.max < LONG_FROM) return plainSum(length, zero, itemAt);
  const lanes = apply("where", "size", test(length, ">=", constant(LONG_FROM)), constant(LANES), ZERO);
  const rounds = apply("//", "size", length, constant(LANES));
  const laneSum = (lane: Term): Term =>
    plainSum(rounds, zero, (round) => itemAt(plus(times(round, constant(LANES)), lane)));
  const done = times(rounds, lanes);
  return plainSum(minus(length, done), plainSum(lanes, zero, laneSum), (k) => itemAt(plus(done, k)));
}

/** Doubles have digits to spare for the errors of items that were narrower. */
function isNarrow(item: Term): boolean {
  const inner = addendOf(item);
  return inner ? isNarrow(inner) : isApplied(item, "cast") && isNumber(item.args[0]) && item.args[0].type !== "int";
}

/** How the sums of the blocks of such items are added, or the items themselves if they are sums. */
export function outerSumFor(item: Term): (size: Term, initial: Term, itemAt: Items) => Term {
  return isNarrow(item) ? plainSum : carefulSum;
}

function ordered(term: Term): Term {
  const item = addendOf(term);
  if (term.kind !== "reduce" || !item) return term;
  const [[size, initial], sum] = [term.args, outerSumFor(item)];
  const itemAt: Items = (k) => substitute([item], [term.counter], [k])[0];
  if (!hasBlocks(term)) return sum(size, initial, itemAt);
  if (size.max <= SUM_BLOCK) return add(initial, blockSum(size, itemAt));
  const block = constant(SUM_BLOCK);
  return sum(apply("//", "size", plus(size, constant(SUM_BLOCK - 1)), block), initial, (k) => {
    const first = times(k, block);
    return blockSum(apply("min", "size", minus(size, first), block), (own) => itemAt(plus(first, own)));
  });
}

export function blockSums(program: Program): Program {
  return rewriteProgram(program, ordered);
}
