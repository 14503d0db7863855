/** The first corner of an array as cells, and the words around it. */
import { readElement } from "../../runtime/array/elements.js";
import { formatShape, sizeOf, unravel } from "../../runtime/array/layout.js";
import type { Strided } from "../../runtime/array/strided.js";
import { shorten } from "../../src/inspect/layout.js";
import { range } from "../../src/lower/indexing/subscript.js";
import { formatItems } from "../../src/print/items.js";
import type { Cell, Figure, Panel } from "../messages.js";
import { fitsImage } from "./images.js";

const MAX_CELLS = 600;
const MAX_SIDE = 24;

export type Drawing = Omit<Figure, "type">;

export function count(number: number): string {
  return number.toLocaleString("en");
}

export function sentences(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

export function typeText({ dtype, shape }: Strided): string {
  return dtype + formatShape(shape);
}

/** An element by its coordinates, such as `a[1, 0]`. */
export function elementText(name: string, flat: number, { shape }: Strided): string {
  return name + (shape.length > 0 ? formatShape(unravel(flat, shape)) : "");
}

/** An array of another origin than an image is drawn as one only if it has too many cells for a table. */
export function isDrawnAsImage(array: Strided, isFromImage: boolean = false): boolean {
  return fitsImage(array) && (isFromImage || sizeOf(array.shape) > MAX_CELLS);
}

export function gridOf(name: string, array: Strided, describe: (flat: number) => Omit<Cell, "text">): Drawing {
  const { shape, dtype } = array;
  const size = sizeOf(shape);
  if (size === 0) return { note: "It is empty." };
  const [outer, height, width] = [shape.slice(0, -2), shape.at(-2) ?? 1, shape.at(-1) ?? 1];
  const [rows, columns] = [height, width].map((own) => (size <= MAX_CELLS ? own : Math.min(own, MAX_SIDE)));
  const data = array.toTypedArray();
  const cell = (flat: number): Cell => {
    const [text] = formatItems([readElement(data, dtype, flat)], dtype);
    return { text: shorten(text, 24), ...describe(flat) };
  };
  const panels = range(Math.min(sizeOf(outer), Math.floor(MAX_CELLS / (rows * columns)))).map((k): Panel => ({
    title: outer.length > 0 ? name + formatShape(unravel(k, outer)) : "",
    rows: range(rows).map((y) => range(columns, (k * height + y) * width).map((flat) => cell(flat))),
  }));
  const drawn = panels.length * rows * columns;
  const note = drawn < size ? `Only a corner is drawn: ${count(drawn)} of ${count(size)}.` : "";
  return { grid: { rank: shape.length, panels }, note };
}
