/** The operands of a program that is lowered for one call only, so that nothing is cached. */
import type { Span } from "../../runtime/errors/error.js";
import type { Slot } from "../ir/term.js";
import type { OperandType } from "../ir/program.js";
import type { BoundType, Caller } from "../lower/script.js";
import type { Uses } from "../lower/uses.js";
import { boundOf, propertyOf, typeIn } from "./bound.js";

/** An operand whose value does not show its type: an array that is not in memory, or a float that is whole or unknown. */
export class Typed {
  readonly type: OperandType;
  readonly value: unknown;

  constructor(type: OperandType, value: unknown) {
    [this.type, this.value] = [type, value];
  }
}

export interface Given extends Required<Pick<Caller, "types" | "open">> {
  /** The operands, and the parts of them that `open` has been asked for. */
  readonly slots: unknown[];
  /** What the program calls each of those. */
  readonly names: Map<Slot, string>;
}

/** `typed` may put a `Typed` in the place of an operand, or of a part of one. */
export function givenOf(
  source: string,
  { operands }: Uses,
  values: readonly unknown[],
  typed: (value: unknown) => unknown = (value) => value,
): Given {
  const slots: unknown[] = [];
  const put = (slot: Slot, given: unknown, span: Span): BoundType => {
    const value = typed(given);
    slots[slot] = value instanceof Typed ? value.value : boundOf(value, { source, span });
    return value instanceof Typed ? value.type : typeIn(slots, slot, slot < operands.length);
  };
  const names = new Map(operands.map(({ span }, slot) => [slot, source.slice(...span)]));
  return {
    slots,
    names,
    types: values.map((value, slot) => put(slot, value, operands[slot].span)),
    open: (from, key, into, { span }): BoundType => {
      names.set(into, names.get(from) + (typeof key === "number" ? `[${key}]` : `.${key}`));
      return put(into, propertyOf(slots[from] as object, key), span);
    },
  };
}
