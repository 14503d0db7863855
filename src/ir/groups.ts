/** Splits a position into groups of loops that do not depend on each other, and works a group out into a table. */
import { partsOf, sumOf, type Affine, type Part } from "./affine.js";
import { ZERO } from "./build.js";
import type { Loop, Stage } from "./program.js";
import { call, define, dependsOn, fill, reference, totalOf, type Slots } from "./stages.js";
import type { Load, Slot, Term } from "./term.js";

/** Neighbouring loops, and the parts of a position that depend on them and on no others. */
export interface Group {
  readonly loops: readonly Loop[];
  readonly parts: readonly Part[];
}

/** Outermost first. The position is its offset plus the parts of each group. */
export function groupsOf(position: Affine, loops: readonly Loop[]): Group[] {
  const spans = partsOf(position).map((part) => {
    const isUsed = (loop: Loop): boolean => dependsOn(part.index, loop);
    return { part, first: loops.findIndex(isUsed), last: loops.findLastIndex(isUsed) };
  });
  const groups: Group[] = [];
  for (let start = 0, end: number; start < loops.length; start = end + 1) {
    const parts: Part[] = [];
    for (let depth = (end = start); depth <= end; depth++) {
      for (const { part, last } of spans.filter(({ first }) => first === depth)) {
        parts.push(part);
        end = Math.max(end, last);
      }
    }
    groups.push({ loops: loops.slice(start, end + 1), parts });
  }
  return groups;
}

export function hasLookups({ parts }: Group): boolean {
  return parts.some(({ index }) => index.kind !== "variable");
}

/**
 * The stages that store a group's sum at each of its points, if `when` holds, and a load of the current one. The sums
 * are distances within the storage in slot `within`.
 */
export function tableOf(
  { loops, parts }: Group,
  within: Slot,
  when: Term,
  slots: Slots,
): { stages: Stage[]; entry: Load } {
  const table = define(slots, "lookup", true);
  const kernel = fill(table.slot, "offset", loops, [sumOf(ZERO, parts)], when);
  const allocation = call("allocateOffsets", [totalOf(loops), reference(within, "length")], table, when);
  return { stages: [allocation, kernel], entry: kernel.place };
}
