/** Turns the coordinates of each load and store into one position, with all the slices on the way multiplied out. */
import { partsOf, positionOf, sumOf } from "../ir/affine.js";
import { load } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { rewriteProgram } from "../ir/walk.js";
import type { Machine } from "./machine.js";

export function flatten(program: Program, { paged }: Machine): Program {
  return rewriteProgram(program, (term) => {
    if (term.kind !== "load" || term.by === "position" || paged?.includes(term.slot)) return term;
    const position = positionOf(term.slot, term.args);
    return load({ ...term, by: "position", args: [sumOf(position.offset, partsOf(position))] }, term.lane, term.type);
  });
}
