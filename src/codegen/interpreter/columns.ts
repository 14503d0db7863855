/** Evaluates terms over loops with no generated code: one operation at a time, on a tile of points. */
import { operation, type Operator, type Scalar } from "../../../runtime/scalar/operations.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import type { Loop } from "../../ir/program.js";
import { isNumber, isScalar, type Application, type Load, type Term } from "../../ir/term.js";
import { isDirect, readCell } from "./cells.js";
import type { Frame } from "./frame.js";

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

type PlainLoop = (out: Float64Array, x: Float64Array, y: Float64Array, start: number, end: number) => void;

/** What positions and their checks are made of. Each has a loop of its own, which the engine can specialise. */
const PLAIN_LOOPS: Partial<Record<Operator, PlainLoop>> = {
  "+": (out, x, y, i, end) => {
    for (; i < end; i++) out[i] = x[i] + y[i];
  },
  "*": (out, x, y, i, end) => {
    for (; i < end; i++) out[i] = x[i] * y[i] + 0;
  },
  "<": (out, x, y, i, end) => {
    for (; i < end; i++) out[i] = +(x[i] < y[i]);
  },
  ">=": (out, x, y, i, end) => {
    for (; i < end; i++) out[i] = +(x[i] >= y[i]);
  },
  fromEnd: (out, x, y, i, end) => {
    for (; i < end; i++) out[i] = x[i] < 0 ? x[i] + y[i] : x[i];
  },
};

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

function applyStep(term: Application, out: Column, [x, y = x, z = x]: readonly Column[]): Step {
  const isPlain = /^(?:int|size|bool)$/.test(term.type) && isNumber(term) && term.args.every(isNumber);
  const loop = isPlain ? PLAIN_LOOPS[term.operator] : undefined;
  if (loop) return (start, end) => loop(out as Float64Array, x as Float64Array, y as Float64Array, start, end);
  if (isPlain && term.type === "size" && term.operator === "cast")
    return () => (out as Float64Array).set(x as Float64Array);
  const compute = operation(term.operator, term.type);
  return (i, end) => {
    for (; i < end; i++) out[i] = compute(x[i], y[i], z[i]);
  };
}

function stepOf(frame: Frame, box: Box, term: Term, out: Column, args: readonly Column[]): Step {
  if (term.kind === "variable") return variableStep(frame, box, term, out);
  if (term.kind === "load") return loadStep(frame, term, out, args);
  if (term.kind === "apply") return applyStep(term, out, args);
  if (term.kind === "nonzero") return takeStep(out, frame.coordinates(term.slot, term.axis), args[0]);
  if (term.kind === "entry")
    return takeStep(
      out,
      term.args[0].args.map((item) => frame.value(item)),
      args[1],
    );
  return eachStep(out, (i) =>
    frame
      .with(
        term.args,
        args.map((own) => own[i]),
      )
      .value(term),
  );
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
  const all = new Map<Term, Column>();
  const columnOf = (term: Term): Column => {
    let column = all.get(term);
    if (!column) {
      const value = isScalar(term) && term.kind !== "list" ? frame.value(term) : 0;
      column = isNumber(term) ? new Float64Array(length).fill(value as number) : new Array<Scalar>(length).fill(value);
      all.set(term, column);
    }
    return column;
  };
  const [early, late]: Step[][] = [[], []];
  for (const term of order) {
    const isLate = term.variables.some((variable) => open.includes(variable));
    if (!open.includes(term))
      (isLate ? late : early).push(stepOf(frame, box, term, columnOf(term), term.args.map(columnOf)));
  }
  const columns = roots.map(columnOf);
  const finish = (point: number): void => {
    for (let k = 0; k < late.length; k++) late[k](point, point + 1, 0);
  };
  for (let first = 0; first < total; first += length) {
    const count = Math.min(length, total - first);
    for (const step of early) step(0, count, first);
    visit({ columns, count, first, finish });
  }
}
