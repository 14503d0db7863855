/** Makes the nest that runs on one tile: with the constants of a layout, and with all else as parameters. */
import { BIT, LONG_FROM, SHORT, wordsOfJob, type Layout } from "../../../runtime/stager/job.js";
import { apply, argument, constant, load, minus, ONE, plus, times, TRUE, withArgs, ZERO } from "../../ir/build.js";
import type { Check, Kernel, Program } from "../../ir/program.js";
import { rangeOfType } from "../../ir/ranges.js";
import { addendOf, hasBlocks } from "../../ir/sums.js";
import { initialsOf, isApplied, type Load, type Range, type Term } from "../../ir/term.js";
import { bodyOf, loadsUnder, mapStage, rewriter, termsUnder } from "../../ir/walk.js";
import type { Axis, Use } from "./accesses.js";
import { rootsOf, type Description } from "./describe.js";
import { expanded } from "./expand.js";
import type { TileNest } from "./nest.js";

/** The passes that a nest still needs once its loads have positions. */
export type Passes = (program: Program) => Program;

const INT32 = rangeOfType("int32");

function word(number: number, range: Range = INT32): Term {
  return argument(4 * number, "size", range);
}

function scalarOf(term: Term, kind: string, address: number): Term {
  if (kind === "f") return apply("cast", term.type, argument(address, "float64"));
  const range = kind === "i" ? { min: Math.max(term.min, INT32.min), max: Math.min(term.max, INT32.max) } : term;
  return argument(address, term.type, range);
}

/** The loads whose lookups may be outside their axes, since what they give is not always used. */
function uncheckedIn({ nest, job }: Description): Set<Term> {
  const roots = rootsOf(nest);
  const branches = termsUnder(roots).flatMap((term) => (isApplied(term, "where") ? term.args.slice(1) : []));
  return new Set(loadsUnder(job.piece || (nest.kind === "kernel" && nest.filter !== TRUE) ? roots : branches));
}

/**
 * The axes on which a stride of 0 must not become a constant. A sum of sums is not cut into blocks, but it would be
 * once the inner sums no longer depended on its counter, and would then round unlike JavaScript's.
 */
function openAxesOf({ nest, inputs: { axes } }: Description): Axis[] {
  const counters = termsUnder(bodyOf(nest)).flatMap((term) =>
    term.kind === "reduce" && addendOf(term) && !hasBlocks(term) ? term.counter : [],
  );
  return counters.length > 0 ? axes.filter(({ variable }) => !variable || counters.includes(variable)) : [];
}

export function specialise(description: Description, layout: Layout, passes: Passes): TileNest {
  const { nest, walk, job } = description;
  const { axes, accesses, uses, scalars } = description.inputs;
  const [words, unchecked, open] = [wordsOfJob(job, axes.length), uncheckedIn(description), openAxesOf(description)];
  const lastMasked = (walk?.rank ?? 0) - 1;
  const sizes = axes.map((_, axis) => {
    const size = layout[axis];
    // The passes drop a loop of one point, but one loop has to count the mask's true elements.
    if (size !== null && size !== SHORT && !(size === 1 && axis === lastMasked)) return constant(size);
    return word(words.sizes + axis, { min: 1, max: size === SHORT ? LONG_FROM - 1 : INT32.max });
  });

  /** The stager may put any of these in an axis's place. */
  const swappableWith = (axis: number): Axis[] =>
    axis >= job.loops
      ? [axes[axis]]
      : axis <= lastMasked
        ? axes.slice(0, lastMasked + 1)
        : axes.slice(lastMasked + 1, job.loops);
  const positionOf = (term: Term, { access, lookups }: Use): Term => {
    const first = words.accesses + access * (axes.length + 1);
    // Listed rows are staged one after another, so there the access moves where its list does.
    const movers = accesses.slice(access, access + (job.listed?.includes(access) ? 2 : 1));
    const strideOn = (axis: number): Term => {
      const stride = job.widths[access] === BIT && axis === lastMasked ? 1 : layout[(access + 1) * axes.length + axis];
      const isUsed = swappableWith(axis).some((own) => movers.some(({ strides }) => strides.has(own)));
      const isOpen = stride === null || (stride === 0 && open.includes(axes[axis]));
      return !isUsed ? ZERO : isOpen ? word(first + 1 + axis) : constant(stride);
    };
    const steps = axes.flatMap(({ variable }, axis) => (variable ? times(variable, strideOn(axis)) : []));
    const distances = lookups.map(({ axis, coordinate }) => {
      const [k, own] = [axes.indexOf(axis), rebuilt(coordinate)];
      const clamped = (): Term =>
        apply(
          "min",
          "int32",
          apply("max", "int32", apply("cast", "int32", own), ZERO),
          apply("cast", "int32", minus(sizes[k], ONE)),
        );
      return times(unchecked.has(term) ? clamped() : own, strideOn(k));
    });
    return [...steps, ...distances].reduce(plus, word(first));
  };
  const loadOf = (term: Load, use: Use): Load =>
    load({ slot: use.access, cell: term.cell, by: "position", args: [positionOf(term, use)] }, term.lane, term.type);

  const results = new Map<Term, Term>(Array.from(scalars, (term, k) => [term, scalarOf(term, job.scalars[k], 8 * k)]));
  const rebuild = (term: Term): Term => {
    const use = uses.get(term);
    if (use)
      return term.kind === "load"
        ? loadOf(term, use)
        : apply("cast", "size", apply("cast", "int32", positionOf(term, use)));
    if (term.kind !== "reduce") return withArgs(term, term.args.map(rebuilt));
    const size = sizes[axes.findIndex(({ variable }) => variable === term.counter)];
    return withArgs(term, [size, ...initialsOf(term).map(rebuilt)], term.steps.map(rebuilt));
  };
  const rebuilt = (term: Term): Term => {
    if (!results.has(term)) results.set(term, rebuild(term));
    return results.get(term) as Term;
  };

  const [loops, filter] = [
    nest.loops.map(({ variable }, axis) => ({ variable, size: sizes[axis] })),
    rebuilt(nest.filter),
  ];
  const own: Kernel | Check =
    nest.kind === "check"
      ? { ...nest, when: TRUE, loops, filter, details: [] }
      : {
          ...nest,
          when: TRUE,
          loops,
          filter,
          place: loadOf(nest.place, uses.get(nest.place) as Use),
          value: nest.value.map(rebuilt),
        };
  // The passes also drop a check that cannot fail.
  const [passed = { ...own, loops: [], filter: constant(0, "bool") }] = passes({
    source: "",
    operands: [],
    parameters: [],
    stages: [own],
    freeSlot: 0,
  }).stages as (Kernel | Check)[];
  const isCut = job.piece && layout[job.loops] === null;
  return {
    nest: mapStage(passed, rewriter(expanded)),
    walk: walk && { last: nest.loops[lastMasked].variable, count: walk.count },
    pieces: isCut ? { totals: 4 * words.totals, isResumed: 4 * words.isResumed } : undefined,
  };
}
