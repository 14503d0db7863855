/** Evaluates terms over a shape with ready-made loops: one operation at a time, on a tile of elements. */
import { DTYPES } from "../dtypes.js";
import { argumentsFirst } from "../graph.js";
import { sizeOf, type View } from "../layout.js";
import { isNumber, type Formula } from "./formula.js";
import { operation, type Operator, type Scalar } from "./operations.js";
import { loadScalar, type Scalars } from "./scalars.js";

/** A term's values on the current tile. */
export type Column = Float64Array | Scalar[];

/** Fills a column for the `count` elements from number `first` on, in C order. */
type Step = (count: number, first: number) => void;

const TILE = 1024;

/** All columns together hold no more values than this, however long the expression. */
const MAX_CELLS = 2 ** 20;

type Loop = (out: Float64Array, x: Float64Array, y: Float64Array, count: number) => void;

/** What positions and their checks are made of. Each has a loop of its own, which the engine can specialise. */
const PLAIN_LOOPS: Partial<Record<Operator, Loop>> = {
  "+": (out, x, y, count) => {
    for (let i = 0; i < count; i++) out[i] = x[i] + y[i];
  },
  "*": (out, x, y, count) => {
    for (let i = 0; i < count; i++) out[i] = x[i] * y[i] + 0;
  },
  "<": (out, x, y, count) => {
    for (let i = 0; i < count; i++) out[i] = +(x[i] < y[i]);
  },
  ">=": (out, x, y, count) => {
    for (let i = 0; i < count; i++) out[i] = +(x[i] >= y[i]);
  },
  fromEnd: (out, x, y, count) => {
    for (let i = 0; i < count; i++) out[i] = x[i] < 0 ? x[i] + y[i] : x[i];
  },
  cast: (out, x) => out.set(x),
};

function coordinateStep(out: Column, shape: readonly number[], axis: number): Step {
  const [size, run] = [shape[axis], sizeOf(shape.slice(axis + 1))];
  return (count, first) => {
    let [coordinate, left] = [Math.floor(first / run) % size, run - (first % run)];
    for (let i = 0; i < count; i++) {
      out[i] = coordinate;
      if (--left > 0) continue;
      left = run;
      if (++coordinate === size) coordinate = 0;
    }
  };
}

function takeStep(out: Column, from: ArrayLike<unknown>, at: Column): Step {
  return (count) => {
    for (let i = 0; i < count; i++) out[i] = from[at[i] as number] as number;
  };
}

function loadStep(out: Column, { data, dtype }: View, lane: number, at: Column): Step {
  const isDirect = DTYPES[dtype].lanes === 1 && !["bool", "float16", "int64", "uint64"].includes(dtype);
  if (isDirect) return takeStep(out, data, at);
  return (count) => {
    for (let i = 0; i < count; i++) out[i] = loadScalar(data, dtype, at[i] as number, lane);
  };
}

function applyStep(out: Column, term: Formula & { kind: "apply" }, [x, y = x, z = x]: readonly Column[]): Step {
  const isPlain = !term.type.startsWith("float") && isNumber(term) && term.args.every(isNumber);
  const loop = isPlain ? PLAIN_LOOPS[term.operator] : undefined;
  if (loop) return (count) => loop(out as Float64Array, x as Float64Array, y as Float64Array, count);
  const compute = operation(term.operator, term.type);
  return (count) => {
    for (let i = 0; i < count; i++) out[i] = compute(x[i], y[i], z[i]);
  };
}

function stepOf(scalars: Scalars, shape: readonly number[], term: Formula, out: Column, args: readonly Column[]): Step {
  if (term.kind === "coordinate") return coordinateStep(out, shape, term.axis);
  if (term.kind === "load") return loadStep(out, scalars.array(term.slot) as View, term.lane, args[0]);
  if (term.kind === "apply") return applyStep(out, term, args);
  if (term.kind === "nonzero") return takeStep(out, scalars.masks[term.mask].nonzero?.(term.axis) ?? [], args[0]);
  return takeStep(
    out,
    term.args[0].args.map((item) => scalars.value(item)),
    args[1],
  );
}

/** Calls `visit` with the values of `roots` on each tile of `shape`, in C order. */
export function forEachTile(
  scalars: Scalars,
  shape: readonly number[],
  roots: readonly Formula[],
  visit: (columns: readonly Column[], count: number, first: number) => void,
): void {
  const total = sizeOf(shape);
  if (total === 0) return;
  const order = argumentsFirst(roots, (term) => term.axes.length === 0);
  const length = Math.min(total, TILE, Math.ceil(MAX_CELLS / (order.length + 1)));
  const columns = new Map<Formula, Column>();
  const columnOf = (term: Formula): Column => {
    let column = columns.get(term);
    if (!column) {
      const value = term.axes.length === 0 && term.kind !== "list" ? scalars.value(term) : 0;
      column = isNumber(term) ? new Float64Array(length).fill(value as number) : new Array<Scalar>(length).fill(value);
      columns.set(term, column);
    }
    return column;
  };
  const steps = order.map((term) => stepOf(scalars, shape, term, columnOf(term), term.args.map(columnOf)));
  const results = roots.map(columnOf);
  for (let first = 0; first < total; first += length) {
    const count = Math.min(length, total - first);
    for (const step of steps) step(count, first);
    visit(results, count, first);
  }
}
