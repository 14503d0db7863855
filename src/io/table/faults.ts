/** The errors in a table's rows. Each starts with its line. */
import type { IndexingError } from "../../../runtime/errors.js";
import { badFile, quoted } from "../errors.js";
import { faultOf, parseCell } from "./cells.js";
import type { Row } from "./rows.js";

/** `otherwise` is a second fix, for when the first does not apply. */
export function badCell(line: number, column: number, cell: string, otherwise?: string): IndexingError {
  const [fault, fix] = faultOf(cell);
  const summary = `line ${line}, column ${column + 1}: ${cell ? quoted(cell) : "an empty cell"} ${fault}`;
  return badFile(summary, [fix, otherwise].filter(Boolean).join("; "));
}

export function notOfNumbers({ line, indent, cells }: Row, otherwise?: string): IndexingError {
  const column = cells.findIndex((cell) => parseCell(cell) === undefined);
  return badCell(line, indent + column, cells[column], otherwise);
}

/** For a row whose numbers are not in the columns of the first row's. */
export function ragged(row: Row, first: Row): IndexingError {
  if (row.indent !== first.indent) {
    const [full, short] = row.indent < first.indent ? [row, first] : [first, row];
    return badCell(short.line, full.indent, "");
  }
  return badFile(
    `line ${row.line} is ragged: it is a row of ${row.cells.length}, but line ${first.line} is a row of ${first.cells.length}`,
  );
}
