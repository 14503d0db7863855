/**
 * Describes a nest as the stager's job. Whatever is linear in the loops becomes an access, also where it is no position
 * but a number. So the rest of the nest names no loop, and the stager is free to order, merge and cut them.
 */
import { DTYPES, isDType } from "../../../runtime/array/dtypes.js";
import { BIT, type Job } from "../../../runtime/stager/job.js";
import { affineOf, type Affine } from "../../ir/affine.js";
import { field, plus, times, TRUE, ZERO } from "../../ir/build.js";
import type { Check, Kernel } from "../../ir/program.js";
import { totalOf } from "../../ir/stages.js";
import { pieceOf } from "../../ir/sums.js";
import { isApplied, isScalar, type Load, type Slot, type Term, type Variable } from "../../ir/term.js";
import { loadsUnder, termsUnder } from "../../ir/walk.js";
import { reductionsIn } from "./choice.js";
import { isSupported } from "./expand.js";
import { isFloat } from "./lanes.js";

/** A nest with more terms would take long to compile, and gain little. */
const MAX_TERMS = 1000;

export interface Axis {
  readonly size: Term;
  /** An axis that indices are looked up on has none. */
  readonly variable?: Variable;
}

export interface Access {
  /** Of the storage. A number has none. */
  readonly slot?: Slot;
  readonly width: number;
  readonly offset: Term;
  readonly strides: ReadonlyMap<Axis, Term>;
}

/** A load's or a number's access, and the coordinates that a load has on the axes that it looks up on. */
export interface Use {
  readonly access: number;
  readonly lookups: readonly { readonly axis: Axis; readonly coordinate: Term }[];
}

/** The axes of a load that a list stands in for, and the list's entry, which is added to the position. */
export interface List {
  readonly axes: readonly number[];
  readonly entry: Load;
}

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
  readonly axes: readonly Axis[];
  readonly accesses: readonly Access[];
  readonly uses: ReadonlyMap<Term, Use>;
  readonly scalars: readonly Term[];
}

/** A reduction with one value for the whole call is a job of its own, and is no input of that job. */
function isInput(term: Term): boolean {
  return isScalar(term) && term.kind !== "list" && term.kind !== "reduce" && term.args[0]?.kind !== "reduce";
}

function kindOf({ type }: Term): string {
  return isFloat(type) ? "f" : type === "int" || type === "size" ? "i" : "l";
}

/** About how many nanoseconds a term takes in JavaScript, where 64-bit integers are bigints. */
function weightOf(term: Term): number {
  if (term.type === "int64" || term.type === "uint64") return 2;
  return term.kind === "load" ? 0.6 : isApplied(term, "exp") ? 8 : term.type === "size" ? 0.1 : 0.3;
}

/** The first of `parts`, if together they are one element of the place's cell, as it is loaded. */
function copiedBy({ value: parts, place, old, filter }: Kernel): Term | undefined {
  const [first] = parts;
  const isPart = (part: Term, lane: number): boolean =>
    part.kind === "load" &&
    first.kind === "load" &&
    part.slot === first.slot &&
    part.cell === place.cell &&
    part.lane === lane &&
    part.args.every((arg, k) => arg === first.args[k]);
  return filter === TRUE && old.length === 0 && parts.every(isPart) ? first : undefined;
}

function storeOf(nest: Kernel, { walk, lists }: Subject, uses: Description["uses"]): Pick<Job, "store" | "order"> {
  const { place, filter, old } = nest;
  const skips = filter !== TRUE && !(walk && place.variables.includes(walk.count));
  const isLooked = (uses.get(place) as Use).lookups.length > 0;
  const isLoaded = old.length > 0 || loadsUnder(nest.value).some((term) => uses.get(term)?.access === 0);
  return {
    store: skips || isLooked || place.cell === "bit" ? "some" : isLoaded ? "update" : "set",
    order: isLooked || lists?.has(place) ? "points" : place.cell === "bit" ? "loops" : undefined,
  };
}

/** Nothing if this target cannot do the nest. */
export function describe(subject: Subject): Description | undefined {
  const { nest, walk, lists } = subject;
  const roots = nest.kind === "check" ? [nest.filter] : [nest.place, nest.filter, ...nest.value];
  const terms = termsUnder(roots, isInput);
  const reductions = terms.filter((term) => term.kind === "reduce");
  const isPossible = (term: Term): boolean =>
    isSupported(term) && (term.kind !== "load" || term.cell === "bit" || isDType(term.cell));
  if (terms.length > MAX_TERMS || !terms.every(isPossible) || !reductions.every(({ args }) => isScalar(args[0])))
    return undefined;

  const outer = reductionsIn(roots.filter((root) => !isInput(root))).filter((term) => reductions.includes(term));
  const counted = new Map<Term, Axis>(nest.loops.map((loop) => [loop.variable, loop]));
  if (walk) counted.set(walk.count, { variable: walk.count, size: totalOf(nest.loops.slice(0, walk.rank)) });
  for (const { counter, args } of [...outer, ...reductions]) counted.set(counter, { variable: counter, size: args[0] });
  const looked = new Map<Term, Axis>();
  const [accesses, uses, scalars, known] = [
    [] as Access[],
    new Map<Term, Use>(),
    new Set<Term>(),
    new Map<string, Use>(),
  ];

  const linear = (term: Term): Affine | undefined => {
    const affine = affineOf(term);
    return affine.lookups.length === 0 && [...affine.strides.keys()].every((own) => counted.has(own))
      ? affine
      : undefined;
  };
  const addAccess = ({ offset, strides }: Affine, width: number, slot?: Slot): Map<Axis, Term> => {
    const own = new Map(Array.from(strides, ([variable, stride]) => [counted.get(variable) as Axis, stride]));
    accesses.push({ slot, width, offset, strides: own });
    return own;
  };
  const useOf = (term: Load): Use | undefined => {
    const [{ slot, cell, by }, list] = [term, lists?.get(term)];
    const args = term.args.map((arg, axis) => (list?.axes.includes(axis) ? ZERO : arg));
    const isLinear = args.map((arg) => !!linear(arg));
    const steps = args.flatMap((arg, axis) => (isLinear[axis] ? times(arg, field(slot, "strides", axis)) : []));
    const position = linear(by === "position" ? args[0] : steps.reduce(plus, field(slot, "offset")));
    if (!position) return undefined;
    const access = accesses.length;
    const strides = addAccess(position, isDType(cell) ? DTYPES[cell].bytes : BIT, slot);
    if (list) addAccess(affineOf(list.entry.args[0]), 0, list.entry.slot);
    const lookups = args.flatMap((coordinate, k) => {
      if (isLinear[k]) return [];
      const size = field(slot, "shape", k);
      const axis = looked.get(size) ?? { size };
      looked.set(size, axis);
      strides.set(axis, field(slot, "strides", k));
      return { axis, coordinate };
    });
    return { access, lookups };
  };

  const pending = roots.toReversed();
  for (const seen = new Set<Term>(); pending.length > 0;) {
    const term = pending.pop() as Term;
    if (seen.has(term) || !seen.add(term) || term.kind === "constant") continue;
    const number = term.type === "size" && !isScalar(term) && linear(term);
    if (isInput(term) && term !== (nest as Kernel).place) scalars.add(term);
    else if (number) {
      uses.set(term, { access: accesses.length, lookups: [] });
      addAccess(number, 0);
    } else if (term.kind === "load") {
      // The parts of a complex element are one access.
      const key = [term.slot, term.by, ...term.args.map(({ id }) => id)].join();
      const use = known.get(key) ?? useOf(term);
      if (!use) return undefined;
      known.set(key, use);
      uses.set(term, use);
      pending.push(...use.lookups.map(({ coordinate }) => coordinate));
    } else
      pending.push(
        ...(term.kind === "reduce" ? [...term.args.slice(1, 1 + term.totals.length), ...term.steps] : term.args),
      );
  }
  if ([...scalars].some(({ type }) => type === "object" || type === "float16")) return undefined;

  const copied = nest.kind === "kernel" ? copiedBy(nest) : undefined;
  const listed = [...(lists?.keys() ?? [])].flatMap((term) => uses.get(term)?.access ?? []);
  const job: Job = {
    widths: accesses.map(({ width }) => width),
    scalars: [...scalars].map(kindOf).join(""),
    loops: nest.loops.length,
    masked: walk?.rank,
    ...(nest.kind === "kernel" ? storeOf(nest, subject, uses) : {}),
    listed: listed.length > 0 ? listed : undefined,
    copies: (copied && uses.get(copied)?.access) || undefined,
    weight: Math.round(10 * terms.reduce((sum, term) => sum + weightOf(term), walk ? 3 : 0)) / 10,
  };
  // Each piece but the last stores a value that the next one replaces.
  const isAlone = outer.length === 1 && job.store === "set" && !job.order;
  const piece = isAlone && outer[0].totals.length <= 4 ? pieceOf(outer[0]) : undefined;
  return {
    ...subject,
    job: { ...job, piece },
    axes: [...counted.values(), ...looked.values()],
    accesses,
    uses,
    scalars: [...scalars],
  };
}

/** An access's stride on each axis. */
export function stridesOf({ axes }: Description, { strides }: Access): Term[] {
  return axes.map((axis) => strides.get(axis) ?? ZERO);
}
