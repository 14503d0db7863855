/** Tells a title and a header, which are passed over, from a first row of data with a bad cell, which must not be lost. */
import type { IndexingError } from "../../../runtime/errors.js";
import { badFile } from "../errors.js";
import { hasData, isLikeData, parseCell } from "./cells.js";
import { badCell, notOfNumbers } from "./faults.js";
import type { Row } from "./rows.js";

/** A title and a header have fewer rows with numbers in a run. More are data. */
const MAX_ROWS = 1000;

function widthOf({ indent, cells }: Row): number {
  return indent + cells.length;
}

/** A name and then rising numbers, as in `country,2024,2025`. */
function namesColumnsByNumber({ cells }: Row): boolean {
  const numbers = cells.map(parseCell).filter((value) => typeof value === "number");
  return !isLikeData(cells[0]) && !cells.includes("") && numbers.every((value, k) => k === 0 || value > numbers[k - 1]);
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
    const asWide = this.#rows.filter((row) => widthOf(row) === widthOf(first));
    const stray = asWide.find((row) => hasData(row.cells));
    if (stray && !(asWide.length === 1 && namesColumnsByNumber(stray))) {
      throw notOfNumbers(stray, "if the line is a title or a header, start it with #");
    }
    // An empty column at the side is left out, but not one that has a name.
    if (header.cells.length > first.cells.length && widthOf(header) <= first.span) {
      throw badCell(first.line, header.indent < first.indent ? header.indent : widthOf(first), "");
    }
  }

  #noNumbers(): IndexingError {
    const stray = this.#rows.find((row) => hasData(row.cells));
    return stray ? notOfNumbers(stray) : badFile("no line is a row of numbers", notOfNumbers(this.#rows[0]).message);
  }
}
