/** Evaluates terms over loops with no generated code: one operation at a time, on a tile of points. */
import type { Scalar } from "../../../runtime/scalar/operations.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import { hasFormula } from "../../ir/formulas/index.js";
import type { Loop } from "../../ir/program.js";
import { isNumber, isScalar, type Application, type Load, type Reduction, type Term } from "../../ir/term.js";
import { isDirect, readCell } from "./cells.js";
import { formulaLoopOf } from "./formulas.js";
import type { Frame } from "./frame.js";
import { loopOf } from "./loops.js";

/** Loops with their numbers filled in. Each variable takes `shape[k]` values, from `origin[k]` or else 0 on. */
export interface Box {
  readonly loops: readonly Loop[];
  readonly shape: readonly number[];
  readonly origin?: readonly number[];
}

/** A term's values on the current tile. */
export type Column = Float64Array | Scalar[];

export interface Tile {
  /** One for each root. */
  readonly columns: readonly Column[];
  /** How many points it has, and the number in C order of the first. */
  readonly count: number;
  readonly first: number;
  /** Works out, at one point, what depends on the variables that the visitor fills in. */
  readonly finish: (point: number) => void;
}

/** Fills a column from `start` to `end`. `first` is the number in C order of the tile's first point. */
type Step = (start: number, end: number, first: number) => void;

const TILE = 1024;

/** All columns together hold no more values than this, however long the expression. */
const MAX_CELLS = 2 ** 20;

export function boxOf(frame: Frame, loops: readonly Loop[]): Box {
  return { loops, shape: loops.map(({ size }) => frame.number(size)) };
}

function countingStep(out: Column, { shape, origin }: Box, depth: number): Step {
  const [size, run, least] = [shape[depth], sizeOf(shape.slice(depth + 1)), origin?.[depth] ?? 0];
  return (_, end, first) => {
    let [coordinate, left] = [Math.floor(first / run) % size, run - (first % run)];
    for (let i = 0; i < end; i++) {
      out[i] = least + coordinate;
      if (--left > 0) continue;
      left = run;
      if (++coordinate === size) coordinate = 0;
    }
  };
}

function takeStep(out: Column, from: ArrayLike<unknown>, at: Column): Step {
  return (i, end) => {
    for (; i < end; i++) out[i] = from[at[i] as number] as number;
  };
}

function eachStep(out: Column, compute: (point: number) => Scalar): Step {
  return (i, end) => {
    for (; i < end; i++) out[i] = compute(i);
  };
}

/** A walked mask's coordinates are looked up by the count. A variable that no loop binds is left to the visitor. */
function variableStep(frame: Frame, box: Box, variable: Term, out: Column): Step {
  const depth = box.loops.findIndex(
    (loop) => loop.variable === variable || loop.walk?.coordinates.some((own) => own === variable),
  );
  if (depth < 0) return () => undefined;
  const { walk, variable: counter } = box.loops[depth];
  const count = countingStep(out, box, depth);
  if (!walk || counter === variable) return count;
  const take = takeStep(
    out,
    frame.coordinates(
      walk.mask,
      walk.coordinates.findIndex((own) => own === variable),
    ),
    out,
  );
  return (...range) => (count(...range), take(...range));
}

function loadStep(frame: Frame, term: Load, out: Column, args: readonly Column[]): Step {
  const { slot, cell, by, lane } = term;
  const [data, [at]] = [frame.data(slot), args];
  if (by === "position")
    return isDirect(cell) ? takeStep(out, data, at) : eachStep(out, (i) => readCell(data, cell, at[i] as number, lane));
  const { offset = 0, strides = [] } = frame.array(slot);
  const positionOf = (i: number): number =>
    args.reduce((sum, own, axis) => sum + (own[i] as number) * strides[axis], offset);
  return eachStep(out, (i) => readCell(data, cell, positionOf(i), lane));
}

function applyStep(term: Application, out: Column, args: readonly Column[]): Step {
  const [x, y = x, z = x] = args as readonly Float64Array[];
  const loop = hasFormula(term) ? formulaLoopOf(term) : loopOf(term);
  return (start, end) => loop(out as Float64Array, start, end, x, y, z);
}

/** The columns of one tile, and the steps that fill them. */
class Sheet {
  readonly #frame: Frame;
  readonly #box: Box;
  readonly #length: number;
  readonly #columns = new Map<Term, Column>();

  constructor(frame: Frame, box: Box, length: number) {
    [this.#frame, this.#box, this.#length] = [frame, box, length];
  }

  /** A scalar's column holds its value from the start, unless it is `open`, to be filled by a step. */
  columnOf(term: Term, isOpen: boolean = !isScalar(term) || term.kind === "list"): Column {
    let column = this.#columns.get(term);
    if (!column) {
      const [length, value] = [this.#length, isOpen ? 0 : this.#frame.value(term)];
      column = isNumber(term) ? new Float64Array(length).fill(value as number) : new Array<Scalar>(length).fill(value);
      this.#columns.set(term, column);
    }
    return column;
  }

  stepOf(term: Term): Step {
    const frame = this.#frame;
    const [out, args] = [this.columnOf(term, true), term.args.map((arg) => this.columnOf(arg))];
    if (term.kind === "variable") return variableStep(frame, this.#box, term, out);
    if (term.kind === "load") return loadStep(frame, term, out, args);
    if (term.kind === "apply") return applyStep(term, out, args);
    if (term.kind === "nonzero") return takeStep(out, frame.coordinates(term.slot, term.axis), args[0]);
    if (term.kind === "reduce") return this.#reductionStep(term, out, args);
    const items = term.args[0].args.map((item) => frame.value(item));
    return takeStep(out, items, args[1]);
  }

  /** All points of the tile go through the reduction's loop together. */
  #reductionStep({ counter, totals, steps }: Reduction, out: Column, [sizes, ...initials]: readonly Column[]): Step {
    const own: readonly Term[] = [counter, ...totals];
    const order = argumentsFirst(steps, (term) => isScalar(term) || term.kind === "variable");
    const isInside = (term: Term): boolean => term.variables.some((variable) => own.includes(variable));
    const before = order.filter((term) => !isInside(term)).map((term) => this.stepOf(term));
    const inside = order.filter(isInside).map((term) => this.stepOf(term));
    const [counts, ...held] = own.map((term) => this.columnOf(term));
    const next = steps.map((term) => this.columnOf(term));
    const copy = (to: Column, from: Column, i: number, end: number): void => {
      for (; i < end; i++) to[i] = from[i];
    };
    return (start, end, first) => {
      for (const step of before) step(start, end, first);
      held.forEach((total, n) => copy(total, initials[n], start, end));
      for (let k = 0, size = sizes[start]; k < size; k++) {
        for (let i = start; i < end; i++) counts[i] = k;
        for (let n = 0; n < inside.length; n++) inside[n](start, end, first);
        for (let n = 0; n < held.length; n++) copy(held[n], next[n], start, end);
      }
      copy(out, held[0], start, end);
    };
  }
}

export function reduceScalar(frame: Frame, term: Reduction): Scalar {
  const sheet = new Sheet(frame, { loops: [], shape: [] }, 1);
  sheet.stepOf(term)(0, 1, 0);
  return sheet.columnOf(term)[0];
}

/** Calls `visit` with the values of `roots` on each tile of a box, in C order. The visitor fills in `open` variables. */
export function forEachTile(
  frame: Frame,
  box: Box,
  roots: readonly Term[],
  visit: (tile: Tile) => void,
  open: readonly Term[] = [],
): void {
  const total = sizeOf(box.shape);
  if (total === 0) return;
  const order = argumentsFirst(roots, isScalar);
  const length = Math.min(total, TILE, Math.ceil(MAX_CELLS / (order.length + 1)));
  const sheet = new Sheet(frame, box, length);
  const [early, late]: Step[][] = [[], []];
  for (const term of order) {
    const isLate = term.variables.some((variable) => open.includes(variable));
    if (!open.includes(term)) (isLate ? late : early).push(sheet.stepOf(term));
  }
  const columns = roots.map((root) => sheet.columnOf(root));
  const finish = (point: number): void => {
    for (let k = 0; k < late.length; k++) late[k](point, point + 1, 0);
  };
  for (let first = 0; first < total; first += length) {
    const count = Math.min(length, total - first);
    for (const step of early) step(0, count, first);
    visit({ columns, count, first, finish });
  }
}
