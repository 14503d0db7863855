/**
 * Cuts each sum of doubles into blocks, and those into shorter ones, so that its error grows with the length of a block
 * and not with that of the sum. The cuts depend on the size alone, so every target rounds alike.
 */
import { apply, constant, minus, plus, reduce, times, ZERO } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { isApplied, type Term } from "../ir/term.js";
import { rewriteProgram, substitute } from "../ir/walk.js";

/** The lengths of the blocks, longest first. */
const BLOCKS = [2 ** 18, 2 ** 12, 2 ** 6];

/** Narrower floats are summed as doubles, which is more exact than any cut would make them. */
function needsBlocks(item: Term): boolean {
  return !isApplied(item, "cast") || !item.args[0].type.startsWith("float");
}

function inBlocks(term: Term): Term {
  if (term.kind !== "reduce" || term.type !== "float64" || term.totals.length > 1) return term;
  const { counter, totals, steps, args } = term;
  const [[step], [size, initial]] = [steps, args];
  if (!isApplied(step, "+") || step.args[0] !== totals[0] || !needsBlocks(step.args[1])) return term;

  const sumFrom = (first: Term, length: Term, [block, ...shorter]: number[], start: Term): Term => {
    const each = constant(block ?? 1);
    const count = block ? apply("//", "size", plus(length, constant(block - 1)), each) : length;
    return reduce(count, [start], ([total], k) => {
      const [done, zero] = [times(k, each), constant(0, "float64")];
      const [part] = block
        ? [sumFrom(plus(first, done), apply("min", "size", minus(length, done), each), shorter, zero)]
        : substitute([step.args[1]], [counter], [plus(first, k)]);
      return [apply("+", "float64", total, part)];
    });
  };
  const blocks = BLOCKS.filter((block) => block < size.max);
  return sumFrom(ZERO, size, blocks, initial);
}

export function blockSums(program: Program): Program {
  return rewriteProgram(program, inBlocks);
}
