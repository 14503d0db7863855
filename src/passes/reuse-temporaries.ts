/** Lets the arrays that only the program itself sees lie in storage that earlier calls have used, and that is cached. */
import type { Program } from "../ir/program.js";
import type { Slot } from "../ir/term.js";
import { slotsIn } from "../ir/walk.js";
import type { Machine } from "./machine.js";

/** The routines that keep nothing of what they are given. */
const FORGETFUL: readonly string[] = ["launch", "offer", "scan", "sortedOrder", "allocateOffsets"];

/** Past this many, a long program would hold all its temporaries at once. */
const MAX_SPARES = 8;

/**
 * Leaves alone a program that waits for a file, since another could take the storage meanwhile, and a
 * segment that does not return, since the next one reads its arrays.
 */
export function reuseTemporaries(program: Program, { paged }: Machine): Program {
  if (paged || program.stages.at(-1)?.kind !== "return") return program;
  const kept = new Set(
    program.stages.flatMap((stage) =>
      slotsIn(
        stage.kind === "return"
          ? stage.result
          : stage.kind === "call" && !FORGETFUL.includes(stage.routine)
            ? stage.inputs
            : [],
      ),
    ),
  );
  let spares = 0;
  const stages = program.stages.map((stage) => {
    const isOwn = stage.kind === "call" && stage.routine === "temporary" && !kept.has(stage.into?.slot as Slot);
    return isOwn && spares < MAX_SPARES ? { ...stage, routine: "spare", inputs: [...stage.inputs, spares++] } : stage;
  });
  return { ...program, stages };
}
