/**
 * A program works out a scalar such as `x.max()` once, and keeps it in a slot. On a device that would be a read-back, so
 * this keeps each one that loads anything in an array of one element instead, and loads it where it is used.
 */
import type { DType } from "../../runtime/array/dtypes.js";
import type { ScalarType } from "../../runtime/scalar/operations.js";
import { apply, constant, load, test, ZERO } from "../ir/build.js";
import type { Program, Stage } from "../ir/program.js";
import { replaceStages } from "../ir/stages.js";
import type { Entry, Slot, Term } from "../ir/term.js";
import { loadsUnder, rewriteProgram, termsUnder } from "../ir/walk.js";

/** The slots of such scalars, and the dtype that each is stored in. */
export type StoredScalars = Map<Slot, DType & ScalarType>;

/** From a longer list of such scalars the host picks, after it has read them back. */
const MAX_CHOICES = 64;

/** Nothing for an exact integer that int64 may not hold. */
function cellOf({ type, min, max }: Term): (DType & ScalarType) | undefined {
  if (type !== "int" && type !== "size") return type;
  return min >= -(2 ** 31) && max < 2 ** 31 ? "int32" : min >= -(2 ** 63) && max <= 2 ** 63 ? "int64" : undefined;
}

/** Adds the scalars that `stages` keep. It has to see all of a program's stages, also those of earlier segments. */
export function noteScalars(stages: readonly Stage[], scalars: StoredScalars): void {
  const isElement = (term: Term): boolean =>
    term.kind === "argument" ? scalars.has(term.slot) : ["load", "reduce", "nonzero"].includes(term.kind);
  for (const stage of stages) {
    if (stage.kind !== "call" || stage.routine !== "same" || stage.into?.name !== "scalar") continue;
    const term = stage.inputs[0] as Term;
    const cell = termsUnder([term]).some(isElement) && cellOf(term);
    if (cell) scalars.set(stage.into.slot, cell);
  }
}

function chosen({ type, args: [{ args: items }, at] }: Entry): Term {
  return items.reduce((other, item, k) => apply("where", type, test(at, "==", constant(k)), item, other));
}

/** Each call of `same` that keeps one of `scalars` becomes a call of `keep`, with the dtype and the value. */
export function storeScalars(program: Program, scalars: StoredScalars): Program {
  const loading = rewriteProgram(program, (term) => {
    if (term.kind === "entry")
      return term.args[0].args.length <= MAX_CHOICES && loadsUnder([term.args[0]]).length > 0 ? chosen(term) : term;
    const cell = term.kind === "argument" && scalars.get(term.slot);
    if (!cell) return term;
    const element = load({ slot: term.slot, cell, by: "position", args: [ZERO] }, 0, cell === term.type ? cell : "int");
    return apply("cast", term.type, element);
  });
  return replaceStages(loading, (stage) => {
    const cell = stage.kind === "call" && stage.into && scalars.get(stage.into.slot);
    return cell ? { ...stage, routine: "keep", inputs: [cell, apply("cast", cell, stage.inputs[0] as Term)] } : stage;
  });
}
