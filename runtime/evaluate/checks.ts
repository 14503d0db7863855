/** Runs the checks of an access map with no code. */
import type { Place } from "../errors.js";
import { faults } from "../faults.js";
import { sizeOf } from "../layout.js";
import { allWithin } from "../loops/range.js";
import { TUNED_FROM } from "../loops/types.js";
import { forEachTile } from "./columns.js";
import type { CheckFormulas, Formula } from "./formula.js";
import type { Scalars } from "./scalars.js";

function errorOf(source: string, { fault, details, span }: CheckFormulas, valueOf: (term: Formula) => unknown): Error {
  const args = details.map((detail) => ("kind" in detail ? valueOf(detail) : detail.map(valueOf)));
  return (faults[fault] as (place: Place, ...args: unknown[]) => Error)({ source, span }, ...args);
}

/** Throws the check's error if it fails. A scalar check that cannot be decided yet passes. */
export function runCheck(source: string, check: CheckFormulas, scalars: Scalars): void {
  const { when, fails, details, range } = check;
  if (!scalars.known(when)) return;
  if (check.shape.length === 0) {
    if (scalars.known(fails)) throw errorOf(source, check, (term) => scalars.known(term));
    return;
  }
  const shape = scalars.numbers(check.shape);
  if (range && sizeOf(shape) >= TUNED_FROM && allWithin(scalars.view(range.indices), scalars.number(range.size)))
    return;
  const terms = [fails, ...details.flat()];
  forEachTile(scalars, shape, terms, (columns, count) => {
    const at = (columns[0] as Float64Array).indexOf(1);
    if (at >= 0 && at < count) throw errorOf(source, check, (term) => columns[terms.indexOf(term)][at]);
  });
}
