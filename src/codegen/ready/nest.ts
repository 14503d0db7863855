/** The loops of an access map with their numbers filled in, for the tuned routines. */
import { allocateOffsets } from "../../../runtime/allocate.js";
import { forEachTile } from "../../../runtime/evaluate/columns.js";
import type { Scalars } from "../../../runtime/evaluate/scalars.js";
import { sizeOf, type View } from "../../../runtime/layout.js";
import { TUNED_FROM, type Loop, type Mask } from "../../../runtime/loops/types.js";
import type { LookupLoop, Program } from "../../lower/program.js";

function hoist(scalars: Scalars, shape: readonly number[], { axes, offset }: LookupLoop): Loop {
  const own = shape.map((size, axis) => (axes.includes(axis) ? size : 1));
  const offsets = allocateOffsets(sizeOf(own), (scalars.array(-1) as View).data.length);
  forEachTile(scalars, own, [offset], ([column], count, first) => {
    for (let i = 0; i < count; i++) offsets[first + i] = column[i] as number;
  });
  return { kind: "table", offsets };
}

/** Undefined where a generated kernel would not offer the job to a routine either. */
export function bindLoops(
  { map, loops }: Program,
  scalars: Scalars,
  masks: readonly Mask[],
  shape: readonly number[],
): Loop[] | undefined {
  const [first] = loops;
  if (sizeOf(shape) < TUNED_FROM || map.inside || map.gives === "positions") return undefined;
  if (loops.length === 1 && first.kind === "lookup") {
    const lookups = first.points?.map(({ indices, size, stride }) => ({
      indices: scalars.view(indices),
      size: scalars.number(size),
      stride: scalars.number(stride),
    }));
    return lookups && [{ kind: "points", lookups }];
  }
  return loops.map((loop) => {
    if (loop.kind === "lookup") return hoist(scalars, shape, loop);
    if (loop.kind === "masked")
      return { kind: "masked", mask: masks[loop.mask], strides: scalars.numbers(loop.strides) };
    return { kind: "strided", size: shape[loop.axis], stride: scalars.number(loop.stride) };
  });
}

/** Calls `visit` with the positions of each tile of the selection. Where `bounds: "fill"` drops one, it is −1. */
export function forEachPositions(
  { map: { position, inside } }: Program,
  scalars: Scalars,
  shape: readonly number[],
  visit: (positions: Float64Array, count: number, first: number) => void,
): void {
  let kept: Float64Array | undefined;
  forEachTile(scalars, shape, inside ? [position, inside] : [position], ([positions, flags], count, first) => {
    if (!inside) return visit(positions as Float64Array, count, first);
    kept ??= new Float64Array(positions.length);
    for (let i = 0; i < count; i++) kept[i] = flags[i] ? (positions[i] as number) : -1;
    visit(kept, count, first);
  });
}
