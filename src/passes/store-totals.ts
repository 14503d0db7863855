/** Gives each reduction that has one value for the whole call, such as `a.sum()`, a kernel of its own. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { ScalarType } from "../../runtime/scalar/operations.js";
import { apply, load, TRUE, ZERO } from "../ir/build.js";
import type { Program, Stage } from "../ir/program.js";
import { call, define, fill, replaceStages } from "../ir/stages.js";
import { isScalar, type Slot, type Term } from "../ir/term.js";
import { mapStage, rewriter, termsOf, termsUnder } from "../ir/walk.js";

function isTotal(term: Term): boolean {
  return term.kind === "reduce" && isScalar(term) && term.type !== "object";
}

/** The dtype that a reduction's value is stored in. An exact integer is only ever used as an int64. */
export function cellFor({ type }: Term): DType & ScalarType {
  return type === "int" || type === "size" ? "int64" : type;
}

/** A stored value of a reduction, in the reduction's own type. */
export function storedTotal(total: Term, slot: Slot, position: Term): Term {
  const [cell, { type }] = [cellFor(total), total];
  const value = load({ slot, cell, by: "position", args: [position] }, 0, cell === type ? type : "int");
  return type === "size" ? apply("cast", type, value) : value;
}

/** A target can then treat it as any other kernel. */
export function storeTotals(program: Program): Program {
  const stored = new Map<Term, Term>();
  return replaceStages(program, (stage, slots) => {
    const stages: Stage[] = [];
    const loaded = (term: Term): Term => {
      if (term.kind !== "reduce" || !isTotal(term) || stored.has(term)) return stored.get(term) ?? term;
      const into = define(slots, "total", true);
      const cell = cellFor(term);
      stages.push(
        call("allocate", [cell, 1], into),
        fill(into.slot, cell, [], [apply("cast", cell, term)], stage.when),
      );
      const result = storedTotal(term, into.slot, ZERO);
      if (stage.when === TRUE) stored.set(term, result);
      return result;
    };
    const hasTotals = termsUnder(termsOf(stage)).some(isTotal) && !termsUnder([stage.when]).some(isTotal);
    const changed = hasTotals ? mapStage(stage, rewriter(loaded)) : stage;
    if (stage.kind === "kernel" && stage.visits !== "each") stored.clear();
    return [...stages, changed];
  });
}
