/** The errors in a table's rows. Each starts with its line. */
import type { IndexingError } from "../../../runtime/errors/error.js";
import { badFile, quoted } from "../errors.js";
import { faultOf, parseCell } from "./cells.js";
import type { Row } from "./rows.js";

export const AS_COMMENT = "if the line is a title or a header, start it with #";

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
    return badCell(short.line, full.indent, "", short === first ? AS_COMMENT : undefined);
  }
  return badFile(
    `line ${row.line} is ragged: it is a row of ${row.cells.length}, but line ${first.line} is a row of ${first.cells.length}`,
  );
}

/** For a table whose every row, such as `21,5`, may be two whole numbers or one with a decimal comma. */
export function unclearColumns({ line, cells }: Row): IndexingError {
  const summary = `line ${line}: ${quoted(cells.join(","))} may be one number or two, and the line above has one cell`;
  return badFile(summary, "start the file with the line sep=; for one, or sep=, for two");
}
