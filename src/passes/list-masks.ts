/** On a device a mask that has been counted is a list of its true elements' numbers. This looks coordinates up in that. */
import { apply, field, load, unravel, ZERO } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { rewriteProgram } from "../ir/walk.js";

export function listMasks(program: Program): Program {
  return rewriteProgram(program, (term) => {
    if (term.kind !== "nonzero") return term;
    const { slot, rank, axis, args } = term;
    const number = apply("cast", "size", load({ slot, cell: "int32", by: "position", args }, 0, "int"));
    const shape = Array.from({ length: rank }, (_, k) => field(slot, "shape", k));
    // It is never negative. The bound shows a target that its division is a plain one.
    return unravel(apply("max", "size", number, ZERO), shape)[axis];
  });
}
