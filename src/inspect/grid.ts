/** A small tensor as a grid, in which each picked element shows its place in the result. */
import { sizeOf, unravel } from "../../runtime/array/layout.js";
import { range } from "../lower/indexing/subscript.js";
import { pad, paragraphs, table, widthOf, type Style } from "./layout.js";

const GAP = 4;

function chunks<T>(items: readonly T[], size: number): T[][] {
  return range(Math.ceil(items.length / size)).map((k) => items.slice(k * size, (k + 1) * size));
}

/** For each element, its first place in the result, with a `+` if it has more. One that is not picked has "". */
function marksOf(size: number, positions: readonly number[]): string[] {
  const marks = range(size).map(() => "");
  positions.forEach((position, place) => {
    if (position >= 0) marks[position] = marks[position] ? marks[position].replace(/\+?$/, "+") : String(place);
  });
  return marks;
}

/** As many panels in a row as fit. */
function sideBySide(panels: readonly string[][], width: number): string[] {
  const each = Math.max(...panels.flat().map(widthOf)) + GAP;
  const rows = chunks(panels, Math.max(1, Math.floor((width + GAP) / each)));
  const lineOf = (row: readonly string[][], k: number): string => row.map((panel) => pad(panel[k], each)).join("");
  return paragraphs(rows.map((row) => row[0].map((_, k) => lineOf(row, k).trimEnd())));
}

/** A panel for each matrix of the last two axes. One that is too wide is cut into several. */
export function gridLines(
  name: string,
  shape: readonly number[],
  positions: readonly number[],
  style: Style,
): string[] {
  const { paint, width } = style;
  const marks = marksOf(sizeOf(shape), positions);
  const [outer, height, length] = [shape.slice(0, -2), shape.at(-2) ?? 1, shape.at(-1) ?? 1];
  const cell = Math.max(...[...marks, String(length - 1)].map((mark) => mark.length));
  const label = (text: number | string): string => paint("faint", pad(String(text), cell, "right"));
  const perPanel = Math.max(1, Math.floor((width - 4) / (cell + 1)));
  const panels = chunks(chunks(marks, length), height).flatMap((matrix, k) =>
    chunks(range(length), perPanel).map((columns) => {
      const rows = matrix.map((row, y) => [
        shape.length > 1 ? paint("faint", `${y}:`) : "",
        ...columns.map((x) => (row[x] ? paint("mark", row[x]) : label("·"))),
      ]);
      const title = outer.length > 0 ? [paint("item", `${name}[${unravel(k, outer).join(", ")}]`)] : [];
      return [...title, ...table([["", ...columns.map(label)], ...rows], 1, () => true)];
    }),
  );
  return sideBySide(panels, width);
}
