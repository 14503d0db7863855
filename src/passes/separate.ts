/** Finds the operands that a write reads while it runs. They are copied first if they overlap the target. */
import type { Program } from "../ir/program.js";
import { call, reference } from "../ir/stages.js";
import { isScalar, SOURCE } from "../ir/term.js";
import { bodyOf, loadsUnder } from "../ir/walk.js";

/** Adds a call of `apart` for each. */
export function separate(program: Program): Program {
  const writes = program.stages.filter((stage) => stage.kind === "kernel").filter(({ place }) => place.slot === SOURCE);
  if (writes.length === 0) return program;
  // Scalars are worked out before the first store.
  const slots = new Set(loadsUnder(writes.flatMap(bodyOf), isScalar).map(({ slot }) => slot));
  const copies = [...slots]
    .filter((slot) => slot in program.operands)
    .map((slot) => call("apart", [reference(slot), reference(SOURCE)], { slot, name: `operand${slot}` }));
  return { ...program, stages: [...copies, ...program.stages] };
}
