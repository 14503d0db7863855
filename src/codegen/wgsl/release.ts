/** Frees each array of a device's program after its last use, so that the next one can have its buffer. */
import type { Stage } from "../../ir/program.js";
import { call, reference } from "../../ir/stages.js";
import type { Slot } from "../../ir/term.js";
import { slotsIn } from "../../ir/walk.js";

/** The routines that may give a new array or mask, and those that may give a view of what they are given. */
const MAKING = [
  "allocate",
  "spare",
  "scalar",
  "emptyMask",
  "sortedOrder",
  "denseOrNew",
  "reshapedOrNew",
  "destination",
];
const VIEWING = ["same", "denseOrNew", "reshapedOrNew", "destination"];

/**
 * An array outlives the stages if it is a result, or if they return it for a later segment. Then it cannot be a spare,
 * which comes from the pool.
 */
export function withReleases(stages: readonly Stage[]): Stage[] {
  /** For each slot, those of the new arrays that it may be a view of. */
  const roots = new Map<Slot, Slot[]>();
  const lastUses = new Map<Slot, number>();
  stages.forEach((stage, number) => {
    if (stage.kind !== "call" && stage.kind !== "return") return;
    const used = slotsIn(stage.kind === "call" ? stage.inputs : stage.result).flatMap((slot) => roots.get(slot) ?? []);
    const last = stage.kind === "return" || stage.routine === "result" ? Infinity : number;
    for (const root of used) lastUses.set(root, Math.max(lastUses.get(root) as number, last));
    if (stage.kind !== "call" || !stage.into) return;
    const own = MAKING.includes(stage.routine) ? [stage.into.slot] : [];
    const viewed = VIEWING.includes(stage.routine) ? slotsIn(stage.inputs[0]) : [];
    for (const slot of own) lastUses.set(slot, number);
    roots.set(stage.into.slot, [...own, ...viewed.flatMap((slot) => roots.get(slot) ?? [])]);
  });
  const ends = stages.map((): Stage[] => []);
  for (const [slot, last] of lastUses) ends[last]?.push({ ...call("release", [reference(slot)]), onDevice: true });
  return stages.flatMap((stage, number) => {
    const isKept =
      stage.kind === "call" && stage.routine === "spare" && lastUses.get(stage.into?.slot as Slot) === Infinity;
    return [isKept ? { ...stage, routine: "allocate" } : stage, ...ends[number]];
  });
}
