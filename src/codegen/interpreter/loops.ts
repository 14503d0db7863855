/** A loop of its own for each common operation on columns of numbers, which the engine can specialise. */
import { operation, type Operator, type ScalarType } from "../../../runtime/scalar/operations.js";
import { exponent, twoTo } from "../../../runtime/scalar/powers.js";
import { isNumber, type Application } from "../../ir/term.js";

export type ColumnLoop = (
  out: Float64Array,
  start: number,
  end: number,
  x: Float64Array,
  y: Float64Array,
  z: Float64Array,
) => void;

type Loops = Readonly<Partial<Record<Operator, ColumnLoop>>>;

const copy: ColumnLoop = (out, i, end, x) => {
  for (; i < end; i++) out[i] = x[i];
};

const ON_INTEGERS: Loops = {
  "+": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] + y[i];
  },
  "*": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] * y[i] + 0;
  },
  fromEnd: (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] < 0 ? x[i] + y[i] : x[i];
  },
};

const ON_FLAGS: Loops = {
  "<": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = +(x[i] < y[i]);
  },
  ">": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = +(x[i] > y[i]);
  },
  ">=": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = +(x[i] >= y[i]);
  },
  "==": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = +(x[i] === y[i]);
  },
  "&": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] & y[i];
  },
  "|": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] | y[i];
  },
};

/** What the formulas of functions are made of. */
const ON_DOUBLES: Loops = {
  cast: copy,
  "+": ON_INTEGERS["+"],
  "-": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] - y[i];
  },
  "*": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] * y[i];
  },
  "/": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] / y[i];
  },
  where: (out, i, end, x, y, z) => {
    for (; i < end; i++) out[i] = x[i] ? y[i] : z[i];
  },
  min: (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = Math.min(x[i], y[i]);
  },
  max: (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = Math.max(x[i], y[i]);
  },
  abs: (out, i, end, x) => {
    for (; i < end; i++) out[i] = Math.abs(x[i]);
  },
  sqrt: (out, i, end, x) => {
    for (; i < end; i++) out[i] = Math.sqrt(x[i]);
  },
  floor: (out, i, end, x) => {
    for (; i < end; i++) out[i] = Math.floor(x[i]);
  },
  trunc: (out, i, end, x) => {
    for (; i < end; i++) out[i] = Math.trunc(x[i]);
  },
  twoTo: (out, i, end, x) => {
    for (; i < end; i++) out[i] = twoTo(x[i]);
  },
  exponent: (out, i, end, x) => {
    for (; i < end; i++) out[i] = exponent(x[i]);
  },
  significand: (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = x[i] * twoTo(-y[i]);
  },
};

/** Only these operations need rounding. The rest, such as `min` and `abs`, give a float32 whenever their arguments are. */
const ON_SINGLES: Loops = {
  ...ON_DOUBLES,
  cast: (out, i, end, x) => {
    for (; i < end; i++) out[i] = Math.fround(x[i]);
  },
  "+": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = Math.fround(x[i] + y[i]);
  },
  "-": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = Math.fround(x[i] - y[i]);
  },
  "*": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = Math.fround(x[i] * y[i]);
  },
  "/": (out, i, end, x, y) => {
    for (; i < end; i++) out[i] = Math.fround(x[i] / y[i]);
  },
  sqrt: (out, i, end, x) => {
    for (; i < end; i++) out[i] = Math.fround(Math.sqrt(x[i]));
  },
};

const LOOPS: Readonly<Partial<Record<ScalarType, Loops>>> = {
  int: ON_INTEGERS,
  size: { ...ON_INTEGERS, cast: copy },
  bool: ON_FLAGS,
  float32: ON_SINGLES,
  float64: ON_DOUBLES,
};

function anyLoop({ operator, type }: Application): ColumnLoop {
  const compute = operation(operator, type);
  return (out, i, end, x, y, z) => {
    for (; i < end; i++) out[i] = compute(x[i], y[i], z[i]) as number;
  };
}

/** The columns of a term that is no number are plain arrays. */
export function loopOf(term: Application): ColumnLoop {
  const areNumbers = isNumber(term) && term.args.every(isNumber);
  return (areNumbers && LOOPS[term.type]?.[term.operator]) || anyLoop(term);
}
