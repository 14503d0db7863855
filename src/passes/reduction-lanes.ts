/**
 * The kernels that do a long reduction on many threads, none of which has a long loop. Lane `l` of `n` takes the items `l`,
 * `l + n` and so on, a piece of them in each turn. Then the lanes are merged.
 */
import type { DType } from "../../runtime/array/dtypes.js";
import { MAX_ROUNDS } from "../../runtime/gpu/dispatch.js";
import { affineOf, positionOf } from "../ir/affine.js";
import {
  anyOf,
  apply,
  constant,
  flatIndex,
  load,
  loadParts,
  minus,
  ONE,
  plus,
  reduce,
  test,
  times,
  TRUE,
  variable,
  ZERO,
} from "../ir/build.js";
import { mergingOf, resumed, type Items, type Merging } from "../ir/merging.js";
import type { Kernel, Loop, Stage } from "../ir/program.js";
import { call, coordinatesOf, define, shapeOf, totalOf, type Slots } from "../ir/stages.js";
import { initialsOf, type Load, type Reduction, type Term } from "../ir/term.js";
import { loadsUnder } from "../ir/walk.js";

/** A reduction has lanes enough for about this many threads, which keep a GPU busy. */
const BUSY_THREADS = 2 ** 14;

/** This many lanes are left for the kernel that uses the result to merge. */
export const MAX_MERGED = BUSY_THREADS / MAX_ROUNDS;

/** A lane has at least this many items. */
const LEAST_ITEMS = 16;

/** Items that lie side by side get this many lanes, unless that makes more than so many parts in all. */
const SIDE_BY_SIDE = { lanes: 32, parts: 2 ** 22 };

/** Where the kernels go, and the condition under which they run. */
export interface Site {
  readonly stages: Stage[];
  readonly slots: Slots;
  readonly when: Term;
}

const least = (x: Term, y: Term): Term => apply("min", "size", x, y);
const most = (x: Term, y: Term): Term => apply("max", "size", x, y);
const over = (x: Term, y: Term): Term => apply("//", "size", x, most(y, ONE));
const overRoundedUp = (x: Term, y: Term): Term => over(plus(x, minus(y, ONE)), y);
const choose = (condition: Term, x: Term, y: Term): Term => apply("where", x.type, condition, x, y);
const loopOf = (name: string, size: Term): Loop => ({ variable: variable(name), size });

/** Adds an array of `count` elements that only the program sees, and gives a function from a position to its element. */
function temporaryAt({ stages, slots, when }: Site, name: string, cell: DType, count: Term): (at: Term) => Load {
  const into = define(slots, name);
  stages.push(call("temporary", [cell, [choose(when, count, ZERO)]], into));
  return (at) => load({ slot: into.slot, cell, by: "position", args: [at] });
}

/** Adds such an array with an element for each point of `loops`, and gives that of the current point. */
export function placeOfTotal(site: Site, cell: DType, loops: readonly Loop[]): Load {
  return temporaryAt(site, "totals", cell, totalOf(loops))(flatIndex(coordinatesOf(loops), shapeOf(loops)));
}

/** Whether neighbouring points load neighbouring elements, as in a sum of columns. */
function isAcross({ counter, steps }: Reduction, loops: readonly Loop[]): Term {
  const last = loops.at(-1);
  if (!last) return TRUE;
  const strides = loadsUnder(steps)
    .filter(({ variables }) => variables.includes(counter))
    .map(({ slot, by, args }) => (by === "position" ? affineOf(args[0]) : positionOf(slot, args)))
    .map(({ strides: own }) => own.get(last.variable) ?? ZERO);
  // A stride that is loaded would have to be read back.
  const known = strides.filter((stride) => loadsUnder([stride]).length === 0);
  return anyOf(known.map((stride) => test(apply("abs", "size", stride), "==", ONE)));
}

/** How many of the counts below `size` are `lane` plus a multiple of `lanes`. */
function itemsInLane(size: Term, lanes: Term, lane: Term): Term {
  return plus(over(size, lanes), choose(test(lane, "<", apply("%", "size", size, lanes)), ONE, ZERO));
}

/** The loop over the turns, and the items that a lane takes in one. */
function turnsOf(size: Term, lanes: Term, lane: Term): { turns: Loop; items: Items } {
  const [longest, piece] = [overRoundedUp(size, lanes), constant(MAX_ROUNDS)];
  const turns = loopOf("turn", most(overRoundedUp(longest, piece), ONE));
  const done = times(turns.variable, piece);
  const count = least(least(longest, piece), minus(itemsInLane(size, lanes, lane), done));
  return { turns, items: { count, counterAt: (k) => plus(plus(lane, times(done, lanes)), times(k, lanes)) } };
}

function inTurns(when: Term, loops: readonly Loop[], place: Load, value: readonly Term[], old: Kernel["old"]): Kernel {
  return { kind: "kernel", when, loops, filter: TRUE, place, value, old, visits: "repeats", isInTurns: true };
}

/** With one lane, each turn goes on from the totals of the last. There is one, or the two parts of a complex number. */
function inOrder(site: Site, term: Reduction, loops: readonly Loop[]): Term {
  const { type, totals } = term;
  const cell = (totals.length === 1 ? type : type === "float32" ? "complex64" : "complex128") as DType;
  const place = placeOfTotal(site, cell, loops);
  const { turns, items } = turnsOf(term.args[0], ONE, ZERO);
  const old = totals.map(() => variable("old", type));
  const starts = initialsOf(term).map((initial, k) => choose(test(turns.variable, "==", ZERO), initial, old[k]));
  const value = totals.map((_, k) => resumed(term, items, starts, k));
  site.stages.push(inTurns(site.when, [turns, ...loops], place, value, old));
  return loadParts(place)[0];
}

function inLanes(site: Site, term: Reduction, loops: readonly Loop[], merging: Merging): Term {
  const [{ cell, type, partOf, merge, neutral, initial }, { stages, when }] = [merging, site];
  const [[size], points, across] = [term.args, totalOf(loops), isAcross(term, loops)];
  const sideBySide = least(constant(SIDE_BY_SIDE.lanes), over(constant(SIDE_BY_SIDE.parts), points));
  const wanted = most(choose(across, ONE, sideBySide), over(constant(BUSY_THREADS), points));
  const lanes = most(least(wanted, overRoundedUp(size, constant(LEAST_ITEMS))), ONE);
  const partAt = temporaryAt(site, "parts", cell, times(lanes, points));
  const placeOf = (lane: Term): Load =>
    partAt(plus(times(lane, points), flatIndex(coordinatesOf(loops), shapeOf(loops))));
  const stored = (part: Term): Term[] => [apply("cast", cell as Term["type"], part)];
  const merged = (count: Term, start: Term, laneAt: (k: Term) => Term): Term =>
    reduce(count, [start], ([total], k) => [merge(total, apply("cast", type, placeOf(laneAt(k))))]);

  // Neighbouring threads take the lanes of one point, or else one lane of neighbouring points.
  const [outer, inner] = [loopOf("lane", choose(across, lanes, ONE)), loopOf("lane", choose(across, ONE, lanes))];
  const lane = plus(outer.variable, inner.variable);
  const { turns, items } = turnsOf(size, lanes, lane);
  const [old, part] = [variable("old", cell as Term["type"]), partOf(items)];
  const value = choose(test(turns.variable, "==", ZERO), part, merge(apply("cast", type, old), part));
  stages.push(inTurns(when, [turns, outer, ...loops, inner], placeOf(lane), stored(value), [old]));

  // Of many lanes, each of the first few takes in its share of the others.
  const few = constant(MAX_MERGED);
  const first = loopOf("lane", few);
  const share = least(least(overRoundedUp(lanes, few), constant(MAX_ROUNDS)), itemsInLane(lanes, few, first.variable));
  stages.push({
    kind: "kernel",
    when: test(when, "&", test(lanes, ">", few)),
    loops: [first, ...loops],
    filter: TRUE,
    place: placeOf(first.variable),
    value: stored(merged(share, neutral, (k) => plus(first.variable, times(k, few)))),
    old: [],
    visits: "distinct",
  });
  const whole = merged(least(lanes, few), initial, (k) => k);
  return apply("cast", term.type, whole);
}

/** Adds the kernels of a reduction that depends on `loops`. The term that it gives has a short loop at most. */
export function spreadOverThreads(site: Site, term: Reduction, loops: readonly Loop[]): Term {
  const merging = mergingOf(term);
  return merging ? inLanes(site, term, loops, merging) : inOrder(site, term, loops);
}
