/** Describes a nest as the stager's job. */
import { isDType } from "../../../runtime/array/dtypes.js";
import { TOTALS_BYTES, type Job } from "../../../runtime/stager/job.js";
import { TRUE } from "../../ir/build.js";
import { hasFormula, lengthOf } from "../../ir/formulas/index.js";
import type { Check, Kernel } from "../../ir/program.js";
import { totalOf } from "../../ir/stages.js";
import { pieceOf } from "../../ir/sums.js";
import { isScalar, type Reduction, type Term, type Variable } from "../../ir/term.js";
import { loadsUnder, termsUnder } from "../../ir/walk.js";
import { Inputs, isInput, type Axis, type List, type Use } from "./accesses.js";
import { reductionsIn } from "./choice.js";
import { isSupported } from "./expand.js";
import { hasLanes, isFloat, VECTOR_BYTES } from "./lanes.js";

/** A nest with more terms would take long to compile, and gain little. */
const MAX_TERMS = 600;

/** A nest, and what the stager has to know of it beyond its terms. */
export interface Subject {
  readonly nest: Kernel | Check;
  /** If it walks a mask: how many of the first loops go over the mask, and the variable that counts the true elements. */
  readonly walk?: { readonly rank: number; readonly count: Variable };
  /** Of the loads that pick their rows from a list. */
  readonly lists?: ReadonlyMap<Term, List>;
}

export interface Description extends Subject {
  readonly job: Job;
  readonly inputs: Inputs;
}

/** The terms that a job works out at each point, its place first. A check's details are left to JavaScript. */
export function rootsOf(nest: Kernel | Check): Term[] {
  return nest.kind === "check" ? [nest.filter] : [nest.place, nest.filter, ...nest.value];
}

function isPossible(term: Term): boolean {
  if (term.kind === "reduce") return isScalar(term.args[0]) && isSupported(term);
  return isSupported(term) && (term.kind !== "load" || term.cell === "bit" || isDType(term.cell));
}

/** The axes that have variables, in the order that a job has them. */
function countedAxes({ nest: { loops }, walk }: Subject, reductions: readonly Reduction[]): Axis[] {
  const sizes = new Map(reductions.map(({ counter, args }) => [counter, args[0]]));
  return [
    ...loops,
    ...(walk ? [{ variable: walk.count, size: totalOf(loops.slice(0, walk.rank)) }] : []),
    ...Array.from(sizes, ([variable, size]) => ({ variable, size })),
  ];
}

function kindOf({ type }: Term): string {
  return isFloat(type) ? "f" : type === "int" || type === "size" ? "i" : "l";
}

/** About how many nanoseconds a term takes in JavaScript, where 64-bit integers are bigints. */
function weightOf(term: Term): number {
  if (term.type === "int64" || term.type === "uint64") return 2;
  return term.kind === "load" ? 0.6 : hasFormula(term) ? 8 : term.type === "size" ? 0.1 : 0.3;
}

/** What it takes JavaScript to find a mask's next true element. */
const WALK_WEIGHT = 3;

/** The access whose elements a kernel stores as they are, if that is all that it does. */
function copiedBy({ value, place, filter }: Kernel, { uses }: Inputs): number | undefined {
  const access = uses.get(value[0])?.access;
  const isPart = (part: Term, lane: number): boolean =>
    part.kind === "load" && part.cell === place.cell && part.lane === lane && uses.get(part)?.access === access;
  return filter === TRUE && access !== 0 && value.every(isPart) ? access : undefined;
}

function storeOf(kernel: Kernel, { walk, lists }: Subject, { uses }: Inputs): Pick<Job, "store" | "order"> {
  const { place, filter, old, value, loops } = kernel;
  const isOverMask = loops.slice(0, walk?.rank).some(({ variable }) => place.variables.includes(variable));
  const skips = filter !== TRUE && !(walk && place.variables.includes(walk.count) && !isOverMask);
  const isLooked = (uses.get(place) as Use).lookups.length > 0;
  const isLoaded = old.length > 0 || loadsUnder(value).some((term) => uses.get(term)?.access === 0);
  return {
    store: skips || isLooked || place.cell === "bit" ? "some" : isLoaded ? "update" : "set",
    order: isLooked || lists?.has(place) ? "points" : place.cell === "bit" ? "loops" : undefined,
  };
}

/** Each piece of a reduction but the last stores a value that is not final, which only a plain store can bear. */
function pieceFor({ store, order, masked }: Job, [only, other]: readonly Reduction[]): number | undefined {
  const canResume = only && !other && only.totals.length * VECTOR_BYTES <= TOTALS_BYTES;
  return canResume && store === "set" && !order && !masked ? pieceOf(only) : undefined;
}

/** Nothing if this target cannot do the nest. */
export function describe(subject: Subject): Description | undefined {
  const { nest, walk, lists } = subject;
  const roots = nest.kind === "check" ? [nest.filter] : [nest.filter, ...nest.value];
  const terms = termsUnder(rootsOf(nest), isInput);
  if (lengthOf(terms) > MAX_TERMS || !terms.every(isPossible)) return undefined;
  const reductions = terms.filter((term) => term.kind === "reduce");
  const outermost = reductionsIn(roots).filter((term) => reductions.includes(term));

  const inputs = new Inputs(countedAxes(subject, [...outermost, ...reductions]), lists);
  if (nest.kind === "kernel") inputs.addLoad(nest.place);
  for (const root of roots) inputs.add(root);
  const scalars = [...inputs.scalars];
  if (inputs.isIncomplete || ![...scalars, ...inputs.uses.keys()].every(hasLanes)) return undefined;

  const listed = [...(lists?.keys() ?? [])].flatMap((term) => inputs.uses.get(term)?.access ?? []);
  const job: Job = {
    widths: inputs.accesses.map(({ width }) => width),
    scalars: scalars.map(kindOf).join(""),
    loops: nest.loops.length,
    masked: walk?.rank,
    ...(nest.kind === "kernel" && { ...storeOf(nest, subject, inputs), copies: copiedBy(nest, inputs) }),
    listed: listed.length > 0 ? listed : undefined,
    weight: Math.round(10 * terms.reduce((sum, term) => sum + weightOf(term), walk ? WALK_WEIGHT : 0)) / 10,
  };
  return { ...subject, job: { ...job, piece: pieceFor(job, outermost) }, inputs };
}
