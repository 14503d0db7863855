/** Text in columns. Widths are those of a terminal: a wide letter takes two cells, an accent or a colour none. */
import { eastAsianWidth } from "get-east-asian-width";

export type Tone = "title" | "item" | "mark" | "faint";

export interface Style {
  /** How many cells a line should take at most. */
  readonly width: number;
  /** May add ANSI colours, and nothing else. */
  readonly paint: (tone: Tone, text: string) => string;
}

export const PLAIN: Style = { width: 80, paint: (_, text) => text };

// eslint-disable-next-line no-control-regex -- a colour starts with the escape character
const INVISIBLE = /\x1b\[\d+m|[\p{Mn}\p{Me}\p{Cf}]/gu;

export function widthOf(text: string): number {
  return [...text.replace(INVISIBLE, "")].reduce((sum, letter) => sum + eastAsianWidth(letter.codePointAt(0) ?? 0), 0);
}

export function pad(text: string, width: number, side: "left" | "right" = "left"): string {
  const space = " ".repeat(Math.max(0, width - widthOf(text)));
  return side === "left" ? text + space : space + text;
}

/** On one line, and cut to `most` letters. */
export function shorten(text: string, most: number): string {
  const letters = [...text.replace(/\s+/g, " ").trim()];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : letters.join("");
}

/** A line for each row. `isRight` says which columns are set flush right. */
export function table(
  rows: readonly (readonly string[])[],
  gap: number,
  isRight: (column: number) => boolean = () => false,
): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, k) => (widths[k] = Math.max(widths[k] ?? 0, widthOf(cell))));
  return rows.map((row) =>
    row
      .map((cell, k) => pad(cell, widths[k], isRight(k) ? "right" : "left"))
      .join(" ".repeat(gap))
      .trimEnd(),
  );
}

export function indent(lines: readonly string[], depth: number = 2): string[] {
  return lines.map((line) => line && " ".repeat(depth) + line);
}

/** The blocks that have lines, with an empty line between each two. */
export function paragraphs(blocks: readonly (readonly string[])[]): string[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, k) => (k > 0 ? ["", ...block] : block));
}

/** Joins words with spaces, and breaks the line between two of them where it would pass `width`. */
export function wrap([first, ...rest]: readonly string[], width: number, hang: number = 0): string[] {
  const lines = [first];
  for (const word of rest) {
    const longer = `${lines[lines.length - 1]} ${word}`;
    if (widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(" ".repeat(hang) + word);
  }
  return lines;
}
