/** NumPy's indexing, one element at a time. It works on positions, so it serves reads, writes and gradients alike. */
import type { ErrorCode } from "../../runtime/errors/error.js";
import { broadcastAt, broadcastShapes, product, range, ravel, sum, unravel, type Grid, type Shape } from "./grid.js";

export type Bounds = "raise" | "clip" | "wrap" | "fill";
export type Mode = "numpy" | "oindex" | "vindex";

/** A bare `True` or `False` is a mask of shape `[]`. */
export type IndexItem =
  | { readonly kind: "integer"; readonly value: number }
  | { readonly kind: "slice"; readonly start?: number; readonly stop?: number; readonly step?: number }
  | { readonly kind: "ellipsis" }
  | { readonly kind: "newaxis" }
  | ({ readonly kind: "array" } & Grid<number>)
  | ({ readonly kind: "mask" } & Grid<boolean>);

export interface Subscript {
  readonly mode: Mode;
  readonly items: readonly IndexItem[];
}

/** The position of an element that `bounds: "fill"` left without a source. */
export const FILLED = -1;

export interface Selection {
  readonly shape: Shape;
  /** For each element of the result, in C order, its place in the C order of the source, or `FILLED`. */
  readonly positions: readonly number[];
  /** Whether NumPy gives a view. */
  readonly view: boolean;
}

/** Every rule that the first bad subscript breaks. Any one of them may be reported. */
export interface Refusal {
  readonly errors: readonly ErrorCode[];
}

export type Outcome = Selection | Refusal;

/** What one item does: for each coordinate of `shape`, an index on each of the axes that the item takes. */
interface Pick {
  readonly shape: Shape;
  readonly indices: readonly (readonly number[])[];
}

/** Python's `list(range(length))[start:stop:step]`. */
export function sliceIndices(length: number, start?: number, stop?: number, step: number = 1): number[] {
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number): number => Math.min(highest, Math.max(lowest, bound < 0 ? bound + length : bound));
  const first = start === undefined ? (step > 0 ? lowest : highest) : clamp(start);
  const end = stop === undefined ? (step > 0 ? highest : lowest) : clamp(stop);
  const indices: number[] = [];
  for (let i = first; step > 0 ? i < end : i > end; i += step) indices.push(i);
  return indices;
}

/** Where an index lands on an axis, or `undefined` if it is out of bounds. */
function land(index: number, size: number, bounds: Bounds): number | undefined {
  const counted = index < 0 ? index + size : index;
  if (counted >= 0 && counted < size) return counted;
  if (bounds === "fill") return FILLED;
  if (bounds === "raise" || size === 0) return undefined;
  return bounds === "wrap" ? ((counted % size) + size) % size : Math.min(size - 1, Math.max(0, counted));
}

function axesTaken(item: IndexItem): number {
  if (item.kind === "mask") return item.shape.length;
  return item.kind === "ellipsis" || item.kind === "newaxis" ? 0 : 1;
}

/** `sizes` are those of the axes that the item takes. Broken rules go to `errors`. */
function pickOf(item: IndexItem, sizes: Shape, bounds: Bounds, errors: ErrorCode[]): Pick {
  const column = (shape: Shape, values: readonly number[]): Pick => ({ shape, indices: values.map((i) => [i]) });
  const landed = (index: number): number => land(index, sizes[0], bounds) ?? NaN;
  switch (item.kind) {
    case "newaxis":
      return { shape: [1], indices: [[]] };
    case "ellipsis":
      return { shape: sizes, indices: range(product(sizes)).map((position) => unravel(position, sizes)) };
    case "slice": {
      if (item.step === 0) errors.push("zero-step");
      const indices = sliceIndices(sizes[0], item.start, item.stop, item.step || 1);
      return column([indices.length], indices);
    }
    case "integer":
      return column([], [landed(item.value)]);
    case "array":
      return column(item.shape, item.values.map(landed));
    case "mask": {
      // NumPy lets an axis of size 0 in a mask stand against an axis of any size.
      if (item.shape.some((size, axis) => size !== 0 && size !== sizes[axis])) errors.push("mask-shape");
      const indices = item.values.flatMap((keep, position) => (keep ? [unravel(position, item.shape)] : []));
      return { shape: [indices.length], indices };
    }
  }
}

/** The items that share result axes, in the order of those axes. Only broadcast items share any. */
function groupItems({ mode, items }: Subscript): number[][] {
  const all = range(items.length);
  const joint = all.filter((i) => ["integer", "array", "mask"].includes(items[i].kind));
  if (mode === "oindex" || joint.every((i) => items[i].kind === "integer")) return all.map((i) => [i]);
  const adjacent = joint.every((i, n) => i === joint[0] + n);
  const others = all.filter((i) => !joint.includes(i)).map((i) => [i]);
  return others.toSpliced(mode === "numpy" && adjacent ? joint[0] : 0, 0, joint);
}

/** One more subscript on an outcome. A refusal stays as it is. */
export function selectFrom(source: Outcome, { mode, items: written }: Subscript, bounds: Bounds): Outcome {
  if ("errors" in source) return source;
  const errors: ErrorCode[] = [];
  const ellipses = written.filter((item) => item.kind === "ellipsis").length;
  const spare = source.shape.length - sum(written.map(axesTaken));
  if (ellipses > 1) errors.push("multiple-ellipses");
  if (spare < 0) errors.push("too-many-indices");
  if (errors.length > 0) return { errors };

  const items: readonly IndexItem[] = ellipses ? written : [...written, { kind: "ellipsis" }];
  const sizes = [...source.shape];
  const picks = items.map((item) =>
    pickOf(item, sizes.splice(0, item.kind === "ellipsis" ? spare : axesTaken(item)), bounds, errors),
  );
  const groups = groupItems({ mode, items });
  const shapes = groups.map((group) => broadcastShapes(group.map((i) => picks[i].shape)));
  if (shapes.includes(undefined)) errors.push("broadcast");

  // Arrays that broadcast to size 0 go unchecked. An integer never does, and under oindex nothing is broadcast.
  const advanced = picks.filter((_, i) => items[i].kind === "array" || items[i].kind === "mask");
  const idle = mode !== "oindex" && !errors.includes("broadcast") && advanced.some((pick) => pick.indices.length === 0);
  const checked = idle ? picks.filter((pick) => pick.shape.length === 0) : picks;
  if (checked.some((pick) => pick.indices.some(([index]) => Number.isNaN(index)))) errors.push("out-of-bounds");
  if (errors.length > 0) return { errors };

  const groupShapes = shapes as number[][];
  const shape = groupShapes.flat();
  const positions = range(product(shape)).map((position) => {
    const rest = unravel(position, shape);
    const indices: (readonly number[])[] = [];
    groups.forEach((group, g) => {
      const own = rest.splice(0, groupShapes[g].length);
      for (const i of group) indices[i] = broadcastAt({ shape: picks[i].shape, values: picks[i].indices }, own);
    });
    const coordinates = indices.flat();
    return coordinates.includes(FILLED) ? FILLED : source.positions[ravel(coordinates, source.shape)];
  });
  const scalar = shape.length === 0 && ellipses === 0;
  return { shape, positions, view: source.view && advanced.length === 0 && !scalar };
}

/** What a chain of subscripts selects from an array of `shape`. */
export function select(shape: Shape, chain: readonly Subscript[], bounds: Bounds = "raise"): Outcome {
  return chain.reduce<Outcome>((outcome, subscript) => selectFrom(outcome, subscript, bounds), {
    shape,
    positions: range(product(shape)),
    view: true,
  });
}
