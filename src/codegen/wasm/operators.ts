/** WebAssembly's table of scalar operations. Each row works on one vector of lanes. */
import type { Operator } from "../../../runtime/scalar/operations.js";
import { LEAST_SIGNIFICAND } from "../../../runtime/scalar/powers.js";
import type { Application } from "../../ir/term.js";
import { int, op, opWith, type Code, type Writer } from "./code.js";
import { bytesOf, integerLane, isFloat, isUnsigned, shapeOf, type Lane } from "./lanes.js";
import { shuffle, splatOf } from "./vectors.js";

/** The arguments may be used more than once. A shift's count is an i32 from 0 to 64, and a condition is a mask. */
export type Row = (writer: Writer, lane: Lane, x: Code, y: Code, z: Code) => Code;

function instruction(name: string, arity: 1 | 2 = 2): Row {
  return (_, lane, x, y) => op(`${shapeOf(lane)}.${name}`, ...[x, y].slice(0, arity));
}

const signOf = (lane: Lane): string => (isUnsigned(lane) ? "_u" : "_s");

function ordering(name: string): Row {
  return (writer, lane, x, y) => {
    if (lane !== "uint64") return op(`${shapeOf(lane)}.${name}${isFloat(lane) ? "" : signOf(lane)}`, x, y);
    const sign = splatOf(writer, lane, 2n ** 63n);
    return op(`i64x2.${name}_s`, op("v128.xor", x, sign), op("v128.xor", y, sign));
  };
}

/** Bytes have no product of their own: the even and the odd ones are multiplied apart. */
const multiply: Row = (writer, lane, x, y) => {
  if (bytesOf(lane) > 1) return op(`${shapeOf(lane)}.mul`, x, y);
  const high = splatOf(writer, "uint16", 0xff00);
  const odd = op("i16x8.mul", op("v128.and", x, high), op("i16x8.shr_u", y, int(8)));
  return op("v128.bitselect", odd, op("i16x8.mul", x, y), high);
};

/** Of the integers, only those of 64 bits get here, and with no divisor that would trap. */
const divide: Row = (_, lane, x, y) => {
  if (isFloat(lane)) return op(`${shapeOf(lane)}.div`, x, y);
  const [low, high] = [0, 1].map((k) =>
    op(`i64.div${signOf(lane)}`, ...[x, y].map((own) => opWith("i64x2.extract_lane", [k], own))),
  );
  return opWith("i64x2.replace_lane", [1], op("i64x2.splat", low), high);
};

/**
 * `pmin` and `pmax` give their first argument on a tie or a NaN. Taken both ways round, they give what `Math.min` and
 * `Math.max` do in fewer instructions than WebAssembly's own `min` and `max` take.
 */
function extreme(name: "min" | "max"): Row {
  return (writer, lane, x, y, z) => {
    const shape = shapeOf(lane);
    if (!isFloat(lane) && bytesOf(lane) < 8) return op(`${shape}.${name}${signOf(lane)}`, x, y);
    if (!isFloat(lane))
      return op("v128.bitselect", x, y, ordering(name === "min" ? "lt" : "gt")(writer, lane, x, y, z));
    const [a, b] = [op(`${shape}.p${name}`, x, y), op(`${shape}.p${name}`, y, x)].map((code) => writer.keep(code));
    return name === "min" ? op("v128.or", a, b) : op(`${shape}.sub`, op("v128.or", a, b), op("v128.xor", a, b));
  };
}

/** Against a constant that is not NaN or −0, one way round is enough. Adding 0 turns the −0 that `pmax` keeps into 0. */
function bounded(name: "min" | "max", bound: number): Row {
  return (_, lane, x, y) => {
    const result = op(`${shapeOf(lane)}.p${name}`, x, y);
    return name === "max" && bound === 0 ? op(`${shapeOf(lane)}.add`, result, y) : result;
  };
}

/** WebAssembly takes a count modulo the lane's bits, where NumPy shifts all bits out. */
function shift(name: "shl" | "shr"): Row {
  return (_, lane, x, count) => {
    const [shape, bits] = [shapeOf(lane), 8 * bytesOf(lane)];
    const isWithin = op("i32.lt_u", count, int(bits));
    if (name === "shr" && !isUnsigned(lane))
      return op(`${shape}.shr_s`, x, op("select", count, int(bits - 1), isWithin));
    const kept = op("i32x4.splat", op("i32.sub", int(0), isWithin));
    return op("v128.and", op(`${shape}.${name === "shl" ? name : "shr_u"}`, x, count), kept);
  };
}

/** How many bits a float's fraction has, and the bias of its exponent. */
const formatOf = (lane: Lane): [number, number] => (lane === "float32" ? [23, 127] : [52, 1023]);

const bitsShapeOf = (lane: Lane): string => shapeOf(integerLane(bytesOf(lane)));

/** The sum puts `k` and the exponent's bias into the low bits, from where they are shifted into the exponent. */
const twoTo: Row = (writer, lane, k) => {
  const [fraction, bias] = formatOf(lane);
  const biased = op(`${shapeOf(lane)}.add`, k, splatOf(writer, lane, 2 ** fraction + bias));
  return op(`${bitsShapeOf(lane)}.shl`, biased, int(fraction));
};

/** The bits of a float, less those of the least significand. What lies above the fraction is then its exponent. */
function pastLeast(writer: Writer, lane: Lane, x: Code): Code {
  return op(`${bitsShapeOf(lane)}.sub`, x, splatOf(writer, lane, LEAST_SIGNIFICAND));
}

/** The reverse of `twoTo`: with a bias, the exponent becomes the low bits of a float whose last bit counts ones. */
const exponent: Row = (writer, lane, x) => {
  const [[fraction, bias], shape] = [formatOf(lane), bitsShapeOf(lane)];
  const biased = op(`${shape}.add`, pastLeast(writer, lane, x), splatOf(writer, lane, 1));
  const sum = op("v128.or", op(`${shape}.shr_u`, biased, int(fraction)), splatOf(writer, lane, 2 ** fraction));
  return op(`${shapeOf(lane)}.sub`, sum, splatOf(writer, lane, 2 ** fraction + bias));
};

/** The bits of −∞ are all those above the fraction. */
const significand: Row = (writer, lane, x) =>
  op(`${bitsShapeOf(lane)}.sub`, x, op("v128.and", pastLeast(writer, lane, x), splatOf(writer, lane, -Infinity)));

export const OPERATIONS: Readonly<Partial<Record<Operator, Row>>> = {
  "+": instruction("add"),
  "-": instruction("sub"),
  "*": multiply,
  "/": divide,
  "<<": shift("shl"),
  ">>": shift("shr"),
  "&": (_, __, x, y) => op("v128.and", x, y),
  "|": (_, __, x, y) => op("v128.or", x, y),
  "^": (_, __, x, y) => op("v128.xor", x, y),
  not: (_, __, x) => op("v128.not", x),
  "<": ordering("lt"),
  "<=": ordering("le"),
  ">": ordering("gt"),
  ">=": ordering("ge"),
  "==": instruction("eq"),
  "!=": instruction("ne"),
  isWhole: (writer, lane, x) => {
    const shape = shapeOf(lane);
    return op(`${shape}.eq`, op(`${shape}.sub`, x, op(`${shape}.trunc`, x)), splatOf(writer, lane, 0));
  },
  abs: (_, lane, x) => (isUnsigned(lane) ? x : op(`${shapeOf(lane)}.abs`, x)),
  min: extreme("min"),
  max: extreme("max"),
  where: (_, __, condition, x, y) => op("v128.bitselect", x, y, condition),
  sqrt: instruction("sqrt", 1),
  floor: instruction("floor", 1),
  ceil: instruction("ceil", 1),
  trunc: instruction("trunc", 1),
  rint: instruction("nearest", 1),
  twoTo,
  exponent,
  significand,
  fromEnd: (writer, lane, index, size) => {
    if (isUnsigned(lane)) return index;
    const isNegative = op(`${shapeOf(lane)}.lt_s`, index, splatOf(writer, lane, 0));
    return op(`${shapeOf(lane)}.add`, index, op("v128.and", size, isNegative));
  },
};

export function rowOf({ operator, type, args: [, y] }: Application): Row | undefined {
  const bound = isFloat(type) && y?.kind === "constant" ? Number(y.value) : NaN;
  const isBound = (operator === "min" || operator === "max") && !Number.isNaN(bound) && !Object.is(bound, -0);
  return isBound ? bounded(operator, bound) : OPERATIONS[operator];
}

/** Combines all the lanes of some vectors with a row whose order does not matter. The result is in every lane. */
export function foldLanes(writer: Writer, row: Row, lane: Lane, parts: readonly Code[]): Code {
  const combine = (x: Code, y: Code): Code => writer.keep(row(writer, lane, x, y, y));
  let total = parts.reduce(combine);
  for (let bytes = 8; bytes >= bytesOf(lane); bytes /= 2) {
    const swapped =
      bytes >= 4
        ? shuffle(bytes, (k) => k ^ 1, total)
        : op("i8x16.swizzle", total, writer.constant(Array.from({ length: 16 }, (_, k) => k ^ bytes)));
    total = combine(total, writer.keep(swapped));
  }
  return total;
}
