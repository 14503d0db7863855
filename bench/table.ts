/** What a section gives, and its two renderings. */
import { geometricMean } from "./measure.js";

/** NaN is a figure that does not exist. */
export type Cell = string | number;

export interface Table {
  readonly caption: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  readonly footer?: string;
}

/** Three significant digits, but no more than two decimals. */
export function format(cell: Cell): string {
  if (typeof cell === "string") return cell;
  if (Number.isNaN(cell)) return "–";
  return Number(cell.toPrecision(3)).toFixed(Math.abs(cell) < 9.995 ? 2 : Math.abs(cell) < 99.95 ? 1 : 0);
}

/** Adds the geometric mean and the least of the figures in each of the last `count` columns. */
export function summarize(table: Table, count: number): Table {
  const { head, rows } = table;
  const summary = (label: string, reduce: (figures: number[]) => number): Cell[] =>
    head.map((_, column) => {
      if (column < head.length - count) return column === 0 ? label : "";
      const figures = rows.map((row) => row[column] as number).filter((figure) => !Number.isNaN(figure));
      return figures.length > 0 ? reduce(figures) : NaN;
    });
  const least = summary("least", (figures) => Math.min(...figures));
  return rows.length > 1 ? { ...table, rows: [...rows, summary("geometric mean", geometricMean), least] } : table;
}

const isNumeric = ({ rows }: Table, column: number): boolean => rows.some((row) => typeof row[column] === "number");

export function toText(table: Table): string {
  const lines = [table.head, ...table.rows].map((row) => row.map((cell) => format(cell).replaceAll("`", "")));
  const widths = table.head.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  const pad = (cell: string, column: number): string =>
    cell[isNumeric(table, column) ? "padStart" : "padEnd"](widths[column]);
  const body = lines.map((line) => line.map(pad).join("  ").trimEnd());
  return [table.caption, ...body, table.footer ?? ""].join("\n").replaceAll("`", "").trimEnd();
}

export function toMarkdown(table: Table): string {
  const rule = table.head.map((_, column) => (isNumeric(table, column) ? "--:" : "---"));
  const line = (row: readonly Cell[]): string =>
    `| ${row.map((cell) => format(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return [table.caption, "", ...[table.head, rule, ...table.rows].map(line), "", table.footer ?? ""].join("\n");
}
