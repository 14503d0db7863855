/**
 * Combines integers in the dtype of the array that is updated, where NumPy widens both and wraps the result around. Only
 * then can threads do it atomically: `np.add.at(counts, at, 1)` adds in int64, whatever `counts` is.
 */
import { apply } from "../ir/build.js";
import type { Kernel, Program } from "../ir/program.js";
import { replaceStages } from "../ir/stages.js";
import { isApplied, type Term } from "../ir/term.js";

/** A term without the casts that keep all of its values, or at least the bits that `narrow` has. */
function uncast(term: Term, narrow: Term): Term {
  const [inner] = term.args;
  const isKept = isApplied(term, "cast") && term.type.includes("int") && inner.type.includes("int");
  const bitsOf = ({ type }: Term): number => Number(/\d+/.exec(type) ?? Infinity);
  return isKept && bitsOf(term) >= bitsOf(narrow) ? uncast(inner, narrow) : term;
}

function narrowed(kernel: Kernel): Kernel {
  const [old] = kernel.old;
  const wide = uncast(kernel.value[0], old);
  if (wide.kind !== "apply" || wide.args.length !== 2 || !wide.type.includes("int")) return kernel;
  const [{ operator }, [x, y]] = [wide, wide.args];
  const fits = [x, y].every(({ min, max }) => min >= old.min && max <= old.max);
  // The low bits of a sum or a product depend on no others.
  const isAlike = /^[-+*&|^]$/.test(operator) || (fits && (operator === "min" || operator === "max"));
  if (!isAlike || uncast(x, old) !== old) return kernel;
  return { ...kernel, value: [apply(operator, old.type, old, apply("cast", old.type, y))] };
}

export function narrowUpdates(program: Program): Program {
  return replaceStages(program, (stage) =>
    stage.kind === "kernel" && stage.old[0]?.type.includes("int") ? narrowed(stage) : stage,
  );
}
