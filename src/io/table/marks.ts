/** Whether the commas and points in a table's numbers are surely decimal marks, and not marks between thousands. */
import { badFile, quoted } from "../errors.js";
import type { Separator } from "./dialect.js";

interface Example {
  readonly cell: string;
  readonly line: number;
}

const LIKE_THOUSANDS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

const FIX = "save it with one decimal mark, and no marks between thousands";

function unclear({ cell, line }: Example): Error {
  return badFile(`line ${line}: the mark in ${quoted(cell)} may stand before decimals or between thousands`, FIX);
}

export class DecimalMarks {
  /** Spreadsheets part cells with `;` where the comma is the decimal mark, and the point parts thousands. */
  readonly #isCommaUsual: boolean;
  #point: Example | undefined;
  #comma: Example | undefined;
  /** Whether some number shows that its mark does not part thousands, as `1,5` and `0.125` do. */
  #isShown = false;
  /** For each column, whether its first number has a point. */
  readonly #hasPoint: boolean[] = [];
  /** Whether a column has numbers both with and without a point, as it has where the point parts thousands. */
  #isUneven = false;

  constructor(separator: Separator) {
    this.#isCommaUsual = separator === ";";
  }

  note(cell: string, line: number, column: number): void {
    const [hasPoint, hasComma] = [cell.includes("."), cell.includes(",")];
    if (hasPoint) this.#point ??= { cell, line };
    if (hasComma) this.#comma ??= { cell, line };
    this.#isShown ||= (hasPoint || hasComma) && !LIKE_THOUSANDS.test(cell);
    this.#isUneven ||= hasPoint !== (this.#hasPoint[column] ??= hasPoint);
  }

  check(): void {
    const [point, comma] = [this.#point, this.#comma];
    if (point && comma) {
      const [first, second] = point.line <= comma.line ? [point, comma] : [comma, point];
      const other = `${quoted(first.cell)} in line ${first.line}`;
      throw badFile(`line ${second.line}: ${quoted(second.cell)} has another mark than ${other}`, FIX);
    }
    if (this.#isShown) return;
    if (comma && !this.#isCommaUsual) throw unclear(comma);
    if (point && this.#isCommaUsual && this.#isUneven) throw unclear(point);
  }
}
