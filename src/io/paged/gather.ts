/** Reads the elements at given coordinates, with one visit to each block that holds any. */
import { allocateZeros } from "../../../runtime/allocate.js";
import type { Storage } from "../../../runtime/dtypes.js";
import { forEachTile } from "../../../runtime/evaluate/columns.js";
import type { Scalars } from "../../../runtime/evaluate/scalars.js";
import { denseStrides, sizeOf } from "../../../runtime/layout.js";
import { constant, coordinatesOf, plus, times, ZERO } from "../../lower/build.js";
import type { Term } from "../../lower/term.js";
import type { Location } from "../../lower/transform.js";
import type { Fetcher, Visit } from "./fetcher.js";
import { groupsOf, type Group } from "./groups.js";
import { cellsOf, copyRuns, Runs } from "./runs.js";
import type { BlockSource } from "./source.js";

export interface Request extends Location {
  readonly shape: readonly number[];
  /** One stored element, for where `inside` is false. */
  readonly fill?: Storage;
  /** Whether a later request may want the same blocks. */
  readonly keep: boolean;
}

/** `shape` with 1 on all but `axes`. */
export function along(shape: readonly number[], axes: readonly number[]): number[] {
  return shape.map((size, axis) => (axes.includes(axis) ? size : 1));
}

/** `Σ coordinate × stride` in a loop over `shape`. */
export function positionIn(shape: readonly number[], strides: readonly number[]): Term {
  const coordinates = coordinatesOf(shape.map((size) => constant(size)));
  return coordinates.reduce((sum, at, axis) => plus(sum, times(at, constant(strides[axis]))), ZERO);
}

/** The number of blocks on each axis, and the strides that number them in the order in which they lie. */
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

function tabulate(source: BlockSource, scalars: Scalars, request: Request, { axes, sourceAxes, guards }: Group): Runs {
  const { shape, blockShape, blockStrides } = source;
  const { weights } = gridOf(source);
  const [own, strides] = [along(request.shape, axes), denseStrides(request.shape)];
  const runs = new Runs(strides[own.findLastIndex((size) => size > 1)] ?? 0);
  const roots = [...sourceAxes.map((axis) => request.coordinates[axis]), positionIn(own, strides), ...guards];
  const rank = sourceAxes.length;
  forEachTile(scalars, own, roots, (columns, count) => {
    for (let i = 0; i < count; i++) {
      let block = 0;
      let from = 0;
      let isInside = true;
      for (let k = rank + 1; k < columns.length; k++) isInside &&= !!columns[k][i];
      for (let k = 0; k < rank; k++) {
        const axis = sourceAxes[k];
        const at = Number(columns[k][i]);
        const number = Math.floor(at / blockShape[axis]);
        // An index that is only ever used for filled elements may be anything.
        isInside &&= at >= 0 && at < shape[axis];
        block += number * weights[axis];
        from += (at - number * blockShape[axis]) * blockStrides[axis];
      }
      if (isInside) runs.add(block, from, columns[rank][i] as number);
    }
  });
  return runs;
}

/** The elements in C order. No term of the request reads the source. */
export async function gatherBlocks(fetcher: Fetcher, scalars: Scalars, request: Request): Promise<Storage> {
  const { source } = fetcher;
  const size = sizeOf(request.shape);
  const result = allocateZeros(source.dtype, size);
  if (size === 0) return result;
  const out = cellsOf(result);
  const width = out.length / size;
  const fill = request.fill && cellsOf(request.fill);
  if (fill) for (let cell = 0; cell < out.length; cell++) out[cell] = fill[cell % width];

  // Groups of one element go first, so that the innermost copy is a long one.
  const groups = groupsOf(request.shape.length, request)
    .map((group) => tabulate(source, scalars, request, group))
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
  return result;
}
