/** The vector routines that compare elements. Every address and step counts bytes of the scratch memory. */
import { COMPARE_BINARY } from "./binaries.js";
import { instantiate } from "./scratch.js";

/** Fills `to` up to `end` with a bit for each pair, xor `flip`. Each side moves by its step after 16 elements. */
export type Compare = (
  left: number,
  leftStep: number,
  right: number,
  rightStep: number,
  to: number,
  end: number,
  flip: number,
) => void;

/** By kind, bytes and operator, as in `float4<=`. Integers have `<` alone, and `==` under the kind `int`. */
export type CompareRoutines = Readonly<Partial<Record<string, Compare>>>;

let routines: CompareRoutines | null | undefined;

export function compareRoutines(): CompareRoutines | null {
  return routines === undefined ? (routines = instantiate<CompareRoutines>(COMPARE_BINARY)) : routines;
}
