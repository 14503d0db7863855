/** The vector routines that compare elements. Every address and step counts bytes of the scratch memory. */
import type { Kind } from "../array/dtypes.js";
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

/** Joins the bits from `to` up to `end` with those at `other`, or for `~` flips them. */
type Logic = (to: number, end: number, other: number) => void;

/** Comparisons go by kind, bytes and operator, as in `float4<=`. Integers have `<`, and `==` under the kind `int`. */
export type CompareRoutines = Partial<Record<`${Kind}${number}${"<" | "<=" | "=="}`, Compare>> &
  Record<"&" | "|" | "^" | "~", Logic> & { count(from: number, end: number): number };

let routines: CompareRoutines | null | undefined;

export function compareRoutines(): CompareRoutines | null {
  return routines === undefined ? (routines = instantiate<CompareRoutines>(COMPARE_BINARY)) : routines;
}
