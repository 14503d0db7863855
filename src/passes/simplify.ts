/** Decides the comparisons that the ranges decide, and drops loops of one point and checks that cannot fail. */
import { FALSE, TRUE } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { replaceStages } from "../ir/stages.js";
import { isConstant, isNumber, type Term } from "../ir/term.js";
import { loadsUnder, rewriteProgram } from "../ir/walk.js";

/** A computed size is in its range only once it has been checked: a step of 0 makes it infinite. */
function isSurelyInRange(term: Term): boolean {
  return isNumber(term) && (term.type.includes("int") || (term.type === "size" && term.kind !== "apply"));
}

function isLess(x: Term, y: Term): boolean | undefined {
  return x.max < y.min ? true : x.min >= y.max ? false : undefined;
}

function decide(term: Term): Term {
  if (term.kind !== "apply" || !/^[<>]/.test(term.operator) || !term.args.every(isSurelyInRange)) return term;
  const [x, y] = term.args;
  const less = term.operator === "<" || term.operator === ">=" ? isLess(x, y) : isLess(y, x);
  if (less === undefined) return term;
  return less === (term.operator === "<" || term.operator === ">") ? TRUE : FALSE;
}

export function simplify(program: Program): Program {
  const [checked, sinceWrite] = [new Set<string>(), new Set<string>()];
  return replaceStages(rewriteProgram(program, decide), (stage) => {
    if (stage.kind === "kernel" && stage.when === FALSE) return [];
    if (stage.kind === "check") {
      // The same test cannot fail a second time, unless what it loads has been written to.
      const key = [stage.when, stage.filter, ...stage.loops.map(({ variable }) => variable)].map(({ id }) => id).join();
      if (stage.when === FALSE || stage.filter === FALSE || checked.has(key) || sinceWrite.has(key)) return [];
      (loadsUnder([stage.when, stage.filter]).length > 0 ? sinceWrite : checked).add(key);
    }
    if (stage.kind === "kernel" && stage.visits !== "each") sinceWrite.clear();
    return "loops" in stage ? { ...stage, loops: stage.loops.filter(({ size }) => !isConstant(size, 1)) } : stage;
  });
}
