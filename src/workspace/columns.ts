/**
 * Sums of columns. A block of a float sum takes its rows out of turn, lane by lane, so its columns cannot be done a few
 * rows at a time. Here one kernel stores the sums of the lanes, which can, and a second adds those. The bits are the same.
 */
import { LONG_FROM } from "../../runtime/stager/job.js";
import type { Excerpt, Way } from "../engine/excerpt.js";
import { affineOf, positionOf } from "../ir/affine.js";
import { allOf, anyOf, apply, constant, FALSE, ONE, test, ZERO } from "../ir/build.js";
import { loopsOver } from "../ir/stages.js";
import { addendOf, hasBlocks, SUM_BLOCK } from "../ir/sums.js";
import type { Reduction, Term, Variable } from "../ir/term.js";
import { loadsUnder } from "../ir/walk.js";
import { LANES, laneSum, plainSum, restSum } from "../passes/block-sums.js";
import { inParts, loopsUnder, partialsOf, reductionsOf, type Parted } from "./partials.js";
import { SHARING } from "./tiles.js";

/**
 * Whether a float sum loads from an array whose points follow one another, while its items lie far apart. Each point
 * must have items of its own there. Otherwise, as in `a @ b`, the sums of the lanes could be larger than the array.
 */
export function sumsColumns(term: Reduction, excerpt: Excerpt): Term {
  const loops = loopsUnder(term, excerpt);
  const last = loops.at(-1);
  if (!last || !hasBlocks(term)) return FALSE;
  const isAcross = loadsUnder([addendOf(term) as Term]).map(({ slot, by, args }) => {
    const { strides } = by === "position" ? affineOf(args[0]) : positionOf(slot, args);
    const stepOf = (variable: Variable): Term => apply("abs", "size", strides.get(variable) ?? ZERO);
    return allOf([
      test(stepOf(last.variable), "==", ONE),
      test(stepOf(term.counter), ">=", constant(SHARING.leastColumns)),
      ...loops.map(({ variable, size }) => anyOf([test(size, "==", ONE), test(stepOf(variable), "!=", ZERO)])),
    ]);
  });
  return anyOf(isAcross);
}

function lanesOf(sum: Reduction, excerpt: Excerpt): Parted {
  const [[lanes], count, [length, initial]] = [loopsOver([constant(LANES)]), constant(LANES + 1), sum.args];
  const { allocation, storing, stored } = partialsOf(sum, excerpt, count, -1);
  const block = { sum, first: ZERO, length };
  return [
    [allocation, storing(lanes.variable, laneSum(block, lanes.variable), lanes), storing(lanes.size, restSum(block))],
    apply("+", sum.type, initial, plainSum(count, constant(0, sum.type), stored)),
  ];
}

/** Takes the sums of one block. `inPieces` cuts a longer one into those. */
export function inLanes(excerpt: Excerpt): Way | undefined {
  const sums = reductionsOf(excerpt).filter((term) => sumsColumns(term, excerpt) !== FALSE);
  const isWorthIt = (term: Reduction): Term[] => [
    sumsColumns(term, excerpt),
    test(term.args[0], ">=", constant(LONG_FROM)),
    test(term.args[0], "<=", constant(SUM_BLOCK)),
  ];
  return inParts(
    excerpt,
    sums,
    () => allOf(sums.flatMap(isWorthIt)),
    (term) => lanesOf(term, excerpt),
  );
}
