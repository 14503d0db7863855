/** Gives each reduction that has one value for the whole call, such as `a.sum()`, a kernel of its own. */
import { apply, load, TRUE, ZERO } from "../ir/build.js";
import type { Program, Stage } from "../ir/program.js";
import { call, define, fill, replaceStages } from "../ir/stages.js";
import { isScalar, type Term } from "../ir/term.js";
import { mapStage, rewriter, termsOf, termsUnder } from "../ir/walk.js";
import type { Machine } from "./machine.js";

function isTotal(term: Term): boolean {
  return term.kind === "reduce" && isScalar(term) && term.type !== "object";
}

/** A target can then treat it as any other kernel. An exact integer is only ever used as an int64. */
export function storeTotals(program: Program, { isParallel }: Machine): Program {
  if (isParallel) return program;
  const stored = new Map<Term, Term>();
  return replaceStages(program, (stage, slots) => {
    const stages: Stage[] = [];
    const loaded = (term: Term): Term => {
      if (term.kind !== "reduce" || !isTotal(term) || stored.has(term)) return stored.get(term) ?? term;
      const [into, { type }] = [define(slots, "total", true), term];
      const cell = type === "int" || type === "size" ? "int64" : type;
      stages.push(
        call("allocate", [cell, 1], into),
        fill(into.slot, cell, [], [apply("cast", cell, term)], stage.when),
      );
      const value = load({ slot: into.slot, cell, by: "position", args: [ZERO] }, 0, cell === type ? type : "int");
      const result = type === "size" ? apply("cast", type, value) : value;
      if (stage.when === TRUE) stored.set(term, result);
      return result;
    };
    const hasTotals = termsUnder(termsOf(stage)).some(isTotal) && !termsUnder([stage.when]).some(isTotal);
    const changed = hasTotals ? mapStage(stage, rewriter(loaded)) : stage;
    if (stage.kind === "kernel" && stage.visits !== "each") stored.clear();
    return [...stages, changed];
  });
}
