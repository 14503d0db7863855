/** Evaluates the formula of a function, one operation at a time, in columns that all its calls share. */
import { argumentsFirst } from "../../../runtime/graph.js";
import { formulaOf, type Formula } from "../../ir/formulas/index.js";
import type { Application, Term } from "../../ir/term.js";
import { loopOf, type ColumnLoop } from "./loops.js";

/** So many points at a time keep the columns in the nearest cache. */
const POINTS = 64;

const loops = new Map<Formula, ColumnLoop>();

function makeLoop({ parameters, result }: Formula): ColumnLoop {
  const order = argumentsFirst([result]);
  const columns = new Map(
    order.map((term) => [term, new Float64Array(POINTS).fill(term.kind === "constant" ? Number(term.value) : 0)]),
  );
  const columnOf = (term: Term): Float64Array => columns.get(term) as Float64Array;
  const steps = order.flatMap((term) => {
    const [x, y = x, z = x] = term.args.map(columnOf);
    return term.kind === "apply" ? [{ loop: loopOf(term), own: columnOf(term), x, y, z }] : [];
  });
  const [[first, second], results] = [parameters.map(columnOf), columnOf(result)];
  return (out, start, end, xs, ys) => {
    for (; start < end; start += POINTS) {
      const count = Math.min(POINTS, end - start);
      for (let i = 0; i < count; i++) first[i] = xs[start + i];
      if (second) for (let i = 0; i < count; i++) second[i] = ys[start + i];
      for (const { loop, own, x, y, z } of steps) loop(own, 0, count, x, y, z);
      for (let i = 0; i < count; i++) out[start + i] = results[i];
    }
  };
}

export function formulaLoopOf(term: Application): ColumnLoop {
  const formula = formulaOf(term);
  if (!loops.has(formula)) loops.set(formula, makeLoop(formula));
  return loops.get(formula) as ColumnLoop;
}

export function formulaValueOf(term: Application, args: readonly number[]): number {
  const [x, y = x] = args.map((arg) => Float64Array.of(arg));
  formulaLoopOf(term)(x, 0, 1, x, y, y);
  return x[0];
}
