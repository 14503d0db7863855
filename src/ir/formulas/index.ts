/**
 * The common functions of floats, written once as arithmetic, which every CPU target rounds alike and vector code can
 * do. JavaScript and the interpreter call such a formula, and a pass writes it out for WebAssembly.
 */
import type { Operator } from "../../../runtime/scalar/operations.js";
import { variable } from "../build.js";
import type { Application, Term, Variable } from "../term.js";
import { exp, expm1, tanh } from "./exponentials.js";
import { log, log10, log1p, log2 } from "./logarithms.js";
import { hypot, power, smallExponentOf } from "./powers.js";
import { cos, sin } from "./sines.js";

type Write = (...args: Term[]) => Term;

const OF_DOUBLES: Partial<Record<Operator, Write>> = { exp, expm1, tanh, log, log2, log10, log1p };

/** float32 has more formulas. They compute in doubles, and are accurate enough only once that is rounded to float32. */
const OF_SINGLES: Partial<Record<Operator, Write>> = { ...OF_DOUBLES, "**": power, hypot, sin, cos };

function writerOf({ operator, type }: Application): Write | undefined {
  return type === "float32" ? OF_SINGLES[operator] : type === "float64" ? OF_DOUBLES[operator] : undefined;
}

/** Scalars use the formulas too, so that `np.log(x) - np.log(x[0])` starts with 0. */
export function hasFormula(term: Term): boolean {
  return term.kind === "apply" && !!writerOf(term) && smallExponentOf(term) === undefined;
}

/** A term that has a formula, as that formula of `args`. */
export function writtenOut(term: Application, args: readonly Term[] = term.args): Term {
  return (writerOf(term) as Write)(...args);
}

export interface Formula {
  /** Such as `logOfFloat32`. */
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly result: Term;
}

const formulas = new Map<string, Formula>();

/** For a term that has a formula. Each is one object for good. */
export function formulaOf(term: Application): Formula {
  const name = `${term.operator === "**" ? "power" : term.operator}Of${term.type.replace("f", "F")}`;
  if (!formulas.has(name)) {
    const parameters = term.args.map((_, k) => variable(k ? "y" : "x", term.type));
    formulas.set(name, { name, parameters, result: writtenOut(term, parameters) });
  }
  return formulas.get(name) as Formula;
}

/** About how many operations of a formula wait for one another. */
const DEPTH = 20;

/** How many terms these count as, in a limit that keeps chains of operations short. */
export function lengthOf(terms: readonly Term[]): number {
  return terms.reduce((sum, term) => sum + (hasFormula(term) ? DEPTH : 1), 0);
}
