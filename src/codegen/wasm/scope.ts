/** A place in a kernel's code: which points it works on at once, and what has been computed on the way there. */
import type { Reduction, Term, Variable } from "../../ir/term.js";
import type { Code, Writer } from "./code.js";
import type { Value } from "./lanes.js";

/** What the whole kernel shares. */
export interface Setting {
  readonly writer: Writer;
  /** The counters of the reductions that get the lanes. */
  readonly along: ReadonlySet<Term>;
  /** Computes a reduction. It needs terms to be computed, as they need it, so it is handed in. */
  readonly reduce: (scope: Scope, term: Reduction) => Value;
  /** A reduction that runs in pieces, and where its totals are kept: the address, and whether they are there yet. */
  readonly resumed?: { readonly counter: Variable; readonly address: Code; readonly isResumed: Code };
}

/** The points of a block: for each lane, how far each variable is past its count. */
export interface Block {
  readonly variables: readonly Variable[];
  readonly steps: readonly (readonly number[])[];
}

const ONE_POINT: Block = { variables: [], steps: [[]] };

/** All the points of loops with these sizes, in C order. */
export function blockOf(variables: readonly Variable[], sizes: readonly number[]): Block {
  const extend = (steps: number[][], size: number): number[][] =>
    steps.flatMap((step) => Array.from({ length: size }, (_, k) => [...step, k]));
  return { variables, steps: sizes.reduce(extend, [[]]) };
}

export class Scope {
  readonly setting: Setting;
  readonly block: Block;
  /** The scope of one point at the same place. It computes what all points share, in every lane of one vector. */
  readonly single: Scope;
  readonly #outer: Scope | undefined;
  /** The variables whose values differ from lane to lane. */
  readonly #varying: Set<Term>;
  readonly #values = new Map<Term, Map<string, Value>>();
  readonly #counts = new Map<Term, Code>();
  readonly #projections = new Map<string, Scope>();

  constructor(setting: Setting, block: Block = ONE_POINT, outer?: Scope, single?: Scope) {
    this.setting = setting;
    this.block = block;
    this.single = single ?? this;
    this.#outer = outer;
    this.#varying = new Set(outer ? outer.#varying : block.variables);
  }

  get writer(): Writer {
    return this.setting.writer;
  }

  get points(): number {
    return this.block.steps.length;
  }

  /** For the inside of a loop or a branch. What is computed there is not known afterwards. */
  inner(): Scope {
    return new Scope(this.setting, this.block, this, this.single === this ? undefined : this.single.inner());
  }

  /** A block of points from this one point on. The block's variables have their counts already. */
  spread(block: Block): Scope {
    return block.steps.length > 1 ? new Scope(this.setting, block, undefined, this) : this;
  }

  /** A scope with no more points than a term has different values. */
  projectedFor(term: Term): Scope {
    const { variables, steps } = this.block;
    const used = variables.filter((variable) => term.variables.includes(variable));
    const hasOthers = term.variables.some((own) => this.#varying.has(own) && !used.includes(own));
    if (hasOthers || used.length === variables.length) return this;
    const key = used.map(({ id }) => id).join();
    const sizes = used.map((variable) => steps[steps.length - 1][variables.indexOf(variable)] + 1);
    if (!this.#projections.has(key)) this.#projections.set(key, this.single.spread(blockOf(used, sizes)));
    return this.#projections.get(key) as Scope;
  }

  isVarying({ variables }: Term): boolean {
    return variables.some((variable) => this.#varying.has(variable));
  }

  /** Gives a loop's variable the i32 that counts it. */
  setCount(variable: Term, count: Code): void {
    this.single.#counts.set(variable, count);
  }

  countOf(variable: Term): Code | undefined {
    const { single } = this;
    return single.#counts.get(variable) ?? single.#outer?.countOf(variable);
  }

  /** Gives a total, or what a place holds, a value for each point. */
  bind(variable: Term, value: Value): void {
    if (this.points > 1) this.#varying.add(variable);
    this.remember(variable, value);
  }

  /** Whether all of a term's variables have values here. */
  canCompute({ variables }: Term): boolean {
    return variables.every((variable) => this.countOf(variable) ?? this.find(variable) ?? this.single.find(variable));
  }

  /** With no `form` it is the term's exact value, in whichever lanes it came. */
  remember(term: Term, value: Value, form: string = ""): Value {
    this.#values.set(term, (this.#values.get(term) ?? new Map<string, Value>()).set(form, value));
    return value;
  }

  find(term: Term, form: string = ""): Value | undefined {
    return this.#values.get(term)?.get(form) ?? this.#outer?.find(term, form);
  }
}
