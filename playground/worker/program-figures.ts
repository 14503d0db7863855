/** What is drawn of a program: its operands as they were, and then those that it wrote to and its value. */
import { sizeOf } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { lineAt } from "../../runtime/errors/lines.js";
import { shorten } from "../../src/inspect/layout.js";
import type { Write } from "../../src/inspect/writes.js";
import type { Cell, Figure, Outputs } from "../messages.js";
import { count, elementText, gridOf, isDrawnAsImage, sentences, typeText, type Drawing } from "./drawing.js";
import { imageOf } from "./images.js";
import type { Resolved } from "./operands.js";
import type { Outcome } from "./run-program.js";

const MAX_FIGURES = 16;

/** A write to an operand in C order, with the line of its statement. */
interface Marked extends Pick<Write, "counts"> {
  readonly line: number;
  readonly text: string;
}

function markedOf(source: string, { statement: { span }, counts }: Write): Marked {
  return { counts, line: lineAt(source, span[0]), text: shorten(source.slice(...span), 48) };
}

function summaryOf({ line, counts }: Marked): string {
  const written = counts.reduce((sum, own) => sum + Math.min(own, 1), 0);
  return `Line ${line} writes ${count(written)} of ${count(counts.length)}.`;
}

function marksAt(writes: readonly Marked[], flat: number): Pick<Cell, "lines"> {
  const lines = new Set(writes.filter(({ counts }) => counts[flat] > 0).map(({ line }) => line));
  return lines.size > 0 ? { lines: [...lines] } : {};
}

/** `first` is the position of its first cell, so that no two operands share one. */
function before(name: string, array: Strided, operand: Resolved, writes: readonly Marked[], first: number): Figure {
  const lit = (): Uint32Array => writes[0].counts.map((_, flat) => Number(writes.some(({ counts }) => counts[flat])));
  const drawing: Drawing = isDrawnAsImage(array, operand.isImage)
    ? { image: imageOf(array, writes.length > 0 ? lit() : undefined), note: "" }
    : gridOf(name, array, (flat) => ({ position: first + flat, ...marksAt(writes, flat) }));
  const note = sentences(...writes.map(summaryOf), drawing.note, operand.remark);
  return { ...drawing, note, type: `${name}: ${typeText(array)}` };
}

function after(name: string, array: Strided, operand: Resolved, writes: readonly Marked[], first: number): Figure {
  const originOf = (flat: number): string => {
    const texts = writes.flatMap(({ counts, text }) => {
      return counts[flat] > 0 ? text + (counts[flat] > 1 ? ` (${counts[flat]} times)` : "") : [];
    });
    return `${elementText(name, flat, array)} is ${texts.length > 0 ? `written by ${texts.join(", then ")}` : "not written"}`;
  };
  const drawing: Drawing = isDrawnAsImage(array, operand.isImage)
    ? { image: imageOf(array), note: "" }
    : gridOf(name, array, (flat) => ({ position: first + flat, origin: originOf(flat), ...marksAt(writes, flat) }));
  const legend = drawing.grid && "A written cell has its line in the corner.";
  return { ...drawing, note: sentences(legend, drawing.note), type: `${name} afterwards: ${typeText(array)}` };
}

/** The arrays and scalars in a value, each with the way to it. A list of scalars stays whole. */
function partsOf(value: unknown, path: string): [string, unknown][] {
  const isFlat = (own: unknown): boolean => typeof own !== "object" || own === null;
  if (isFlat(value) || value instanceof Strided || Object.values(value as object).every(isFlat)) return [[path, value]];
  return Object.entries(value as object).flatMap(([key, item]) =>
    partsOf(item, Array.isArray(value) ? `${path || "result"}[${key}]` : path ? `${path}.${key}` : key),
  );
}

function scalarText(value: unknown): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.slice(0, 100).map(scalarText).join(", ")}]`;
  if (typeof value !== "object") return `${value as number | bigint | string}`;
  return `{${Object.entries(value)
    .map(([key, item]) => `${key}: ${scalarText(item)}`)
    .join(", ")}}`;
}

function valueFigure(path: string, value: unknown, isFromImage: boolean): Figure {
  const label = `${path || "result"}: `;
  if (!(value instanceof Strided)) return { type: label + shorten(scalarText(value), 200), note: "" };
  const array = value as Strided;
  const drawing: Drawing = isDrawnAsImage(array, isFromImage)
    ? { image: imageOf(array), note: "" }
    : gridOf(path || "result", array, () => ({ position: -1 }));
  return { ...drawing, type: label + typeText(array) };
}

export function programFigures(
  source: string,
  operands: ReadonlyMap<string, Resolved>,
  { value, arrays, writes }: Outcome,
): Pick<Outputs, "sources" | "results"> {
  const [sources, results]: Figure[][] = [[], []];
  let first = 0;
  for (const [name, operand] of operands) {
    const array = arrays.get(name);
    if (!array) continue;
    const own = writes.filter((write) => write.operand === name).map((write) => markedOf(source, write));
    sources.push(before(name, operand.value as Strided, operand, own, first));
    if (own.length > 0) results.push(after(name, array, operand, own, first));
    first += sizeOf(array.shape);
  }
  const isFromImage = [...operands.values()].some(({ isImage }) => isImage);
  const parts = value === undefined ? [] : partsOf(value, "");
  results.push(...parts.slice(0, MAX_FIGURES).map(([path, part]) => valueFigure(path, part, isFromImage)));
  if (parts.length > MAX_FIGURES)
    results.push({ type: "", note: `${count(parts.length - MAX_FIGURES)} more are not drawn.` });
  if (results.length === 0) results.push({ type: "", note: "It has no value, and writes to no operand." });
  return { sources, results };
}
