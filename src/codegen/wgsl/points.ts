/**
 * The loop of a thread over its points: every 64th from `first` on and before `end`. It divides once, to find the
 * coordinates of the first. From there it adds a step to each coordinate, and carries.
 */
import { WORKGROUP_SIZE } from "../../../runtime/gpu/prelude.js";
import { constant, ONE, plus, times, unravel, ZERO } from "../../ir/build.js";
import type { Loop } from "../../ir/program.js";
import { operationRoundsOf } from "../../ir/rounds.js";
import { shapeOf, totalOf } from "../../ir/stages.js";
import { isApplied, isScalar, type Reduction, type Term } from "../../ir/term.js";
import { outermost } from "../../ir/walk.js";
import type { Body } from "./body.js";

const POINTS = "for (var n = first; n < end; n += WORKGROUP_SIZE)";

/** A thread's coordinates, as variables of WGSL. */
interface Cursor {
  /** Gives a function that moves them on by so many elements. */
  readonly stepping: (count: number) => () => void;
}

function cursorAt(body: Body, loops: readonly Loop[], first: string): Cursor {
  // WGSL refuses a division by a constant 0, even in code that no thread reaches.
  const shape = shapeOf(loops).map((size) => (size === ZERO ? ONE : size));
  const sizes = shape.map((size, depth) => (depth > 0 ? body.integer(size) : ""));
  const names = loops.map(() => "");
  let rest = first;
  for (let depth = loops.length - 1; depth >= 0; depth--) {
    const outer = depth > 0 ? body.name("outer", `i32(u32(${rest}) / u32(${sizes[depth]}))`) : "";
    const { variable } = loops[depth];
    names[depth] = body.declare("var", variable.label as string, outer ? `${rest} - ${outer} * ${sizes[depth]}` : rest);
    body.bind(variable, names[depth]);
    rest = outer;
  }
  const stepping = (count: number): (() => void) => {
    // A step of 1 needs no uniforms, since it carries by itself past an axis of size 1.
    const parts = count === 1 ? shape.map(() => ZERO).toSpliced(-1, 1, ONE) : unravel(constant(count), shape);
    const steps = parts.map((part) => (part === ZERO ? [] : [body.integer(part)]));
    return () => {
      let carry: string[] = [];
      for (let depth = loops.length - 1; depth >= 0; depth--) {
        body.line(`${names[depth]} += ${[...steps[depth], ...carry].join(" + ") || "0"};`);
        if (depth === 0) break;
        const isPast = body.name("isPast", `${names[depth]} >= ${sizes[depth]}`);
        body.line(`${names[depth]} -= select(0, ${sizes[depth]}, ${isPast});`);
        carry = [`i32(${isPast})`];
      }
    };
  };
  return { stepping };
}

/** `write` adds the lines of point `n`. */
export function forPoints(body: Body, loops: readonly Loop[], write: () => void): void {
  const advance = cursorAt(body, loops, "first").stepping(WORKGROUP_SIZE);
  body.block(POINTS, () => {
    write();
    advance();
  });
}

/**
 * Here point `n` is a group of `count` elements, whose bits make a `word`. `cellOf` gives the code of an element's `bits`,
 * and `store` adds the lines that store the word.
 */
export function forGroups(
  body: Body,
  loops: readonly Loop[],
  { count, bits }: { readonly count: number; readonly bits: number },
  cellOf: () => string,
  store: () => void,
): void {
  const { stepping } = cursorAt(body, loops, body.name("element", `${count} * first`));
  const [total, toNext, toNextGroup] = [
    body.integer(totalOf(loops)),
    stepping(1),
    stepping(count * (WORKGROUP_SIZE - 1)),
  ];
  body.block(POINTS, () => {
    body.line("var word = 0u;");
    body.line(`let used = u32(min(${count}, ${total} - ${count} * n)) * ${bits};`);
    body.block(`for (var shift = 0u; shift < used; shift += ${bits})`, () => {
      body.line(`word |= (${cellOf()}) << shift;`);
      toNext();
    });
    store();
    toNextGroup();
  });
}

/** A scalar that the size of a reduction does not pass. */
function boundOf(size: Term): Term {
  if (isScalar(size)) return size;
  return (isApplied(size, "min") && size.args.find(isScalar)) || constant(size.max);
}

/** How many rounds of loops `count` elements take, whose terms are `roots`. Nothing if they have no loop. */
export function roundsOf(roots: readonly Term[], count: number = 1): Term | undefined {
  const reductions = outermost(roots, ({ kind }) => kind === "reduce") as Reduction[];
  const own = operationRoundsOf(roots);
  if (reductions.length + own === 0) return undefined;
  const inner = reductions.map(({ args, steps }) => times(boundOf(args[0]), constant(1 + operationRoundsOf(steps))));
  return times(inner.reduce(plus, constant(Math.max(own, 1))), constant(count));
}
