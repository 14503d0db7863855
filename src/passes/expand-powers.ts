/** Writes a power with a small whole exponent as products. */
import { apply } from "../ir/build.js";
import { product, smallExponentOf, wholePower } from "../ir/formulas/powers.js";
import type { Program } from "../ir/program.js";
import type { Term } from "../ir/term.js";
import { rewriteProgram } from "../ir/walk.js";

function expanded(term: Term): Term {
  const exponent = smallExponentOf(term);
  return exponent === undefined ? term : wholePower(apply("cast", term.type, term.args[0]), exponent);
}

export function expandPowers(program: Program): Program {
  return rewriteProgram(program, expanded);
}

/** Each product adds a rounding, so more of them would be less exact than a power. */
const MAX_SINGLE_FACTORS = 4;

/** For a target with no doubles, in which `expandPowers` works out the products of float32. */
export function expandPowersInSingles(program: Program): Program {
  return rewriteProgram(program, (term) => {
    if (term.type !== "float32") return expanded(term);
    const exponent = smallExponentOf(term) ?? 0;
    return exponent > 0 && exponent <= MAX_SINGLE_FACTORS ? product(term.args[0], exponent) : term;
  });
}
