/** What is drawn of the source and the result: an image, or the first corner of the array as cells. */
import { readElement } from "../../runtime/array/elements.js";
import { formatShape, sizeOf, unravel } from "../../runtime/array/layout.js";
import type { Strided } from "../../runtime/array/strided.js";
import { shorten } from "../../src/inspect/layout.js";
import type { Report } from "../../src/inspect/report.js";
import { formatItems } from "../../src/print/items.js";
import { range } from "../../src/lower/indexing/subscript.js";
import type { Cell, Figure, Outputs, Panel } from "../messages.js";
import { fitsImage, imageOf } from "./images.js";
import type { Resolved } from "./operands.js";

const MAX_CELLS = 600;
const MAX_SIDE = 24;

interface Reading {
  readonly report: Report;
  readonly root: Strided;
  readonly result: Strided;
  /** For each element of the result, which of the root's it is, or -1. */
  readonly positions: Int32Array;
}

type Drawing = Omit<Figure, "type">;

function count(number: number): string {
  return number.toLocaleString("en");
}

function gridOf(name: string, array: Strided, describe: (flat: number) => Omit<Cell, "text">): Drawing {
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

function sentences(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

function sourceFigure({ report, root, positions }: Reading, isImage: boolean, remark?: string): Figure {
  const size = sizeOf(root.shape);
  const [counts, orders] = [new Uint32Array(size), new Uint32Array(size)];
  let distinct = 0;
  for (let order = 0; order < positions.length; order++) {
    if (positions[order] < 0 || counts[positions[order]]++ > 0) continue;
    orders[positions[order]] = order;
    distinct++;
  }
  const drawing: Drawing = isImage
    ? { image: imageOf(root, counts), note: "" }
    : gridOf(report.root, root, (position) => ({
        position,
        pick: counts[position] > 0 ? { order: orders[position], count: counts[position] } : undefined,
      }));
  const numbered = !isImage && distinct > 0 ? ", numbered in the order of the result" : "";
  const note = sentences(`${count(distinct)} of ${count(size)} picked${numbered}.`, drawing.note, remark);
  return { ...drawing, note, type: `${report.root}: ${root.dtype}${formatShape(root.shape)}` };
}

function resultFigure({ report, root, result, positions }: Reading, isImage: boolean): Figure {
  const at = (name: string, flat: number, { shape }: Strided): string =>
    name + (shape.length > 0 ? formatShape(unravel(flat, shape)) : "");
  const drawing: Drawing = isImage
    ? { image: imageOf(result), note: "" }
    : gridOf("result", result, (flat) => {
        const position = positions[flat];
        const from = position < 0 ? "filled: out of bounds" : at(report.root, position, root);
        return { position, origin: `${at("result", flat, result)} is ${from}` };
      });
  const isView = report.links.every(({ gives }) => gives === "view");
  const note = sentences(isView ? "A view: nothing is copied." : "A copy.", drawing.note);
  return { ...drawing, note, type: result.dtype + formatShape(result.shape) };
}

/** An array of another origin than an image is drawn as one only if it has too many cells for a table. */
export function figuresOf(reading: Reading, operand?: Resolved): Pick<Outputs, "source" | "result"> {
  const { root, result } = reading;
  const isImage = fitsImage(root) && (operand?.isImage === true || sizeOf(root.shape) > MAX_CELLS);
  return {
    source: sourceFigure(reading, isImage, operand?.remark),
    result: resultFigure(reading, isImage && fitsImage(result)),
  };
}
