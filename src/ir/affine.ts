/** Positions in their one canonical form: `offset + Σ stride × variable + Σ stride × lookup`. */
import { field, labelled, minus, ONE, plus, times, ZERO } from "./build.js";
import type { Loop } from "./program.js";
import { isApplied, isScalar, type Slot, type Term } from "./term.js";

/** `index × stride`, where the stride is a scalar. */
export interface Part {
  readonly index: Term;
  readonly stride: Term;
}

export interface Affine {
  readonly offset: Term;
  /** The stride of each variable that the position is linear in. */
  readonly strides: ReadonlyMap<Term, Term>;
  /** The parts that are not linear in a variable, such as an index that is loaded. */
  readonly lookups: readonly Part[];
}

/** Multiplies out the sums and products of a position. */
export function affineOf(position: Term): Affine {
  let offset = ZERO;
  const strides = new Map<Term, Term>();
  const lookups: Part[] = [];
  const pending: Part[] = [{ index: position, stride: ONE }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { index, stride } = part;
    const { args, type } = index;
    if (isScalar(index)) offset = plus(offset, times(index, stride));
    else if (index.kind === "variable")
      strides.set(index, labelled("stride", plus(strides.get(index) ?? ZERO, stride)));
    else if (type === "size" && isApplied(index, "+"))
      pending.push({ index: args[1], stride }, { index: args[0], stride });
    else if (type === "size" && isApplied(index, "-"))
      pending.push({ index: args[1], stride: minus(ZERO, stride) }, { index: args[0], stride });
    else if (type === "size" && isApplied(index, "*") && isScalar(args[1])) {
      pending.push({ index: args[0], stride: times(args[1], stride) });
    } else lookups.push({ index, stride: labelled("stride", stride) });
  }
  return { offset: labelled("offset", offset), strides, lookups };
}

export function partsOf({ strides, lookups }: Affine): Part[] {
  return [...Array.from(strides, ([index, stride]) => ({ index, stride })), ...lookups];
}

/** Adds the parts from the outermost loop inwards, so that each partial sum can be kept outside the next loop. */
export function sumOf(offset: Term, parts: readonly Part[]): Term {
  const innermost = ({ index: { variables } }: Part): number => variables[variables.length - 1].id;
  return parts
    .toSorted((a, b) => innermost(a) - innermost(b))
    .reduce((sum, { index, stride }) => plus(sum, times(index, stride)), offset);
}

/** Where the element at `coordinates` lies in the storage of the array in a slot. */
export function positionOf(slot: Slot, coordinates: readonly Term[]): Affine {
  const steps = coordinates.map((at, axis) => times(at, field(slot, "strides", axis)));
  return affineOf(steps.reduce(plus, field(slot, "offset")));
}

/** The shape, strides and offset of the elements that a position visits, if they lie as in a view. */
export function layoutOf(
  { offset, strides, lookups }: Affine,
  loops: readonly Loop[],
): (Record<"shape" | "strides", Term[]> & { offset: Term }) | undefined {
  const own = loops.map(({ variable }) => strides.get(variable));
  if (lookups.length > 0 || own.filter(Boolean).length < strides.size) return undefined;
  return { shape: loops.map(({ size }) => size), strides: own.map((stride) => stride ?? ZERO), offset };
}
