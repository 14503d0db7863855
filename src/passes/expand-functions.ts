/** Writes out each function that has a formula, for vector code. The other targets call the formula instead. */
import { hasFormula, writtenOut } from "../ir/formulas/index.js";
import type { Program } from "../ir/program.js";
import { rewriteProgram } from "../ir/walk.js";

export function expandFunctions(program: Program): Program {
  return rewriteProgram(program, (term) => (term.kind === "apply" && hasFormula(term) ? writtenOut(term) : term));
}
