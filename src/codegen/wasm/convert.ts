/** Casts between lanes. They give what JavaScript's do: an integer keeps its low bits, and what is not finite gives 0. */
import { UNBOUNDED, type Bounds } from "./bounds.js";
import { op, opWith, type Code, type Writer } from "./code.js";
import { bytesOf, integerLane, isFloat, isUnsigned, shapeOf, vectorsFor, type Lane, type Value } from "./lanes.js";
import { sequence, shuffle, splatOf } from "./vectors.js";

/** A conversion of the lanes of `points` points. If there is one point, it is in every lane, before and after. */
interface Task {
  readonly writer: Writer;
  readonly points: number;
}

/** Makes each vector of the result from one half of one of `parts`. */
function split(
  { writer, points }: Task,
  { parts }: Value,
  lane: Lane,
  half: (part: Code, isHigh: boolean) => Code,
): Value {
  return { lane, parts: sequence(vectorsFor(points, lane), (k) => writer.keep(half(parts[k >> 1], k % 2 === 1))) };
}

/** Makes each vector of the result from two of `parts`. */
function join({ writer, points }: Task, parts: readonly Code[], lane: Lane, pair: (x: Code, y: Code) => Code): Value {
  const joined = (k: number): Code => writer.keep(pair(parts[2 * k], parts[2 * k + 1] ?? parts[2 * k]));
  return { lane, parts: sequence(vectorsFor(points, lane), joined) };
}

function halfOf(part: Code, isHigh: boolean): Code {
  return isHigh ? shuffle(8, () => 1, part) : part;
}

/** Narrows lanes whose values fit the result already. */
function pack(task: Task, value: Value, to: Lane, sign: "s" | "u"): Value {
  if (bytesOf(value.lane) === bytesOf(to)) return { lane: to, parts: value.parts };
  const lane = integerLane(bytesOf(value.lane) / 2);
  const narrow = (x: Code, y: Code): Code =>
    lane === "int32"
      ? shuffle(4, (k) => 2 * k, x, y)
      : op(`${shapeOf(lane)}.narrow_${shapeOf(value.lane)}_${sign}`, x, y);
  return pack(task, join(task, value.parts, lane, narrow), to, sign);
}

function resize(task: Task, value: Value, to: Lane): Value {
  const [{ writer }, bytes] = [task, bytesOf(value.lane)];
  if (bytes < bytesOf(to)) {
    const [lane, sign] = [integerLane(2 * bytes, isUnsigned(value.lane)), isUnsigned(value.lane) ? "u" : "s"];
    const extend = (part: Code, isHigh: boolean): Code =>
      op(`${shapeOf(lane)}.extend_${isHigh ? "high" : "low"}_${shapeOf(value.lane)}_${sign}`, part);
    return resize(task, split(task, value, lane, extend), to);
  }
  if (bytes === bytesOf(to) || bytesOf(to) === 4) return pack(task, value, to, "u");
  const { lane, parts } = bytes === 8 ? pack(task, value, "int32", "u") : value;
  const low = splatOf(writer, lane, 2 ** (8 * bytesOf(to)) - 1);
  return pack(task, { lane, parts: parts.map((part) => writer.keep(op("v128.and", part, low))) }, to, "u");
}

/** There is no vector instruction for 64-bit integers. */
function longsToFloats({ writer, points }: Task, { lane, parts }: Value, to: Lane): Value {
  const [shape, count] = [shapeOf(to), 16 / bytesOf(to)];
  const scalarAt = (k: number): Code =>
    op(
      `${shape.slice(0, 3)}.convert_i64_${isUnsigned(lane) ? "u" : "s"}`,
      opWith("i64x2.extract_lane", [k % 2], parts[k >> 1]),
    );
  const vectorAt = (part: number): Code =>
    sequence(Math.min(count, points - part * count) - 1, (k) => k + 1).reduce(
      (vector, k) => opWith(`${shape}.replace_lane`, [k], vector, scalarAt(part * count + k)),
      op(`${shape}.splat`, scalarAt(part * count)),
    );
  return { lane: to, parts: sequence(vectorsFor(points, to), (part) => writer.keep(vectorAt(part))) };
}

function toFloats(task: Task, value: Value, to: Lane): Value {
  if (value.lane === "float32")
    return split(task, value, to, (part, isHigh) => op("f64x2.promote_low_f32x4", halfOf(part, isHigh)));
  if (value.lane === "float64") {
    const halves = value.parts.map((part) => task.writer.keep(op("f32x4.demote_f64x2_zero", part)));
    return join(task, halves, to, (x, y) => shuffle(8, (k) => 2 * k, x, y));
  }
  if (bytesOf(value.lane) === 8) return longsToFloats(task, value, to);
  const [words, sign] = [resize(task, value, "int32"), value.lane === "uint32" ? "u" : "s"];
  if (to === "float64")
    return split(task, words, to, (part, isHigh) => op(`f64x2.convert_low_i32x4_${sign}`, halfOf(part, isHigh)));
  return { lane: to, parts: words.parts.map((part) => task.writer.keep(op(`f32x4.convert_i32x4_${sign}`, part))) };
}

/** Takes the nearest multiple of 2^bits off, which is exact. An infinity leaves NaN. */
function nearZero(writer: Writer, lane: Lane, x: Code, bits: number): Code {
  const times = (y: Code, factor: number): Code => op(`${shapeOf(lane)}.mul`, y, splatOf(writer, lane, factor));
  return writer.keep(
    op(`${shapeOf(lane)}.sub`, x, times(op(`${shapeOf(lane)}.nearest`, times(x, 2 ** -bits)), 2 ** bits)),
  );
}

/** The low bits of whole floats, in the low half of each lane. The sum is so large that its last bit counts ones. */
function lowHalves(writer: Writer, lane: Lane, whole: Code, { min, max, mayBeNaN }: Bounds = UNBOUNDED): Code {
  const ones = 2 ** (lane === "float32" ? 23 : 52);
  const rest = Math.max(-min, max) < ones / 2 ? whole : nearZero(writer, lane, whole, 4 * bytesOf(lane));
  const shifted = op(`${shapeOf(lane)}.add`, rest, splatOf(writer, lane, 1.5 * ones));
  return writer.keep(mayBeNaN ? op("v128.and", shifted, op(`${shapeOf(lane)}.eq`, rest, rest)) : shifted);
}

function singlesToWords(writer: Writer, part: Code): Code {
  const rest = nearZero(writer, "float32", part, 32);
  // 2^31 saturates to the greatest int32, whose bits are the opposite of those that are wanted.
  const isPast = op("f32x4.ge", rest, splatOf(writer, "float32", 2 ** 31));
  return writer.keep(op("v128.xor", op("i32x4.trunc_sat_f32x4_s", rest), isPast));
}

function toIntegers(task: Task, value: Value, to: Lane, bounds: Bounds): Value {
  const { writer } = task;
  if (value.lane === "float32" && bytesOf(to) === 4)
    return { lane: to, parts: value.parts.map((part) => singlesToWords(writer, part)) };
  const { lane, parts } = bytesOf(to) === 8 ? convert(task, value, "float64") : value;
  const integers = parts.map((part) => {
    const whole = writer.keep(op(`${shapeOf(lane)}.trunc`, part));
    if (bytesOf(to) < 8) return lowHalves(writer, lane, whole, bounds);
    const high = writer.keep(op("f64x2.floor", op("f64x2.mul", whole, splatOf(writer, lane, 2 ** -32))));
    return writer.keep(
      shuffle(4, (k) => [0, 4, 2, 6][k], lowHalves(writer, lane, whole, bounds), lowHalves(writer, lane, high, bounds)),
    );
  });
  return resize(task, { lane: integerLane(bytesOf(lane)), parts: integers }, to);
}

/** `bounds` are those of the value, if it is a float. */
export function convert(task: Task, value: Value, to: Lane, bounds: Bounds = UNBOUNDED): Value {
  if (value.lane === to) return value;
  return isFloat(to)
    ? toFloats(task, value, to)
    : isFloat(value.lane)
      ? toIntegers(task, value, to, bounds)
      : resize(task, value, to);
}

/** Booleans in lanes of another width. */
export function resizeMask(task: Task, mask: Value, bytes: number): Value {
  return bytes < bytesOf(mask.lane)
    ? pack(task, mask, integerLane(bytes), "s")
    : resize(task, mask, integerLane(bytes));
}
