/** Keeps a statement with several targets from writing to the first and then failing at another. */
import type { Check, Stage } from "../../ir/program.js";
import type { Slot, Term } from "../../ir/term.js";
import { mapStage, rewriter, termsOf, termsUnder } from "../../ir/walk.js";
import type { Context } from "../context.js";
import { baseOf } from "../memory.js";

/** Copies of the checks among `stages`, up to the first that needs something which the stages write or make. */
function earlyChecks(context: Context, stages: readonly Stage[]): Check[] {
  const [written, made, scalars] = [new Set<Slot>(), new Set<Slot>(), new Map<Slot, Term>()];
  const inline = rewriter((term) => (term.kind === "argument" && scalars.get(term.slot)) || term);
  const isLate = (term: Term): boolean =>
    "slot" in term && (made.has(term.slot) || (term.kind === "load" && written.has(baseOf(context, term.slot))));
  const checks: Check[] = [];
  for (const stage of stages) {
    if (stage.kind === "kernel") written.add(baseOf(context, stage.place.slot));
    if (stage.kind === "call" && stage.into) {
      made.add(stage.into.slot);
      // An element such as `i[0]`, which `pinned` has put in a slot. Its own check comes before those that use it.
      if (stage.into.name === "scalar") scalars.set(stage.into.slot, inline(stage.inputs[0] as Term));
    }
    if (stage.kind !== "check") continue;
    const check = mapStage(stage, inline);
    // A later check may load what only this one makes safe.
    if (termsUnder(termsOf(check)).some(isLate)) break;
    checks.push(check);
  }
  return checks;
}

/**
 * Puts the checks of all targets before the first write. A check that depends on an earlier target stays where Python
 * has it, as in `i[0], a[i[0]] = 5, 1`. So do all if a value had to be decided, since the stages up to it have been run.
 */
export function allOrNothing(context: Context, assignAll: () => void): void {
  const { stages, decided } = context;
  const [first, decisions] = [stages.length, decided.size];
  try {
    assignAll();
  } catch (error) {
    if (decided.size === decisions) stages.length = first;
    throw error;
  }
  const write = stages.slice(first).findIndex((stage) => stage.kind === "kernel" && stage.visits !== "each");
  if (write < 0 || decided.size > decisions) return;
  const rest = stages.splice(first + write);
  for (const stage of [...earlyChecks(context, rest), ...rest]) stages.push(stage);
}
