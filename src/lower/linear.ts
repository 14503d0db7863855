/** Positions in their one canonical form: `offset + Σ stride × coordinate + Σ stride × lookup`. */
import { labelled, plus, times, ONE, ZERO } from "./build.js";
import type { Term } from "./term.js";

/** A part of a position that is not linear in the coordinates. `stride` is a scalar. */
export interface Lookup {
  readonly index: Term;
  readonly stride: Term;
}

export interface Linear {
  readonly offset: Term;
  /** For each coordinate that the position is linear in, that coordinate and its stride, by axis. */
  readonly steps: ReadonlyMap<number, Lookup>;
  readonly lookups: readonly Lookup[];
}

/** Multiplies out the sums and products of a position. */
export function linearize(position: Term): Linear {
  let offset = ZERO;
  const steps = new Map<number, Lookup>();
  const lookups: Lookup[] = [];
  const pending: Lookup[] = [{ index: position, stride: ONE }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { index, stride } = part;
    const { args } = index;
    const operator = index.kind === "apply" && index.type === "size" ? index.operator : undefined;
    if (index.axes.length === 0) offset = plus(offset, times(index, stride));
    else if (index.kind === "coordinate") {
      steps.set(index.axis, { index, stride: labelled("stride", plus(steps.get(index.axis)?.stride ?? ZERO, stride)) });
    } else if (operator === "+") pending.push({ index: args[1], stride }, { index: args[0], stride });
    else if (operator === "*" && args[1].axes.length === 0)
      pending.push({ index: args[0], stride: times(args[1], stride) });
    else lookups.push({ index, stride: labelled("stride", stride) });
  }
  return { offset: labelled("offset", offset), steps, lookups };
}

export function stridesOf({ steps }: Linear, shape: readonly Term[]): Term[] {
  return shape.map((_, axis) => steps.get(axis)?.stride ?? ZERO);
}

/** Adds the parts from the outermost loop inwards, so that each partial sum can be kept outside the next loop. */
export function sumOf(offset: Term, parts: readonly Lookup[]): Term {
  const innermost = ({ index }: Lookup): number => index.axes[index.axes.length - 1];
  return parts
    .toSorted((a, b) => innermost(a) - innermost(b))
    .reduce((sum, { index, stride }) => plus(sum, times(index, stride)), offset);
}

export function termOf({ offset, steps, lookups }: Linear): Term {
  return sumOf(offset, [...steps.values(), ...lookups]);
}
