/** Where a kernel only moves float16 or bool elements, it moves their bits. That is quicker, and keeps a NaN's payload. */
import { apply, load } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { replaceStages } from "../ir/stages.js";
import { isApplied, type CellType, type Slot, type Term } from "../ir/term.js";
import type { Machine } from "./machine.js";

const AS_BITS: Partial<Record<CellType, "uint8" | "uint16">> = { bool: "uint8", float16: "uint16" };

/** The same choice among loads, of cells of `bits`, or undefined if the term computes anything or is paged. */
function asMove(term: Term, cell: CellType, bits: "uint8" | "uint16", paged: readonly Slot[]): Term | undefined {
  if (term.kind === "load")
    return term.cell === cell && !paged.includes(term.slot) ? load({ ...term, cell: bits }) : undefined;
  if (!isApplied(term, "where")) return undefined;
  const [x, y] = term.args.slice(1).map((choice) => asMove(choice, cell, bits, paged));
  return x && y && apply("where", bits, term.args[0], x, y);
}

export function moveBits(program: Program, { paged = [] }: Machine): Program {
  return replaceStages(program, (stage) => {
    if (stage.kind !== "kernel") return stage;
    const bits = AS_BITS[stage.place.cell];
    const moved = bits && asMove(stage.value[0], stage.place.cell, bits, paged);
    return moved ? { ...stage, place: load({ ...stage.place, cell: bits }), value: [moved] } : stage;
  });
}
