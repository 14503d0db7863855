/** The types of what a program is given. */
import { isComplex } from "../../runtime/array/elements.js";
import { Strided } from "../../runtime/array/strided.js";
import type { Operand } from "../../runtime/call/operands.js";
import type { Place } from "../../runtime/errors/error.js";
import { toBound } from "../../runtime/program/bindings.js";
import { ELLIPSIS, isTuple, Slice } from "../../runtime/program/results.js";
import type { BoundType } from "../lower/script.js";
import { typeOf } from "./site.js";

/** In the place of a name that has no binding, or of a property that an object does not have. */
export const UNBOUND = Symbol("unbound");

/** Only so many operands are searched for one that is the same array. */
const MAX_SEARCHED = 64;

/** By dtype and rank. A text that is made once is quick to look up. */
const ARRAY_KEYS: Partial<Record<string, string[]>> = {};

export function boundOf(value: unknown, place: Place): unknown {
  return value === UNBOUND ? value : toBound(value, place);
}

/** Only own properties count, so `constructor` and `__proto__` reach nothing. */
export function propertyOf(parent: object, key: string | number): unknown {
  const holder = (parent instanceof Slice ? parent.bounds : parent) as Record<string, unknown>;
  return Object.hasOwn(holder, key) ? holder[key] : typeof key === "number" ? undefined : UNBOUND;
}

/** The first of the slots before `slot` that holds the same array, or −1. */
function sameAs(slots: readonly unknown[], slot: number): number {
  for (let k = 0; k < slot && k < MAX_SEARCHED; k++) if (slots[k] === slots[slot]) return k;
  return -1;
}

/** Of what `boundOf` gave. An operand may be the same as an earlier one, and a part of one never is. */
export function typeIn(slots: readonly unknown[], slot: number, isOperand: boolean): BoundType {
  const value = slots[slot];
  if (value === UNBOUND) return { kind: "unbound" };
  if (typeof value === "string") return { kind: "string", text: value };
  const first = isOperand && value instanceof Strided ? sameAs(slots, slot) : -1;
  if (first >= 0) return { kind: "same", slot: first };
  if (typeof value !== "object" || value === null || value instanceof Strided) return typeOf(value as Operand);
  if (Array.isArray(value)) return { kind: isTuple(value) ? "tuple" : "list", length: value.length };
  return {
    kind: value instanceof Slice ? "slice" : value === ELLIPSIS ? "ellipsis" : isComplex(value) ? "complex" : "object",
  };
}

/** Equal where the types are. */
export function keyIn(slots: readonly unknown[], slot: number, isOperand: boolean): string | number {
  const value = slots[slot];
  if (value instanceof Strided) {
    const [first, rank] = [isOperand ? sameAs(slots, slot) : -1, value.shape.length];
    return first >= 0 ? first : ((ARRAY_KEYS[value.dtype as string] ??= [])[rank] ??= `${value.dtype} ${rank}`);
  }
  const type = typeIn(slots, slot, false);
  return "length" in type ? `${type.kind} ${type.length}` : "text" in type ? `"${type.text}` : type.kind;
}
