/** Reads the elements at given coordinates, with one visit to each block that holds any. */
import type { Storage } from "../../../runtime/array/dtypes.js";
import { denseStrides, sizeOf } from "../../../runtime/array/layout.js";
import { constant, plus, times, ZERO } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import { forEachTile, type Box } from "../interpreter/columns.js";
import type { Frame } from "../interpreter/frame.js";
import type { Fetcher, Visit } from "./fetcher.js";
import { groupsOf, type Group } from "./groups.js";
import { cellsOf, copyRuns, Runs } from "./runs.js";
import type { BlockSource } from "./source.js";

/** Asks for the source's element at `coordinates`, at each point of a box where `inside` holds. */
export interface Request {
  readonly box: Box;
  readonly coordinates: readonly Term[];
  readonly inside: Term;
  /** The element that the result gets where `inside` is false. */
  readonly fill?: Storage;
  /** Whether a later request may want the same blocks. */
  readonly keep: boolean;
}

/** Shrinks every loop of the box to one point, except the loops at `axes`. */
export function along(box: Box, axes: readonly number[]): Box {
  return { ...box, shape: box.shape.map((size, axis) => (axes.includes(axis) ? size : 1)) };
}

/** The position of the current point within a box: `Σ (coordinate − origin) × stride`. */
export function positionIn({ loops, shape, origin }: Box, strides: readonly number[] = denseStrides(shape)): Term {
  return loops.reduce((sum, { variable }, axis) => {
    const steps = shape[axis] > 1 ? plus(variable, constant(0 - (origin?.[axis] ?? 0))) : ZERO;
    return plus(sum, times(steps, constant(strides[axis])));
  }, ZERO);
}

/** `sizes` counts the blocks on each axis. `weights` are strides that number the blocks in their stored order. */
function gridOf({ shape, blockShape, blockStrides }: BlockSource): { sizes: number[]; weights: number[] } {
  const sizes = shape.map((size, axis) => Math.ceil(size / blockShape[axis]));
  const weights: number[] = [];
  let weight = 1;
  for (const axis of [...sizes.keys()].sort((a, b) => blockStrides[a] - blockStrides[b] || b - a)) {
    weights[axis] = weight;
    weight *= sizes[axis];
  }
  return { sizes, weights };
}

/** Evaluates one group's coordinates at each of its points, and collects the positions as runs for each block. */
function tabulate(source: BlockSource, frame: Frame, request: Request, { axes, sourceAxes, guards }: Group): Runs {
  const { shape, blockShape, blockStrides } = source;
  const { weights } = gridOf(source);
  const [own, strides] = [along(request.box, axes), denseStrides(request.box.shape)];
  const runs = new Runs(strides[own.shape.findLastIndex((size) => size > 1)] ?? 0);
  const roots = [...sourceAxes.map((axis) => request.coordinates[axis]), positionIn(own, strides), ...guards];
  const rank = sourceAxes.length;
  forEachTile(frame, own, roots, ({ columns, count }) => {
    for (let i = 0; i < count; i++) {
      let block = 0;
      let from = 0;
      let isInside = true;
      for (let k = rank + 1; k < columns.length; k++) isInside &&= !!columns[k][i];
      for (let k = 0; k < rank; k++) {
        const axis = sourceAxes[k];
        const at = Number(columns[k][i]);
        const number = Math.floor(at / blockShape[axis]);
        // A coordinate may be out of bounds if it is only used for elements that get the fill value.
        isInside &&= at >= 0 && at < shape[axis];
        block += number * weights[axis];
        from += (at - number * blockShape[axis]) * blockStrides[axis];
      }
      if (isInside) runs.add(block, from, columns[rank][i] as number);
    }
  });
  return runs;
}

/** Fills `result` with the elements in C order. The request's terms must not load from the source. */
export async function gatherBlocks(fetcher: Fetcher, frame: Frame, request: Request, result: Storage): Promise<void> {
  const { source } = fetcher;
  const size = sizeOf(request.box.shape);
  if (size === 0) return;
  const out = cellsOf(result);
  const width = out.length / size;
  const fill = request.fill && cellsOf(request.fill);
  if (fill) for (let cell = 0; cell < out.length; cell++) out[cell] = fill[cell % width];

  // Groups of one element go first, so that the innermost copy is a long one.
  const groups = groupsOf(request.box.loops, request.coordinates, request.inside)
    .map((group) => tabulate(source, frame, request, group))
    .sort((a, b) => Math.sign(a.toStep) - Math.sign(b.toStep));
  const lists = groups.map(({ lasts }) => Float64Array.from(lasts.keys()).sort());
  const reach = (list: Float64Array): number => list[list.length - 1] - list[0];
  const fastestFirst = [...lists.keys()].sort((a, b) => reach(lists[a]) - reach(lists[b]));
  const { sizes, weights } = gridOf(source);
  const visitAt = (k: number): Visit => {
    const blocks = lists.map(() => 0);
    for (const group of fastestFirst) {
      blocks[group] = lists[group][k % lists[group].length];
      k = Math.floor(k / lists[group].length);
    }
    const number = blocks.reduce((sum, part) => sum + part);
    return {
      block: sizes.map((count, axis) => Math.floor(number / weights[axis]) % count),
      use: (data) => copyRuns(out, cellsOf(data), width, groups, blocks),
    };
  };
  await fetcher.each(sizeOf(lists.map(({ length }) => length)), visitAt, request.keep);
}
