/** The values of scalar terms, as far as what is known of the operands decides them. */
import { faults } from "../../runtime/faults.js";
import { argumentsFirst } from "../../runtime/graph.js";
import type { View } from "../../runtime/layout.js";
import type { Operand } from "../../runtime/operands.js";
import { operation, type Scalar } from "../../runtime/operations.js";
import { loadScalar } from "../../runtime/scalars.js";
import type { Plan } from "./lower.js";
import { SOURCE, type Term } from "./term.js";

/** An array of which the sizes that are not null are known, and perhaps all. */
export interface KnownArray extends Partial<Pick<View, "data" | "strides" | "offset">> {
  readonly dtype: View["dtype"];
  readonly shape: readonly (number | null)[];
}

/** Gives a scalar term's value, or null if that is not known. */
export type Knowledge = (term: Term) => Scalar | null;

export function knowledgeOf(source: KnownArray, operands: readonly (Operand<KnownArray> | undefined)[]): Knowledge {
  const values = new Map<Term, Scalar | null>();
  const arrayIn = (slot: number): KnownArray => (slot === SOURCE ? source : (operands[slot] as KnownArray));
  const compute = (term: Term, [x, y, z]: readonly (Scalar | null)[]): Scalar | null | undefined => {
    switch (term.kind) {
      case "constant":
        return term.value;
      case "argument": {
        const value = operands[term.slot] as Scalar | boolean | undefined;
        return typeof value === "boolean" ? Number(value) : value;
      }
      case "layout":
        return term.field === "offset" ? arrayIn(term.slot).offset : arrayIn(term.slot)[term.field]?.[term.axis];
      case "load": {
        const { data } = arrayIn(term.slot);
        return data && x !== null ? loadScalar(data, term.dtype, Number(x), term.lane) : null;
      }
      case "entry":
        return y === null ? null : values.get(term.args[0].args[Number(y)]);
      case "apply":
        if (term.operator === "where" && x !== null) return x ? y : z;
        return x === null || y === null || z === null ? null : operation(term.operator, term.type)(x, y, z);
      default:
        return null;
    }
  };
  return (root) => {
    for (const term of argumentsFirst([root], (own) => values.has(own))) {
      values.set(
        term,
        compute(
          term,
          term.args.map((arg) => values.get(arg) ?? null),
        ) ?? null,
      );
    }
    return values.get(root) ?? null;
  };
}

/** Throws what a call would, where sizes and scalars are enough to tell. */
export function checkKnown({ source, stages }: Plan, know: Knowledge): void {
  for (const stage of stages) {
    if (stage.kind !== "check" || stage.shape.length > 0 || !know(stage.when) || !know(stage.fails)) continue;
    const details = stage.details.map((detail) => ("kind" in detail ? know(detail) : detail.map(know)));
    throw (faults[stage.fault] as (...args: unknown[]) => Error)({ source, span: stage.span }, ...details);
  }
}
