/** Tells a title and a header, which are passed over, from a first row of data with a bad cell, which must not be lost. */
import type { IndexingError } from "../../../runtime/errors/error.js";
import { badFile } from "../errors.js";
import { hasData, isLikeData, parseCell } from "./cells.js";
import { AS_COMMENT, badCell, notOfNumbers } from "./faults.js";
import type { Row } from "./rows.js";

/** So many rows in a row that hold numbers beside other cells are surely data, and the search for the table ends. */
const MAX_ROWS = 1000;

function widthOf({ indent, cells }: Row): number {
  return indent + cells.length;
}

/** A name and then rising numbers, as in `country,2024,2025`. */
function namesColumnsByNumber({ cells }: Row): boolean {
  const numbers = cells.map(parseCell).filter((value) => typeof value === "number");
  return (
    !isLikeData(cells[0]) &&
    !/^\d/.test(cells[0]) &&
    !cells.includes("") &&
    numbers.every((value, k) => k === 0 || value > numbers[k - 1])
  );
}

/** What stands above the first row of numbers. */
export class Heading {
  /** The last row that holds no data, and the rows after it. */
  #rows: Row[] = [];

  add(row: Row): void {
    if (!hasData(row.cells)) this.#rows = [];
    if (this.#rows.push(row) > MAX_ROWS) throw this.#noNumbers();
  }

  /** `first` is the first row of numbers, if there is one. */
  check(first: Row | undefined): void {
    const header = this.#rows.at(-1);
    if (!header) return;
    if (!first) throw this.#noNumbers();
    const isAsWide = (row: Row): boolean => widthOf(row) === widthOf(first);
    // Below a header, a row with data is data, however wide it is.
    const [top] = this.#rows;
    const isBelowHeader = isAsWide(top) && !hasData(top.cells);
    const suspects = this.#rows.filter((row) => hasData(row.cells) && (isBelowHeader || isAsWide(row)));
    if (suspects.length > 1 || (suspects.length === 1 && (isBelowHeader || !namesColumnsByNumber(suspects[0])))) {
      throw notOfNumbers(suspects[0], AS_COMMENT);
    }
    // An empty column at the side is left out, but not one that has a name.
    if (header.cells.length > first.cells.length && widthOf(header) <= first.span) {
      throw badCell(first.line, header.indent < first.indent ? header.indent : widthOf(first), "");
    }
  }

  /** Whether one cell stands right above `first`: the name of a single column, unless it is a title. */
  mayNameOneColumn(first: Row): boolean {
    const header = this.#rows.at(-1);
    return header?.span === 1 && header.line === first.line - 1;
  }

  #noNumbers(): IndexingError {
    const stray = this.#rows.find((row) => hasData(row.cells));
    return stray ? notOfNumbers(stray) : badFile("no line is a row of numbers", notOfNumbers(this.#rows[0]).message);
  }
}
