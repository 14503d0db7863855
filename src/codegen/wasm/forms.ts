/** The forms of a nest that the stager can be offered: over all of its mask, and with its rows picked from a list. */
import { affineOf } from "../../ir/affine.js";
import { apply, field, flatIndex, load, plus, times, TRUE } from "../../ir/build.js";
import type { Check, Kernel, Loop, Stage } from "../../ir/program.js";
import {
  call,
  coordinatesOf,
  define,
  fill,
  isWalkedBy,
  loopsOver,
  reference,
  shapeOf,
  totalOf,
  type Slots,
} from "../../ir/stages.js";
import { isCount, isScalar, type Load, type Term } from "../../ir/term.js";
import { mapStage, rewriter, termsUnder } from "../../ir/walk.js";
import type { List } from "./accesses.js";
import { rootsOf, type Subject } from "./describe.js";

type Nest = Kernel | Check;

/** A subject, and the stages that have to run before it. */
export interface Form extends Subject {
  readonly before: readonly Stage[];
  /** The loads that the listed form picks rows for. */
  readonly listable?: readonly Term[];
}

function termsIn(nest: Nest): Term[] {
  return termsUnder(rootsOf(nest), isScalar);
}

/** If the first loop of a kernel counts the true elements of a mask: loops over the mask instead, filtered by its bits. */
function overMask(nest: Nest): Subject | undefined {
  const [first, ...rest] = nest.loops;
  if (nest.kind === "check" || nest.filter !== TRUE || nest.place.cell === "bit" || !first || !isCount(first.size))
    return undefined;
  const { slot } = first.size;
  const rank = termsIn(nest).find((term) => isWalkedBy(first, term))?.rank;
  if (!rank) return undefined;
  const loops = loopsOver(Array.from({ length: rank }, (_, axis) => field(slot, "shape", axis)));
  const at = coordinatesOf(loops);
  const filter = load({ slot, cell: "bit", by: "position", args: [flatIndex(at, shapeOf(loops))] });
  const dense = mapStage(
    nest,
    rewriter((term) => (isWalkedBy(first, term) ? at[term.axis] : term)),
  );
  return { nest: { ...dense, loops: [...loops, ...rest], filter }, walk: { rank, count: first.variable } };
}

/** The nest with a load from a table in place of each coordinate of a mask's true element that is left in it. */
function withCoordinates(subject: Subject, when: Term, slots: Slots): Form {
  const [before, tables] = [[] as Stage[], new Map<string, number>()];
  const looked = (term: Term): Term => {
    if (term.kind !== "nonzero") return term;
    const key = `${term.slot} ${term.axis}`;
    if (!tables.has(key)) {
      const [table, unit] = [
        define(slots, "coordinates", true),
        Array.from({ length: term.rank }, (_, axis) => Number(axis === term.axis)),
      ];
      before.push(call("maskOffsets", [reference(term.slot), unit], table, when));
      tables.set(key, table.slot);
    }
    return apply(
      "cast",
      "size",
      load({ slot: tables.get(key) as number, cell: "int32", by: "position", args: term.args }),
    );
  };
  const hasAny = termsIn(subject.nest).some(({ kind }) => kind === "nonzero");
  return { ...subject, before, nest: hasAny ? mapStage(subject.nest, rewriter(looked, isScalar)) : subject.nest };
}

/** The form that stages all that the nest might touch. */
export function wholeForm(nest: Nest, when: Term, slots: Slots): Form {
  const form = withCoordinates(overMask(nest) ?? { nest }, when, slots);
  const masked = form.nest.loops.slice(0, form.walk?.rank ?? 0);
  const isUnderMask = (term: Term): boolean =>
    term.kind === "load" &&
    term.by === "coordinates" &&
    masked.some(({ variable }) => term.variables.includes(variable));
  return {
    ...form,
    listable: form.walk ? termsIn(form.nest).filter(isUnderMask) : picksIn(form.nest).map(({ term }) => term),
  };
}

/** A load that picks whole rows: the axes that it looks them up on, and the loops that these lookups depend on. */
interface Pick {
  readonly term: Load;
  readonly axes: readonly number[];
  readonly loops: readonly Loop[];
}

function isOver(term: Term, loops: readonly Loop[]): boolean {
  return term.variables.every((own) => loops.some(({ variable }) => variable === own));
}

/** The axes of a load whose coordinates are looked up by the loops `picking` alone. */
function pickOver(term: Load, picking: readonly Loop[]): Pick[] {
  const axes = [...term.args.keys()].filter(
    (axis) => isOver(term.args[axis], picking) && affineOf(term.args[axis]).lookups.length > 0,
  );
  const loops = picking.filter(({ variable }) => axes.some((axis) => term.args[axis].variables.includes(variable)));
  return axes.length > 0 ? [{ term, axes, loops }] : [];
}

/**
 * The picks of the first kind that a nest has: rows along a reduction or the innermost loop, rows along the outermost
 * loop as in a transposed array, or single elements. Single ones are listed for loads only: a list hides the
 * wait for a cache miss, and a store does not wait.
 */
function picksIn(nest: Nest): Pick[] {
  const { loops } = nest;
  const loads = termsIn(nest).filter((term): term is Load => term.kind === "load" && term.by === "coordinates");
  const rowsOver = (term: Load, picking: readonly Loop[]): Pick[] =>
    isOver(term, picking) ? [] : pickOver(term, picking);
  const kinds = [
    (term: Load): Pick[] => rowsOver(term, isOver(term, loops) ? loops.slice(0, -1) : loops),
    (term: Load): Pick[] => rowsOver(term, loops.slice(1)),
    (term: Load): Pick[] => (nest.kind === "kernel" && term === nest.place ? [] : pickOver(term, loops)),
  ];
  return kinds.map((kind) => loads.flatMap(kind)).find((picks) => picks.length > 0) ?? [];
}

/** If a nest picks rows of an array: how many, and the array's size. */
export function rowsOf(nest: Nest): { count: Term; size: Term } | undefined {
  const pick = picksIn(nest).at(0);
  const shape = pick?.term.args.map((_, axis) => field(pick.term.slot, "shape", axis));
  return pick && shape && { count: totalOf(pick.loops), size: shape.reduce(times) };
}

/** The form that first lists where the picked rows lie, so that only those are staged. */
export function listedForm(given: Nest, when: Term, slots: Slots): Form {
  const { nest, before: tables } = withCoordinates({ nest: given }, when, slots);
  const [before, entries] = [[...tables], new Map<Term, Load>()];
  const lists = picksIn(nest).map(({ term, axes, loops }): [Term, List] => {
    const distance = axes.map((axis) => times(term.args[axis], field(term.slot, "strides", axis))).reduce(plus);
    if (!entries.has(distance)) {
      const rows = define(slots, "rows", true);
      const kernel = fill(rows.slot, "int32", loops, [apply("cast", "int32", distance)], when);
      before.push(call("allocate", ["int32", totalOf(loops)], rows, when), kernel);
      entries.set(distance, kernel.place);
    }
    return [term, { axes, entry: entries.get(distance) as Load }];
  });
  return { nest, lists: new Map(lists), before };
}
