/** For the ways that store the parts of a reduction first, and combine them in a second kernel. */
import { Strided } from "../../runtime/array/strided.js";
import type { Excerpt, Way } from "../engine/excerpt.js";
import { apply, flatIndex, load, times, TRUE } from "../ir/build.js";
import type { Kernel, Loop, Stage } from "../ir/program.js";
import { call, coordinatesOf, define, shapeOf, totalOf } from "../ir/stages.js";
import { isApplied, isCount, isScalar, type Reduction, type Term } from "../ir/term.js";
import { outermost, rewriter, termsUnder } from "../ir/walk.js";
import { cellFor, storedTotal } from "../passes/store-totals.js";
import { ownerOf } from "./lease.js";
import type { Machine } from "./machine.js";
import { SHARING } from "./tiles.js";

/** The reductions that each point is sure to work out. Those in a branch may name elements that are not there. */
export function reductionsOf({ nest }: Excerpt): Reduction[] {
  if (nest.kind !== "kernel" || nest.filter !== TRUE || nest.loops.some(({ size }) => isCount(size))) return [];
  const branches = termsUnder(nest.value).flatMap((term) => (isApplied(term, "where") ? term.args.slice(1) : []));
  const unsure = new Set(termsUnder(branches));
  const all = outermost(nest.value, ({ kind }) => kind === "reduce") as Reduction[];
  return all.filter((term) => isScalar(term.args[0]) && term.type !== "object" && !unsure.has(term));
}

export function loopsUnder(term: Term, { nest }: Excerpt): Loop[] {
  return nest.loops.filter(({ variable }) => term.variables.includes(variable));
}

/** An array with a value for each part of a reduction, at each of its points. */
export interface Partials {
  readonly allocation: Stage;
  /** The kernel that stores the value of the part `number`, which may be the variable of a loop `own`. */
  readonly storing: (number: Term, value: Term, own?: Loop) => Kernel;
  readonly stored: (number: Term) => Term;
}

/** `axis` says where the axis of the `count` parts lies among those of the reduction's loops. */
export function partialsOf(term: Reduction, excerpt: Excerpt, count: Term, axis: number): Partials {
  const [into, cell, loops] = [define(excerpt, "parts", true), cellFor(term), loopsUnder(term, excerpt)];
  const positionOf = (number: Term): Term =>
    flatIndex(coordinatesOf(loops).toSpliced(axis, 0, number), shapeOf(loops).toSpliced(axis, 0, count));
  return {
    allocation: call("allocate", [cell, times(count, totalOf(loops))], into),
    storing: (number, value, own) => ({
      kind: "kernel",
      when: TRUE,
      loops: own ? loops.toSpliced(axis, 0, own) : loops,
      filter: TRUE,
      place: load({ slot: into.slot, cell, by: "position", args: [positionOf(number)] }),
      value: [apply("cast", cell, value)],
      old: [],
      visits: "distinct",
    }),
    stored: (number) => storedTotal(term, into.slot, positionOf(number)),
  };
}

/** The stages that store a reduction's parts, and the term that then stands for it. */
export type Parted = readonly [stages: readonly Stage[], whole: Term];

/** Does a kernel with each of `terms` in parts, if the condition that `isWorthIt` gives for a workspace holds. */
export function inParts(
  excerpt: Excerpt,
  terms: readonly Reduction[],
  isWorthIt: (hasThreads: boolean) => Term,
  part: (term: Reduction) => Parted,
): Way | undefined {
  if (terms.length === 0) return undefined;
  const compileRun = (): ReturnType<Excerpt["compile"]> => {
    const [parted, kernel] = [new Map(terms.map((term) => [term as Term, part(term)])), excerpt.nest as Kernel];
    const value = kernel.value.map(rewriter((term) => parted.get(term)?.[1] ?? term));
    return excerpt.compile("offering", [...[...parted.values()].flatMap(([own]) => own), { ...kernel, value }], TRUE);
  };
  const tests: ReturnType<Excerpt["compile"]>[] = [];
  let run: ReturnType<Excerpt["compile"]> | undefined;
  return (points, values) => {
    const machine = points >= SHARING.leastWork && values.map(machineOf).find(Boolean);
    if (!machine) return false;
    const hasThreads = (machine.crew?.size ?? 1) > 1;
    const test = (tests[Number(hasThreads)] ??= excerpt.compile("plain", [], isWorthIt(hasThreads)));
    return !!test(values) && !!(run ??= compileRun())(values);
  };
}

function machineOf(value: unknown): Machine | undefined {
  return value instanceof Strided ? ownerOf((value as Strided).data)?.space.machine : undefined;
}
