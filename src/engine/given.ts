/** The operands of a program that is lowered for one call only, so that nothing is cached. */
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

export function givenOf(source: string, { operands }: Uses, values: readonly unknown[]): Given {
  const slots = values.map((value, slot) =>
    value instanceof Typed ? value.value : boundOf(value, { source, span: operands[slot].span }),
  );
  const names = new Map(operands.map(({ span }, slot) => [slot, source.slice(...span)]));
  return {
    slots,
    names,
    types: values.map((value, slot) => (value instanceof Typed ? value.type : typeIn(slots, slot, true))),
    open: (from, key, into, { span }): BoundType => {
      names.set(into, names.get(from) + (typeof key === "number" ? `[${key}]` : `.${key}`));
      slots[into] = boundOf(propertyOf(slots[from] as object, key), { source, span });
      return typeIn(slots, into, false);
    },
  };
}
