/** Compares terms that differ only in their variables, as two uses of one array do. */
import { isScalar, type Term } from "./term.js";

/** Whether two terms are equal, once the variables of the first are renamed as `pairs` says. It adds what it finds equal. */
export function isAlike(x: Term, y: Term, pairs: Map<Term, Term>): boolean {
  if (pairs.has(x)) return pairs.get(x) === y;
  if (x === y && isScalar(x)) return true;
  const areAlike = (xs: readonly Term[], ys: readonly Term[]): boolean =>
    xs.length === ys.length && xs.every((own, k) => isAlike(own, ys[k], pairs));
  if (x.type !== y.type) return false;
  if (x.kind === "reduce" && y.kind === "reduce") {
    if (x.totals.length !== y.totals.length) return false;
    [x.counter, ...x.totals].forEach((own, k) => pairs.set(own, k ? y.totals[k - 1] : y.counter));
    if (!areAlike(x.steps, y.steps)) return false;
  } else if (x.kind === "load" && y.kind === "load") {
    if (x.slot !== y.slot || x.by !== y.by || x.cell !== y.cell || x.lane !== y.lane) return false;
  } else if (x.kind !== "apply" || y.kind !== "apply" || x.operator !== y.operator) return false;
  return areAlike(x.args, y.args) && !!pairs.set(x, y);
}
