/** Rewrites an access map as independent loops: drops axes of size 1, finds filters, and groups lookups to hoist. */
import { coordinatesOf, isConstant, plus, ZERO } from "./build.js";
import { sumOf, type Lookup } from "./linear.js";
import { asView } from "./patterns.js";
import type { AccessMap, Loop, LookupLoop, MaskedLoop } from "./program.js";
import type { Term } from "./term.js";

/** The axis as a filter, if all that it does is walk the true elements of one mask. */
function asMasked(map: AccessMap, axis: number, lookups: readonly Lookup[]): MaskedLoop | undefined {
  const size = map.shape[axis];
  if (size.kind !== "count" || !isConstant(map.strides[axis], 0)) return undefined;
  let strides: Term[] | undefined;
  for (const { index, stride } of lookups) {
    if (index.kind !== "nonzero" || index.mask !== size.mask || index.args[0].kind !== "coordinate") return undefined;
    strides ??= new Array<Term>(index.rank).fill(ZERO);
    strides[index.axis] = plus(strides[index.axis], stride);
  }
  return strides && { kind: "masked", axis, mask: size.mask, strides };
}

function asPoints(lookups: readonly Lookup[], shape: readonly Term[]): LookupLoop["points"] {
  const points = lookups.flatMap(({ index, stride }) => {
    if (index.kind !== "apply" || index.operator !== "fromEnd") return [];
    const [counted, size] = index.args;
    const indices = counted.kind === "apply" && counted.operator === "cast" && asView(counted.args[0], shape);
    return indices ? [{ indices, size, stride }] : [];
  });
  return points.length === lookups.length ? points : undefined;
}

/** The last axis of the run from `first` on that no lookup leaves. */
function endOfGroup(first: number, lookups: readonly Lookup[]): number {
  let last = first;
  for (let axis = first; axis <= last; axis++) {
    for (const { index } of lookups) if (index.axes[0] === axis) last = Math.max(last, ...index.axes);
  }
  return last;
}

export function loopsOf(map: AccessMap): Loop[] {
  const coordinates = coordinatesOf(map.shape);
  const loops: Loop[] = [];
  for (let first = 0, last: number; first < map.shape.length; first = last + 1) {
    last = endOfGroup(first, map.lookups);
    const axes = coordinates.slice(first, last + 1).flatMap((coordinate) => coordinate.axes);
    const lookups = map.lookups.filter(({ index }) => axes.includes(index.axes[0]));
    const masked = axes.length === 1 ? asMasked(map, first, lookups) : undefined;
    if (masked) loops.push(masked);
    else if (lookups.length > 0) {
      const steps = axes.map((axis) => ({ index: coordinates[axis], stride: map.strides[axis] }));
      const isPure = steps.every(({ stride }) => isConstant(stride, 0));
      const points = isPure ? asPoints(lookups, map.shape) : undefined;
      loops.push({ kind: "lookup", axes, offset: sumOf(ZERO, [...steps, ...lookups]), points });
    } else if (axes.length > 0) loops.push({ kind: "strided", axis: first, stride: map.strides[first] });
  }
  return loops;
}
