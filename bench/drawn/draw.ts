/** Workloads whose sizes and dtypes are drawn from a seed, so that nothing can be tuned to them. */

/** An array for `sides/operands.py` to draw: whole numbers below `bound`, or booleans of which that share is true. */
export type Recipe = readonly [shape: readonly number[], dtype: string, bound: number];

/** Plain data, so that it can be sent to a side. */
export interface Drawn {
  readonly name: string;
  readonly numpy: string;
  /** For people: what was drawn. */
  readonly note: string;
  /** The root, or the array that is written to, comes first. */
  readonly arrays: Readonly<Record<string, Recipe>>;
  readonly numbers: Readonly<Record<string, number>>;
  /** Whether `a` is a transposed view of what was drawn. */
  readonly transposed: boolean;
  /** How ndidx is called: as a program, or with the subscript `index` of the root. */
  readonly call: "program" | "read" | "copy" | "assign" | "assignAdd";
  readonly index?: string;
  readonly value?: string | number;
  readonly isWrite: boolean;
  /** Whether ndidx's result may be a few roundings off NumPy's. */
  readonly isRounded?: boolean;
}

export class Dice {
  #state: number;

  constructor(seed: number, name: string) {
    this.#state = [...name].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), seed);
  }

  /** From 0 to below 1: a counter, with its bits mixed. */
  next(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    for (const factor of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), factor);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** A whole number whose logarithm is uniform. */
  between(least: number, most: number): number {
    return Math.round(least * (most / least) ** this.next());
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.next() * items.length)];
  }
}

/** Those of `all` that a text names, in the order in which it does. */
export function namedIn<Item>(text: string, all: Readonly<Record<string, Item>>): Record<string, Item> {
  const names = (text.match(/(?<![.\w])[a-z]\w*/g) ?? []).filter((name) => Object.hasOwn(all, name));
  return Object.fromEntries(names.map((name) => [name, all[name]]));
}
