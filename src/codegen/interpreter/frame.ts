/** The slots of one call, and the values of scalar terms as far as what is known of those slots decides them. */
import type { Offsets } from "../../../runtime/array/allocate.js";
import type { DType, Storage } from "../../../runtime/array/dtypes.js";
import { operation, type Scalar } from "../../../runtime/scalar/operations.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import type { View } from "../../../runtime/array/layout.js";
import { maskOffsets, type Mask } from "../../../runtime/array/mask.js";
import type { Operand } from "../../../runtime/call/operands.js";
import { hasFormula } from "../../ir/formulas/index.js";
import { isScalar, type Field, type Load, type Reduction, type Slot, type Term } from "../../ir/term.js";
import { termsUnder } from "../../ir/walk.js";
import { readCell } from "./cells.js";
import { reduceScalar } from "./columns.js";
import { formulaValueOf } from "./formulas.js";

/** An array of which the sizes that are not null are known, and perhaps all. */
export interface KnownArray extends Partial<Pick<View, "data" | "strides" | "offset">> {
  readonly dtype: DType;
  readonly shape: readonly (number | null)[];
}

const UNKNOWN = Symbol("unknown");

type Found = Scalar | typeof UNKNOWN;

export class Frame {
  /** The source, and then what is in each slot from 0 on. */
  readonly #slots: unknown[];
  #coordinates: Map<string, Offsets> | undefined;
  readonly #values = new Map<Term, Found>();

  /** Only a lone subscript has a source. */
  constructor(source: KnownArray | undefined, operands: readonly Operand<KnownArray>[]) {
    this.#slots = [source, ...operands];
  }

  /** A slot is filled before any term that names it is asked for. */
  set(slot: Slot, content: unknown): void {
    this.#slots[slot + 1] = content;
  }

  get(slot: Slot): unknown {
    return this.#slots[slot + 1];
  }

  array(slot: Slot): KnownArray {
    return this.get(slot) as KnownArray;
  }

  /** The storage of the array or the mask in a slot, or what is there if it is storage itself. */
  data(slot: Slot): Storage {
    const held = this.get(slot) as Partial<View & Mask> | undefined;
    return (held?.shape ? (held.bits ?? held.data) : held) as Storage;
  }

  /** The coordinate on an axis of each true element of a mask. */
  coordinates(slot: Slot, axis: number): Offsets {
    const [mask, key, all] = [
      this.get(slot) as Mask,
      `${slot} ${axis}`,
      (this.#coordinates ??= new Map<string, Offsets>()),
    ];
    if (!all.has(key))
      all.set(
        key,
        maskOffsets(
          mask,
          mask.shape.map((_, k) => Number(k === axis)),
        ),
      );
    return all.get(key) as Offsets;
  }

  /** Drops the values that were worked out so far, since a store may have changed what they loaded. */
  forget(): void {
    this.#values.clear();
  }

  /** The value, or null if it is not known. */
  known(root: Term): Scalar | null {
    const found = this.#find(root);
    return found === UNKNOWN ? null : found;
  }

  /** As `known`, for a frame whose slots all hold real arrays, so that every scalar has a value. */
  value(term: Term): Scalar {
    return this.known(term) as Scalar;
  }

  number(term: Term): number {
    return Number(this.known(term));
  }

  numbers(terms: readonly Term[]): number[] {
    return terms.map((term) => this.number(term));
  }

  #find(root: Term): Found {
    const values = this.#values;
    if (root.args.length === 0 && root.kind !== "variable") return this.#compute(root, []);
    for (const term of values.has(root) ? [] : argumentsFirst([root], (own) => values.has(own))) {
      values.set(
        term,
        this.#compute(
          term,
          term.args.map((arg) => values.get(arg) as Found),
        ),
      );
    }
    return values.get(root) as Found;
  }

  #field({ slot, field, axis }: Field): Found {
    const held = (this.get(slot) as Partial<Record<Field["field"], number | (number | null)[]>> | undefined)?.[field];
    return (typeof held === "object" ? held[axis as number] : held) ?? UNKNOWN;
  }

  #load({ slot, cell, by, lane }: Load, args: readonly Scalar[]): Found {
    const data = this.data(slot);
    if (!data) return UNKNOWN;
    const { offset, strides } = this.get(slot) as View;
    const position =
      by === "position" ? args[0] : args.reduce<number>((sum, at, axis) => sum + Number(at) * strides[axis], offset);
    return readCell(data, cell, Number(position), lane);
  }

  #reduce(term: Reduction): Found {
    const isKnown = (own: Term): boolean =>
      isScalar(own) ? own.kind === "list" || this.#find(own) !== UNKNOWN : !("slot" in own) || !!this.data(own.slot);
    const inside = termsUnder(term.steps, isScalar);
    const needed = [...term.steps, ...inside, ...inside.flatMap(({ args }) => args)];
    return isScalar(term) && needed.every(isKnown) ? reduceScalar(this, term) : UNKNOWN;
  }

  #compute(term: Term, found: readonly Found[]): Found {
    const [x, y, z] = found;
    // `where` needs only its condition and the branch that it takes.
    if (term.kind === "apply" && term.operator === "where" && x !== UNKNOWN) return x ? y : z;
    // An entry that is not there, as of an empty list under `bounds: "fill"`, is never used.
    if (term.kind === "entry") return y === UNKNOWN ? y : (this.#values.get(term.args[0].args[Number(y)]) ?? 0);
    if (found.includes(UNKNOWN)) return UNKNOWN;
    const args = found as readonly Scalar[];
    switch (term.kind) {
      case "constant":
        return term.value;
      case "argument": {
        const value = this.get(term.slot) as Scalar | boolean | undefined;
        return typeof value === "boolean" ? Number(value) : (value ?? UNKNOWN);
      }
      case "field":
        return this.#field(term);
      case "load":
        return this.#load(term, args);
      case "nonzero":
        return this.data(term.slot) ? this.coordinates(term.slot, term.axis)[Number(x)] : UNKNOWN;
      case "apply":
        if (hasFormula(term)) return formulaValueOf(term, args as number[]);
        return operation(term.operator, term.type)(args[0], args[1], args[2]);
      case "reduce":
        return this.#reduce(term);
      case "variable":
      case "list":
        return UNKNOWN;
    }
  }
}
