/** Writes a power with a small whole exponent as products. */
import { apply } from "../ir/build.js";
import { smallExponentOf, wholePower } from "../ir/formulas/powers.js";
import type { Program } from "../ir/program.js";
import type { Term } from "../ir/term.js";
import { rewriteProgram } from "../ir/walk.js";
import type { Machine } from "./machine.js";

function expanded(term: Term): Term {
  const exponent = smallExponentOf(term);
  return exponent === undefined ? term : wholePower(apply("cast", term.type, term.args[0]), exponent);
}

/** A device has no doubles, in which the products of float32 are worked out. */
export function expandPowers(program: Program, { isParallel }: Machine): Program {
  return isParallel ? program : rewriteProgram(program, expanded);
}
