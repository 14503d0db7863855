/** The vector routines that move elements. Every address, step and width counts bytes of the scratch memory. */
import { MOVE_BINARY } from "./binaries.js";
import { instantiate } from "./scratch.js";

export interface MoveRoutines {
  /** Fills `to` up to `end` with vectors from `from`, each rearranged by the pattern at `TABLE`. */
  shuffle(from: number, fromStep: number, to: number, toStep: number, end: number): void;
  /** Fills `to` up to `end` with the elements at `from` plus each entry of `TABLE`, which is read in fours. */
  take(from: number, to: number, width: number, end: number): void;
  /** Moves the elements of `LEFT` whose bit is set to `OUTPUT`, by the patterns at `CONSTANTS`. Gives their bytes. */
  compact(bits: number, end: number, width: number, lanes: number): number;
  /** Adds `index × stride` to `RIGHT` for each int32 index in `end` bytes of `LEFT`; negative ones count from `size`. */
  locate(end: number, size: number, stride: number): void;
  /** Gives 0 only if every index in `end` bytes of `LEFT`, read in whole vectors, lies within the bounds. */
  outside32(end: number, least: number, greatest: number): number;
  outside64(end: number, least: number, greatest: number): number;
}

let routines: MoveRoutines | null | undefined;

export function moveRoutines(): MoveRoutines | null {
  return routines === undefined ? (routines = instantiate<MoveRoutines>(MOVE_BINARY)) : routines;
}
