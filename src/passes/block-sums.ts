/**
 * Fixes the order of each sum of floats, by its size alone, so that every target rounds alike. The sum is cut into
 * blocks, and a block into lanes that vector code can add side by side. The sums of the blocks are added more exactly
 * than the items, so that the error does not grow with the length.
 */
import { LONG_FROM } from "../../runtime/stager/job.js";
import { apply, constant, minus, ONE, plus, reduce, test, times, ZERO } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { addendOf, hasBlocks, SUM_BLOCK } from "../ir/sums.js";
import { isApplied, isNumber, type Reduction, type Term } from "../ir/term.js";
import { rewriteProgram, substitute } from "../ir/walk.js";

export const LANES = 8;

type Items = (k: Term) => Term;

const add = (x: Term, y: Term): Term => apply("+", x.type, x, y);
const subtract = (x: Term, y: Term): Term => apply("-", "float64", x, y);
const widened = (x: Term): Term => apply("cast", "float64", x);

/** The item comes first, so that this pass does not take a sum whose order is fixed for one that it has yet to cut. */
export function plainSum(size: Term, initial: Term, itemAt: Items): Term {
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

/** The items of a sum from `first` on. */
function itemsOf(term: Reduction, first: Term = ZERO): Items {
  return (k) => substitute([addendOf(term) as Term], [term.counter], [plus(first, k)])[0];
}

function roundsOf(length: Term): Term {
  return apply("//", "size", length, constant(LANES));
}

/** A short block has no lanes. */
function lanesOf(length: Term): Term {
  return apply("where", "size", test(length, "<", constant(LONG_FROM)), ZERO, constant(LANES));
}

/** The `length` items of a sum from `first` on. */
export interface Block {
  readonly sum: Reduction;
  readonly first: Term;
  readonly length: Term;
}

/** Lane `l` of a block adds the items `l`, `l + 8` and so on. */
export function laneSum({ sum, first, length }: Block, lane: Term): Term {
  const itemAt = itemsOf(sum, plus(first, lane));
  return plainSum(roundsOf(length), constant(0, sum.type), (round) => itemAt(times(round, constant(LANES))));
}

/** The items that are in no lane. */
export function restSum({ sum, first, length }: Block): Term {
  const done = length.max < LONG_FROM ? ZERO : times(roundsOf(length), lanesOf(length));
  return plainSum(minus(length, done), constant(0, sum.type), itemsOf(sum, plus(first, done)));
}

function blockSum(block: Block): Term {
  if (block.length.max < LONG_FROM) return restSum(block);
  const ofLanes = plainSum(lanesOf(block.length), constant(0, block.sum.type), (lane) => laneSum(block, lane));
  return add(ofLanes, restSum(block));
}

/** Doubles have digits to spare for the errors of items that are narrower. */
function isNarrow(item: Term): boolean {
  const inner = addendOf(item);
  if (item.type === "float32") return true;
  return inner ? isNarrow(inner) : isApplied(item, "cast") && isNumber(item.args[0]) && item.args[0].type !== "int";
}

/** Adds the `count` parts of a sum as doubles. They are the sums of its blocks, or its items if those are sums. */
export function outerSum(term: Reduction, count: Term, partAt: Items): Term {
  const sum = isNarrow(addendOf(term) as Term) ? plainSum : carefulSum;
  return apply(
    "cast",
    term.type,
    sum(count, widened(term.args[1]), (k) => widened(partAt(k))),
  );
}

function ordered(sum: Term): Term {
  if (sum.kind !== "reduce" || !addendOf(sum)) return sum;
  const [[size, initial], whole] = [sum.args, constant(SUM_BLOCK)];
  if (!hasBlocks(sum)) return outerSum(sum, size, itemsOf(sum));
  if (size.max <= SUM_BLOCK) return add(initial, blockSum({ sum, first: ZERO, length: size }));
  // The last block has the rest of the items, and at least one.
  const last = apply("//", "size", apply("max", "size", minus(size, ONE), ZERO), whole);
  const rest = apply("min", "size", apply("max", "size", minus(size, times(last, whole)), ZERO), whole);
  return outerSum(sum, plus(last, ONE), (k) =>
    blockSum({ sum, first: times(k, whole), length: apply("where", "size", test(k, "<", last), whole, rest) }),
  );
}

export function blockSums(program: Program): Program {
  return rewriteProgram(program, ordered);
}
