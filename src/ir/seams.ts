/**
 * Seams. The coordinates that `roll`, `tile`, `pad` and `concatenate` load from are linear in a loop, but for a few
 * steps at which a comparison turns or a remainder wraps around. Between those seams a nest needs no lookups.
 */
import { MAX_SIZE } from "../../runtime/array/layout.js";
import { affineOf } from "./affine.js";
import { apply, minus, not, ONE, plus, test, times, ZERO } from "./build.js";
import type { Kernel, Loop } from "./program.js";
import { isCount, isScalar, type Application, type Term } from "./term.js";
import { bodyOf, loadsUnder, mapStage, rewriter } from "./walk.js";

/** An integer that is `first + step × stride` up to the next seam, or with no stride a condition that is `first` there. */
interface Line {
  readonly first: Term;
  readonly stride: Term;
}

/** Whether an integer is sure not to have wrapped around, and is exact as a double. */
function isExact({ type, min, max }: Term): boolean {
  return type === "size" || ((type === "int" || type === "int64") && Math.max(-min, max) <= 8 * MAX_SIZE);
}

function choose(condition: Term, x: Line, y: Line): Line {
  const either = (part: keyof Line): Term => apply("where", "size", condition, x[part], y[part]);
  return { first: either("first"), stride: either("stride") };
}

const combined = (operator: typeof plus, x: Line, y: Line): Line => ({
  first: operator(x.first, y.first),
  stride: operator(x.stride, y.stride),
});

const level = (first: Term): Line => ({ first, stride: ZERO });

/** The part of a loop from step `start` up to its next seam. */
class Stretch {
  readonly loop: Loop;
  /** How many steps it has. It gets shorter as lines are found. */
  length: Term;
  readonly #lines = new Map<Term, Line>();
  readonly #start: Term;

  constructor(loop: Loop, start: Term) {
    this.loop = loop;
    this.length = minus(loop.size, start);
    this.#start = start;
  }

  /** Whether `x < y`. The stretch ends where that turns. */
  #isLess(x: Line, y: Line): Term {
    const { first, stride } = combined(minus, x, y);
    const isLess = test(first, "<", ZERO);
    // How far the difference may go before it changes its sign, and how far it goes at each step.
    const { first: room, stride: pace } = choose(
      isLess,
      { first: minus(minus(ZERO, first), ONE), stride },
      { first, stride: minus(ZERO, stride) },
    );
    const steps = plus(apply("//", "size", room, apply("max", "size", pace, ONE)), ONE);
    this.length = apply("where", "size", test(pace, ">", ZERO), apply("min", "size", this.length, steps), this.length);
    return isLess;
  }

  #ofIntegers({ operator, args }: Application, x: Line, y: Line): Line | undefined {
    switch (operator) {
      case "cast":
        return args[0].type === "bool" ? undefined : x;
      case "+":
      case "-":
        return combined(operator === "+" ? plus : minus, x, y);
      case "*":
        if (x.stride !== ZERO && y.stride !== ZERO) return undefined;
        return { first: times(x.first, y.first), stride: plus(times(x.stride, y.first), times(y.stride, x.first)) };
      case "min":
        return choose(this.#isLess(x, y), x, y);
      case "max":
        return choose(this.#isLess(x, y), y, x);
      case "fromEnd":
        return choose(this.#isLess(x, level(ZERO)), combined(plus, x, y), x);
      case "%": {
        if (y.stride !== ZERO || args[1].min < 1) return undefined;
        const rest = { first: apply("%", "size", x.first, y.first), stride: x.stride };
        this.#isLess(rest, y);
        this.#isLess(rest, level(ZERO));
        return rest;
      }
      default:
        return undefined;
    }
  }

  #ofApplication(term: Application, [x, y, z]: readonly Line[]): Line | undefined {
    const { operator, type, args } = term;
    if (type !== "bool")
      return !isExact(term) ? undefined : operator === "where" ? choose(x.first, y, z) : this.#ofIntegers(term, x, y);
    if (args.every((arg) => arg.type === "bool") || !/^[<>]/.test(operator)) return undefined;
    const isLess = operator === "<" || operator === ">=" ? this.#isLess(x, y) : this.#isLess(y, x);
    return level(operator.endsWith("=") ? not(isLess) : isLess);
  }

  #lineOf(term: Term): Line | undefined {
    if (!isScalar(term)) return this.#lines.get(term);
    return term.type === "bool" ? level(term) : isExact(term) ? level(apply("cast", "size", term)) : undefined;
  }

  /** A term of this loop alone as a line in the steps from `start` on, if it is one. Its arguments have been through here. */
  straightened(term: Term): Term {
    const args = term.args.map((arg) => this.#lineOf(arg));
    const isKnown = term.kind === "apply" && args.every(Boolean);
    const line =
      term === this.loop.variable
        ? { first: this.#start, stride: ONE }
        : isKnown && this.#ofApplication(term, args as Line[]);
    if (!line) return term;
    if (term.type === "bool") return line.first;
    const straight = apply("cast", term.type, plus(line.first, times(this.loop.variable, line.stride)));
    this.#lines.set(straight, line);
    return straight;
  }
}

function lookupsIn(kernel: Kernel): number {
  const coordinates = loadsUnder([kernel.place, ...bodyOf(kernel)]).flatMap(({ args }) => args);
  return coordinates.filter((coordinate) => affineOf(coordinate).lookups.length > 0).length;
}

/** The part of a kernel that goes from a corner up to the next seam of each loop. */
export interface Box {
  readonly kernel: Kernel;
  /** Its size on each loop. */
  readonly lengths: readonly Term[];
}

/** Whether a kernel may be done one box after another. Its scalars are loaded anew for each, so it must not store to them. */
function hasBoxes(kernel: Kernel): boolean {
  const { loops, visits, place } = kernel;
  if (visits === "repeats" || place.cell === "bit" || loops.some(({ size }) => isCount(size))) return false;
  return visits === "each" || !loadsUnder(bodyOf(kernel)).some(isScalar);
}

/** Nothing if the kernel cannot be cut, or would lose no lookup by it. */
export function boxAt(kernel: Kernel, corner: readonly Term[]): Box | undefined {
  const before = hasBoxes(kernel) ? lookupsIn(kernel) : 0;
  if (before === 0) return undefined;
  const stretches = kernel.loops.map((loop, axis) => new Stretch(loop, corner[axis]));
  const straightened = (term: Term): Term =>
    stretches
      .find(({ loop }) => term.variables.length === 1 && term.variables[0] === loop.variable)
      ?.straightened(term) ?? term;
  const box = mapStage(kernel, rewriter(straightened, isScalar));
  const lengths = stretches.map(({ length }) => length);
  const loops = box.loops.map((loop, axis) => ({ ...loop, size: lengths[axis] }));
  return lookupsIn(box) < before ? { kernel: { ...box, loops, visits: "distinct" }, lengths } : undefined;
}
