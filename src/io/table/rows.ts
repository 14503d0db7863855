/** Cuts the text of a table into rows of cells, at the separator that its first line of numbers shows. */
import { CsvError, parse } from "csv-parse/sync";
import { IndexingError } from "../../../runtime/errors.js";
import { badFile } from "../errors.js";
import { parseCell } from "./cells.js";

/** A row that is not empty. The empty cells at both its ends are left out. */
export interface Row {
  readonly line: number;
  /** How many empty cells come first. */
  readonly indent: number;
  readonly cells: readonly string[];
  /** How many cells there are with the empty ones. */
  readonly span: number;
}

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "|" | "," | "\t" | " ";

/** The cells of one line are held on the heap. */
const MAX_LINE_LENGTH = 2 ** 25;

/** A spreadsheet's errors, such as `#N/A` and `#DIV/0!`, as whole cells. They must not pass for comments. */
const ERROR_CELL = /(?<=^|[,;|\t])#(?:N\/[AD]|NV|[¡¿]?[\p{Lu}\d/]{3,12}[!?])(?=$|[,;|\t])/gmu;

/** The first whose pattern is in a line of numbers is its separator. A comma between digits may be a decimal mark. */
const SIGNS: readonly (readonly [pattern: RegExp, separator: Separator])[] = [
  [/;/, ";"],
  [/\|/, "|"],
  [/,(?!\d)|(?<!\d),/, ","],
  [/\S +\S/, " "],
  [/\t/, "\t"],
];

/** The same lines, each ended by `\n`. Python's `csv` on Windows can write `\r\r\n`, and old programs end with Ctrl-Z. */
export function normalize(text: string): string {
  const whole = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return whole.replace(/\r\r?\n|\r/g, "\n").replace(ERROR_CELL, '"$&"');
}

function* linesOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    if (end - start > MAX_LINE_LENGTH) {
      throw new IndexingError("limit", "a line is past the limit of 32 MiB", undefined, "use .npy");
    }
    yield text.slice(start, end);
  }
}

function separatorOfLine(line: string): Separator | undefined {
  const [content] = line.split("#", 1);
  const words = content.match(/[^\s,;|"]+/g);
  if (!words?.every((word) => parseCell(word) !== undefined)) return undefined;
  const unquoted = content.replace(/"[^"]*"/g, "q");
  return SIGNS.find(([pattern]) => pattern.test(unquoted))?.[1] ?? ",";
}

/** Excel lets the first line name the separator, as in `sep=;`. */
export function findSeparator(text: string): Separator {
  let separator = /^"?sep=([;|,\t])/i.exec(text)?.[1] as Separator | undefined;
  for (const line of linesOf(text)) separator ??= separatorOfLine(line);
  return separator ?? SIGNS.find(([pattern]) => pattern.test(text))?.[1] ?? ",";
}

function rowOf(fields: readonly string[], line: number, separator: Separator): Row | undefined {
  // The parser leaves the quotes on a field that has spaces after them.
  const trimmed = fields.map((field) => field.trim().replace(/^"(.*)"$/, "$1"));
  const cells = separator === " " ? trimmed.filter(Boolean) : trimmed;
  const indent = cells.findIndex(Boolean);
  if (indent < 0) return undefined;
  return { line, indent, cells: cells.slice(indent, cells.findLastIndex(Boolean) + 1), span: cells.length };
}

/** The first line after line `after` that has a quote outside a comment. */
function lineOfQuote(text: string, after: number): number {
  let line = 0;
  for (const content of linesOf(text)) if (++line > after && /^[^#]*"/.test(content)) break;
  return line;
}

/** Comments and empty rows are passed over. */
export function forEachRow(text: string, separator: Separator, visit: (row: Row) => void): void {
  let lastLine = 0;
  try {
    parse(text, {
      delimiter: separator === " " ? [" ", "\t"] : separator,
      record_delimiter: "\n",
      comment: "#",
      // Spaces may stand before a quote.
      ltrim: separator !== " " && separator !== "\t",
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      on_record: (fields, { lines }): null => {
        const row = rowOf(fields, (lastLine = lines), separator);
        if (row) visit(row);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badFile(`line ${lineOfQuote(text, lastLine)}: a quote is not closed`);
  }
}
