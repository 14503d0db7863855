/** Cuts the text of a table into rows of cells. */
import { CsvError, parse } from "csv-parse/sync";
import { badFile } from "../errors.js";
import { linesOf, type Dialect, type Separator } from "./dialect.js";

/** A row that is not empty. The empty cells at both its ends are left out. */
export interface Row {
  readonly line: number;
  /** How many empty cells come first. */
  readonly indent: number;
  readonly cells: readonly string[];
  /** How many cells there are with the empty ones. */
  readonly span: number;
}

/** Takes the fields of a record, and its line within the text. */
type Visit = (fields: readonly string[], line: number) => void;

/** Cells with a `#` that starts no comment. */
const HASH_CELL = new RegExp(
  [
    // A spreadsheet's errors, and infinity and NaN as old C libraries on Windows print them.
    String.raw`(?<=^|[,;|\s])(?:#(?:N/[AD]|NV|DIV/0!|NAME\?|(?:VALUE|REF|NUM|NULL)!)|-?1\.#\w+)(?=$|[,;|\s])`,
    // Beside a separator: errors in other languages, and a number that was too wide for its column.
    String.raw`(?<=[,;|\t])#(?:[¡¿]?[\p{Lu}\d/]{3,12}[!?]|#{2,40})(?=$|[,;|\t])`,
    String.raw`^#(?:[¡¿]?[\p{Lu}\d/]{3,12}[!?]|#{2,40})(?=[,;|\t])`,
  ].join("|"),
  "gmu",
);

/** The same lines, each ended by `\n`. Python's `csv` on Windows can write `\r\r\n`, and old programs end with Ctrl-Z. */
export function normalize(text: string): string {
  const lines = (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/\r\r?\n|\r/g, "\n");
  return lines.includes("#") ? lines.replace(HASH_CELL, '"$&"') : lines;
}

function countLines(text: string): number {
  let count = 0;
  for (const lines = linesOf(text); !lines.next().done;) count++;
  return count;
}

/** Without quotes there is nothing to parse, and splitting is many times quicker. */
function splitPlain(text: string, separator: Separator, visit: Visit): void {
  let line = 0;
  for (const content of linesOf(text))
    visit(content.split("#", 1)[0].split(separator === " " ? /[ \t]/ : separator), ++line);
}

function parseQuoted(text: string, separator: Separator, visit: Visit, linesBefore: number): void {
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
        // The parser leaves the quotes on a field that has spaces after them.
        visit(
          fields.map((field) => field.trim().replace(/^"(.*)"$/, "$1")),
          (lastLine = lines),
        );
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    let line = 0;
    for (const content of linesOf(text)) if (++line > lastLine && /^[^#]*"/.test(content)) break;
    throw badFile(`line ${linesBefore + line}: a quote is not closed`);
  }
}

/**
 * Comments and empty rows are passed over. The heading and the body are read apart, since the parser is slow on every
 * row that is not as long as its first one.
 */
export function forEachRow(text: string, { separator, bodyStart }: Dialect, visit: (row: Row) => void): void {
  let linesBefore = 0;
  const visitFields: Visit = (fields, line) => {
    const trimmed = fields.map((field) => field.trim());
    const all = separator === " " ? trimmed.filter(Boolean) : trimmed;
    const indent = all.findIndex(Boolean);
    if (indent < 0) return;
    visit({
      line: linesBefore + line,
      indent,
      cells: all.slice(indent, all.findLastIndex(Boolean) + 1),
      span: all.length,
    });
  };
  for (const part of [text.slice(0, bodyStart), text.slice(bodyStart)]) {
    // Counting also refuses a line that is too long.
    const count = countLines(part);
    if (part.includes('"')) parseQuoted(part, separator, visitFields, linesBefore);
    else splitPlain(part, separator, visitFields);
    linesBefore += count;
  }
}
