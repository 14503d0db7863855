/** The transform of a `StridedSlice`. */
import { MAX_SIZE } from "../../../runtime/array/layout.js";
import type { Bounds } from "../../../runtime/call/options.js";
import { checkIndices, resolveIndex } from "./bounds.js";
import { allOf, apply, constant, labelled, ONE, plus, test, times, TRUE, ZERO } from "../../ir/build.js";
import { refuseIf, type Context } from "../context.js";
import type { Bound, StridedSlice } from "./plan.js";
import { isConstant, type Term } from "../../ir/term.js";
import type { Transform } from "./transform.js";
import { numberValue } from "../value.js";

/** What an entry does. Where its bits collide, ellipsis wins, then new axis, then shrink. */
export function roleOf(
  step: Pick<StridedSlice, "ellipsisMask" | "newAxisMask" | "shrinkAxisMask">,
  k: number,
): "ellipsis" | "newaxis" | "shrink" | "slice" {
  if (hasBit(step.ellipsisMask, k)) return "ellipsis";
  if (hasBit(step.newAxisMask, k)) return "newaxis";
  return hasBit(step.shrinkAxisMask, k) ? "shrink" : "slice";
}

export function hasBit(mask: bigint, k: number): boolean {
  return ((mask >> BigInt(k)) & 1n) === 1n;
}

/** Past any size, a bound or a step means the same however large it is. */
function saturate(term: Term): Term {
  const held = term.max > MAX_SIZE ? apply("min", "int", term, constant(MAX_SIZE)) : term;
  return apply("cast", "size", term.min < -MAX_SIZE ? apply("max", "int", held, constant(-MAX_SIZE)) : held);
}

interface Walk {
  readonly first: Term;
  readonly step: Term;
  readonly length: Term;
}

function walk(size: Term, start: Bound | undefined, stop: Bound | undefined, stride: Bound): Walk {
  const step = saturate(stride.term);
  if (!start && !stop && isConstant(step, 1)) return { first: ZERO, step, length: size };
  if (!start && !stop && isConstant(step, -1)) return { first: apply("-", "size", size, ONE), step, length: size };
  const bound = (given: Bound | undefined, forwards: Term, backwards: Term): Term =>
    given
      ? apply("clampBound", "size", saturate(given.term), size, step)
      : apply("where", "size", test(step, ">", ZERO), forwards, backwards);
  const first = labelled("start", bound(start, ZERO, apply("-", "size", size, ONE)));
  const length = labelled("size", apply("rangeLength", "size", first, bound(stop, size, constant(-1)), step));
  // A step that is never taken may be of any size, which a stride may not.
  const isModest = step.kind === "constant" && Math.abs(step.min) <= 16;
  return { first, step: isModest ? step : apply("where", "size", test(length, ">", ONE), step, ONE), length };
}

export function sliceTransform(
  context: Context,
  input: readonly Term[],
  step: StridedSlice,
  bounds: Bounds,
): Transform {
  const roles = step.begin.map((_, k) => roleOf(step, k));
  const spare = input.length - roles.filter((role) => role === "shrink" || role === "slice").length;
  const shape: Term[] = [];
  const insides: Term[] = [];
  /** For each axis of the input, its coordinate. */
  const sources: ((coordinates: readonly Term[]) => Term)[] = [];
  const keep = ({ first, step, length }: Walk): void => {
    const axis = shape.push(length) - 1;
    sources.push((coordinates) => plus(first, times(coordinates[axis], step)));
  };
  const keepWhole = (count: number): void => {
    for (let k = 0; k < count; k++) keep({ first: ZERO, step: ONE, length: input[sources.length] });
  };

  roles.forEach((role, k) => {
    const [begin, end, stride, size] = [step.begin[k], step.end[k], step.strides[k], input[sources.length]];
    if (role === "ellipsis") keepWhole(spare);
    else if (role === "newaxis") shape.push(ONE);
    else if (role === "shrink") {
      checkIndices(context, bounds, numberValue(begin.node, "int64", begin.term), sources.length, size, TRUE);
      const { coordinate, inside } = resolveIndex(bounds, begin.term, size);
      sources.push(() => coordinate);
      insides.push(inside);
    } else {
      refuseIf(context, stride.node, test(stride.term, "==", ZERO), "zeroStep");
      keep(
        walk(size, hasBit(step.beginMask, k) ? undefined : begin, hasBit(step.endMask, k) ? undefined : end, stride),
      );
    }
  });
  keepWhole(input.length - sources.length);
  const inside = allOf(insides);
  return { shape, locate: (coordinates) => ({ coordinates: sources.map((source) => source(coordinates)), inside }) };
}
