/** The values of scalar terms, as far as what is known of the operands decides them. */
import { DTYPES, type DType, type Storage } from "../dtypes.js";
import { fromHalf } from "../float16.js";
import { argumentsFirst } from "../graph.js";
import type { View } from "../layout.js";
import { toInt } from "../math.js";
import type { Operand } from "../operands.js";
import type { Formula, ViewFormulas } from "./formula.js";
import { operation, type Scalar } from "./operations.js";

/** An array of which the sizes that are not null are known, and perhaps all. */
export interface KnownArray extends Partial<Pick<View, "data" | "strides" | "offset">> {
  readonly dtype: DType;
  readonly shape: readonly (number | null)[];
}

export interface KnownMask {
  readonly count: number;
  /** The coordinate on an axis of each true element. */
  readonly nonzero?: (axis: number) => ArrayLike<number>;
}

const UNKNOWN = Symbol("unknown");

type Found = Scalar | typeof UNKNOWN;

/** An element of storage as operations take it. `lane` picks the part of a complex one. */
export function loadScalar(data: Storage, dtype: DType, position: number, lane: number): Scalar {
  const stored = data[position * DTYPES[dtype].lanes + lane] as Scalar;
  if (dtype === "bool") return stored ? 1 : 0;
  if (dtype === "float16") return fromHalf(stored as number);
  return typeof stored === "bigint" && dtype !== "object" ? toInt(stored) : stored;
}

export class Scalars {
  /** By id. A mask is put here once its stage has run, and before a term that names it is asked for. */
  readonly masks: KnownMask[] = [];
  readonly #source: KnownArray;
  readonly #operands: readonly Operand<KnownArray>[];
  readonly #values = new Map<Formula, Found>();

  constructor(source: KnownArray, operands: readonly Operand<KnownArray>[]) {
    this.#source = source;
    this.#operands = operands;
  }

  array(slot: number): KnownArray {
    return slot < 0 ? this.#source : (this.#operands[slot] as KnownArray);
  }

  /** The value, or null if it is not known. */
  known(root: Formula): Scalar | null {
    const values = this.#values;
    if (root.args.length === 0) return orNull(this.#compute(root, []));
    for (const term of values.has(root) ? [] : argumentsFirst([root], (own) => values.has(own))) {
      values.set(
        term,
        this.#compute(
          term,
          term.args.map((arg) => values.get(arg) as Found),
        ),
      );
    }
    return orNull(values.get(root) as Found);
  }

  /** For callers that know everything. */
  value(term: Formula): Scalar {
    return this.known(term) as Scalar;
  }

  number(term: Formula): number {
    return Number(this.known(term));
  }

  numbers(terms: readonly Formula[]): number[] {
    return terms.map((term) => this.number(term));
  }

  view({ slot, shape, strides, offset }: ViewFormulas): View {
    const { data, dtype } = this.array(slot) as View;
    return { data, dtype, shape: this.numbers(shape), strides: this.numbers(strides), offset: this.number(offset) };
  }

  #compute(term: Formula, [x, y, z]: readonly Found[]): Found {
    switch (term.kind) {
      case "constant":
        return term.value;
      case "argument": {
        const value = this.#operands[term.slot] as Scalar | boolean;
        return typeof value === "boolean" ? Number(value) : value;
      }
      case "layout": {
        const array = this.array(term.slot);
        return (term.field === "offset" ? array.offset : array[term.field]?.[term.axis]) ?? UNKNOWN;
      }
      case "load": {
        const { data } = this.array(term.slot);
        return data && x !== UNKNOWN ? loadScalar(data, term.dtype, Number(x), term.lane) : UNKNOWN;
      }
      case "entry":
        return y === UNKNOWN ? y : (this.#values.get(term.args[0].args[Number(y)]) ?? UNKNOWN);
      case "count":
        return this.masks[term.mask]?.count ?? UNKNOWN;
      case "nonzero":
        return x === UNKNOWN ? x : (this.masks[term.mask]?.nonzero?.(term.axis)[Number(x)] ?? UNKNOWN);
      case "apply":
        if (term.operator === "where" && x !== UNKNOWN) return x ? y : z;
        return x === UNKNOWN || y === UNKNOWN || z === UNKNOWN ? UNKNOWN : operation(term.operator, term.type)(x, y, z);
      case "coordinate":
      case "list":
        return UNKNOWN;
    }
  }
}

function orNull(found: Found): Scalar | null {
  return found === UNKNOWN ? null : found;
}
