/** What the cells of a table say: numbers as NumPy, Python and spreadsheets write them. */
import type { Complex } from "../../../runtime/array/dtypes.js";
import { parseNumeral, type Scalar } from "../numbers.js";

const MAGNITUDE = String.raw`(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?|nan|inf(?:inity)?`;
const REAL = new RegExp(`^[-+]?(?:${MAGNITUDE})$`, "i");
const COMPLEX = new RegExp(`^(?:([-+]?(?:${MAGNITUDE}))\\+?(?=[-+]))?([-+]?(?:${MAGNITUDE}))j$`, "i");
const WORD = /^(?:true|false)$/i;

/** What stands for a missing number. A spreadsheet's errors start with `#`. */
const MISSING = /^(?:n\/?a|null|none|[-?.]|#.*)$/i;

/** Digits of any script with marks between them or a unit, as in `1,234.5`, `1 234`, `$5`, `(3)` and `12%`. */
const FORMATTED = /^[-+(－]?[$€£]?\s?\p{Nd}[\p{Nd}.,．'’\s]*[-)%$€£]?$/u;

/** Numbers as instruments and other programs write them: `<0.01`, `1.0D+00`, `1.#INF`, `2.0-3.0`, `nan(ind)`, `Err:502`. */
const FOREIGN = /^(?:[<>~≈]=?\s?[-+]?\.?\d|[-+]?\d+\.\d*[-+#d]|[-+]?nan\(|err:\d)/i;

function parseReal(text: string): number | bigint | undefined {
  if (!/n/i.test(text)) return parseNumeral(text.replace(",", "."));
  return /nan/i.test(text) ? NaN : text[0] === "-" ? -Infinity : Infinity;
}

/** As Python writes one: `(1+2j)` or `2j`. */
function parseComplex(text: string): Complex | undefined {
  const [, ...parts] = COMPLEX.exec(text.replace(/^\((.*)\)$/, "$1")) ?? [];
  const [re, im] = parts.map((part = "0") => parseReal(part));
  return re === undefined || im === undefined ? undefined : { re: Number(re), im: Number(im) };
}

/** The value of a cell, or undefined if it is no number. A comma is taken for a decimal mark. */
export function parseCell(cell: string): Scalar | undefined {
  if (REAL.test(cell)) return parseReal(cell);
  if (cell.includes("−")) return parseCell(cell.replaceAll("−", "-"));
  return WORD.test(cell) ? cell.length === "true".length : parseComplex(cell);
}

function isLikeNumber(cell: string): boolean {
  return parseCell(cell) !== undefined || [REAL, FORMATTED, FOREIGN].some((form) => form.test(cell));
}

/** Whether a cell is no name, even if it cannot be read as a number. */
export function isLikeData(cell: string): boolean {
  return cell === "" || MISSING.test(cell) || isLikeNumber(cell);
}

/** Whether cells may be data. A row of units may hold a `-` too, so that alone does not count. */
export function hasData(cells: readonly string[]): boolean {
  return cells.some(isLikeNumber) || cells.every(isLikeData);
}

/** Why a cell cannot be read, and the fix if there is a usual one. */
export function faultOf(cell: string): [fault: string, fix?: string] {
  if (cell === "" || MISSING.test(cell)) return ["is no number", "write nan for a missing one"];
  if (REAL.test(cell)) return ["is too large for any dtype"];
  return FORMATTED.test(cell)
    ? ["is no number", "save it in plain digits, with no unit and no marks between thousands"]
    : ["is no number"];
}
