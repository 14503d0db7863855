/**
 * Finds what a nest takes from outside. Whatever is linear in the loops becomes an access, also where it is no position
 * but a number. So the rest of the nest names no loop, and the stager is free to order, merge and cut them.
 */
import { DTYPES, isDType } from "../../../runtime/array/dtypes.js";
import { BIT } from "../../../runtime/stager/job.js";
import { affineOf, type Affine } from "../../ir/affine.js";
import { field, plus, times, ZERO } from "../../ir/build.js";
import { initialsOf, isScalar, type Load, type Slot, type Term, type Variable } from "../../ir/term.js";

export interface Axis {
  readonly size: Term;
  /** An axis that indices are looked up on has none. */
  readonly variable?: Variable;
}

export interface Access {
  /** Of the storage. A number has none. */
  readonly slot?: Slot;
  readonly width: number;
  readonly offset: Term;
  readonly strides: Map<Axis, Term>;
}

/** A load's or a number's access, and the coordinates that a load has on the axes that it looks up on. */
export interface Use {
  readonly access: number;
  readonly lookups: readonly { readonly axis: Axis; readonly coordinate: Term }[];
}

/** The axes of a load that a list stands in for, and the list's entry, which is added to the position. */
export interface List {
  readonly axes: readonly number[];
  readonly entry: Load;
}

/** Whether the caller works a term out. A reduction with one value for the whole call is a job of its own instead. */
export function isInput(term: Term): boolean {
  return isScalar(term) && term.kind !== "list" && term.kind !== "reduce" && term.args[0]?.kind !== "reduce";
}

export class Inputs {
  readonly axes: Axis[];
  readonly accesses: Access[] = [];
  readonly uses = new Map<Term, Use>();
  readonly scalars = new Set<Term>();
  /** Whether a position was met that is neither linear nor has coordinates. */
  isIncomplete: boolean = false;
  readonly #lists: ReadonlyMap<Term, List> | undefined;
  readonly #seen = new Set<Term>();
  /** By storage and position, so that the parts of a complex element are one access. */
  readonly #elements = new Map<string, Use>();

  /** `counted` are the axes that have variables. */
  constructor(counted: readonly Axis[], lists?: ReadonlyMap<Term, List>) {
    [this.axes, this.#lists] = [[...counted], lists];
  }

  #axisOf(variable: Term): Axis | undefined {
    return this.axes.find((axis) => axis.variable === variable);
  }

  #linear(term: Term): Affine | undefined {
    const affine = affineOf(term);
    return affine.lookups.length === 0 && [...affine.strides.keys()].every((own) => this.#axisOf(own))
      ? affine
      : undefined;
  }

  #addAccess({ offset, strides }: Affine, width: number, slot?: Slot): number {
    const own = new Map(Array.from(strides, ([variable, stride]) => [this.#axisOf(variable) as Axis, stride]));
    return this.accesses.push({ slot, width, offset, strides: own }) - 1;
  }

  /** Loads from one axis of one array share its axis here, so that they can share a window. */
  #lookedUp(size: Term): Axis {
    const known = this.axes.find((axis) => !axis.variable && axis.size === size);
    return known ?? this.axes[this.axes.push({ size }) - 1];
  }

  #useOf(term: Load): Use {
    const [{ slot, cell, by }, list] = [term, this.#lists?.get(term)];
    const args = term.args.map((arg, axis) => (list?.axes.includes(axis) ? ZERO : arg));
    const looked = [...args.keys()].filter((axis) => !this.#linear(args[axis]));
    const steps = args.flatMap((arg, axis) => (looked.includes(axis) ? [] : times(arg, field(slot, "strides", axis))));
    this.isIncomplete ||= by === "position" && looked.length > 0;
    const position = affineOf(by === "position" ? args[0] : steps.reduce(plus, field(slot, "offset")));
    const access = this.#addAccess(position, isDType(cell) ? DTYPES[cell].bytes : BIT, slot);
    if (list) this.#addAccess(affineOf(list.entry.args[0]), 0, list.entry.slot);
    const lookups = looked.map((k) => {
      const axis = this.#lookedUp(field(slot, "shape", k));
      this.accesses[access].strides.set(axis, field(slot, "strides", k));
      return { axis, coordinate: args[k] };
    });
    return { access, lookups };
  }

  addLoad(term: Load): void {
    const key = [term.slot, term.by, ...term.args.map(({ id }) => id)].join();
    const use = this.#elements.get(key) ?? this.#useOf(term);
    this.#elements.set(key, use);
    this.uses.set(term, use);
    for (const { coordinate } of use.lookups) this.add(coordinate);
  }

  add(term: Term): void {
    if (term.kind === "constant" || this.#seen.has(term)) return;
    this.#seen.add(term);
    if (isInput(term)) return void this.scalars.add(term);
    const number = term.type === "size" && !isScalar(term) && this.#linear(term);
    if (number) this.uses.set(term, { access: this.#addAccess(number, 0), lookups: [] });
    else if (term.kind === "load") this.addLoad(term);
    else for (const arg of term.kind === "reduce" ? [...initialsOf(term), ...term.steps] : term.args) this.add(arg);
  }
}
