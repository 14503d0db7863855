/** An array as text, laid out as NumPy's `repr` does. */
import type { DType } from "../../runtime/array/dtypes.js";
import { readElement } from "../../runtime/array/elements.js";
import { sizeOf, type View } from "../../runtime/array/layout.js";
import { checkReach } from "../../runtime/array/strided.js";
import { formatItems } from "./items.js";

const PREFIX = "tensor(";
const LINE_WIDTH = 75;

/** Of an array with more elements, only the edges are shown. */
const THRESHOLD = 1000;
const EDGE = 3;
const GAP = "...";

/** Many short axes have no middle to leave out. Past this many elements, none are shown. */
const MAX_SHOWN = 100_000;

/** The dtypes that go without saying. */
const IMPLIED: readonly DType[] = ["bool", "int64", "float64", "complex128"];

/** The coordinates that are shown of one axis. */
type Shown = readonly (number | typeof GAP)[];

function shownOf(size: number, summarise: boolean): Shown {
  const run = (first: number, length: number): number[] => Array.from({ length }, (_, i) => first + i);
  return summarise && size > 2 * EDGE ? [...run(0, EDGE), GAP, ...run(size - EDGE, EDGE)] : run(0, size);
}

function shownItems({ data, dtype, strides, offset }: View, axes: readonly Shown[]): unknown[] {
  let positions = [offset];
  axes.forEach((shown, axis) => {
    positions = positions.flatMap((start) => shown.flatMap((i) => (i === GAP ? [] : start + i * strides[axis])));
  });
  return positions.map((position) => readElement(data, dtype, position));
}

function columns(text: string): number {
  return [...text].length;
}

/** Joins words with commas into lines of at most `width` columns. A word that fits no line stands alone. */
function wrap(words: readonly string[], width: number): string[] {
  const lines = [words[0]];
  for (const word of words.slice(1)) {
    const line = lines.pop()!;
    const joined = `${line}, ${word}`;
    lines.push(...(columns(joined) > width ? [`${line},`, word] : [joined]));
  }
  return lines;
}

function formatElements(view: View, summarise: boolean): string {
  const axes = view.shape.map((size) => shownOf(size, summarise));
  if (sizeOf(axes.map((shown) => shown.length)) > MAX_SHOWN) return `[${GAP}]`;
  const words = formatItems(shownItems(view, axes), view.dtype);
  const rank = axes.length;
  let next = 0;
  const nest = (axis: number): string => {
    if (axis === rank) return words[next++];
    const parts = axes[axis].map((i) => (i === GAP ? GAP : nest(axis + 1)));
    const indent = " ".repeat(PREFIX.length + axis + 1);
    if (axis < rank - 1) return `[${parts.join(`,${"\n".repeat(rank - 1 - axis)}${indent}`)}]`;
    // Every line leaves room for all the closing brackets and the parenthesis.
    return `[${wrap(parts, LINE_WIDTH - indent.length - rank - 1).join(`\n${indent}`)}]`;
  };
  return nest(0).trimStart();
}

function shapeNote(shape: readonly number[]): string {
  return `shape=(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}

export function formatArray(view: View): string {
  checkReach(view);
  const { shape, dtype } = view;
  const size = sizeOf(shape);
  const summarise = size > THRESHOLD;
  const text = PREFIX + (size ? formatElements(view, summarise) : "[]");
  const notes = [];
  if (summarise || (size === 0 && shape.length > 1)) notes.push(shapeNote(shape));
  if (size === 0 || !IMPLIED.includes(dtype)) notes.push(`dtype=${dtype}`);
  if (notes.length === 0) return `${text})`;
  const ending = `${notes.join(", ")})`;
  const fits = columns(`${text.slice(text.lastIndexOf("\n") + 1)}, ${ending}`) <= LINE_WIDTH;
  return `${text},${fits ? " " : `\n${" ".repeat(PREFIX.length)}`}${ending}`;
}

/** What can be said of an array whose elements are on a device. */
export function formatOnDevice({ shape, dtype }: Pick<View, "dtype" | "shape">): string {
  return `${PREFIX}<on a device>, ${shapeNote(shape)}, dtype=${dtype})`;
}

/** The key of the method that `console.log` calls in Node, Deno and Bun. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** Logging never throws, even if the storage is gone. */
export function inspected(array: { toString(): string }): string {
  try {
    return array.toString();
  } catch (error) {
    return `${PREFIX}<${(error as Error).message}>)`;
  }
}
