/** A table of numbers as an array. What stands above its first row of numbers is a title or a header. */
import type { View } from "../../../runtime/array/layout.js";
import { Numbers } from "../numbers.js";
import { hasFloat, markUntyped } from "../untyped.js";
import { parseCell } from "./cells.js";
import { dialectOf } from "./dialect.js";
import { notOfNumbers, ragged, unclearColumns } from "./faults.js";
import { Heading } from "./header.js";
import { DecimalMarks } from "./marks.js";
import { forEachRow, normalize, type Row } from "./rows.js";

/** One column gives one axis, and more give two. The dtype is that of the same numbers in JSON. */
export function readTable(source: string, isTsv: boolean = false): View {
  const text = normalize(source);
  const dialect = dialectOf(text, isTsv);
  const heading = new Heading();
  const marks = new DecimalMarks(dialect.separator);
  let first: Row | undefined;
  let [line, count, hasFloats] = [0, 0, false];
  const numbers = new Numbers(() => `line ${line}`);

  forEachRow(text, dialect, (row) => {
    if (!first && row.cells.some((cell) => parseCell(cell) === undefined)) return heading.add(row);
    if (!first) heading.check((first = row));
    [line, count] = [row.line, count + 1];
    row.cells.forEach((cell, column) => {
      const value = parseCell(cell);
      if (value === undefined) throw notOfNumbers(row);
      numbers.add(value);
      hasFloats ||= hasFloat(cell.replace(",", "."));
      marks.note(cell, line, column);
    });
    if (row.indent !== first.indent || row.cells.length !== first.cells.length) throw ragged(row, first);
  });

  if (!first) heading.check(undefined);
  else if (heading.mayNameOneColumn(first) && dialect.mayBeOneColumn) throw unclearColumns(first);
  marks.check();
  const columns = first?.cells.length ?? 1;
  return markUntyped(numbers.toArray(columns === 1 ? [count] : [count, columns]), hasFloats);
}
