/** A kernel or a check as a routine: its loops, of which the innermost take a block of points at a time. */
import { TRUE } from "../../ir/build.js";
import type { Check, Kernel, Loop } from "../../ir/program.js";
import type { Term, Variable } from "../../ir/term.js";
import { bodyOf } from "../../ir/walk.js";
import { anyTrue, loadBits, WORD_BITS } from "./bits.js";
import { blockLengthsOf, isPlanar, rowOf, squareOf } from "./blocks.js";
import { chooseLanes, reductionsIn } from "./choice.js";
import { add, int, op, Writer, type Code, type Routine } from "./code.js";
import { reductionValue } from "./reductions.js";
import { blockOf, Scope } from "./scope.js";
import { isCompaction, writeCompaction, writeRowCopy, writeStore } from "./stores.js";
import { countOf, exactValue, hoist } from "./terms.js";
import { splatOf } from "./vectors.js";

/** A nest over the scratch memory. Its positions count elements from address 0, and its arguments' slots are addresses. */
export interface TileNest {
  readonly nest: Kernel | Check;
  /** If the filter is a mask's bit: the last loop over the mask, and the variable that counts its true elements. */
  readonly walk?: { readonly last: Variable; readonly count: Variable };
  /** If its reduction may run in pieces: the addresses of the two parameters for that. */
  readonly pieces?: { readonly totals: number; readonly isResumed: number };
}

/** What the loops of one routine share. */
interface Work {
  readonly nest: Kernel | Check;
  /** The terms that may be computed before a loop. */
  readonly roots: readonly Term[];
  /** Whether the innermost loops get the lanes, and not a reduction. */
  readonly isAcross: boolean;
  /** The loop that goes from one true element of the mask to the next, and the count of those. */
  readonly hops?: { readonly last: Variable; readonly variable: Variable; readonly count: Code };
  readonly writeBody: (scope: Scope) => void;
}

/** The body for a block of points, of which each loop has so many from its count on. */
function writeBlock(
  { writeBody }: Work,
  scope: Scope,
  loops: readonly Loop[],
  counts: readonly Code[],
  sizes: readonly number[],
): void {
  const [inner, variables] = [scope.inner(), loops.map(({ variable }) => variable)];
  variables.forEach((variable, k) => inner.setCount(variable, counts[k] ?? int(0)));
  writeBody(inner.spread(blockOf(variables, sizes)));
}

/** Takes `side` steps of the outer of two loops at once: squares, and then single columns. */
function writeSquares(work: Work, scope: Scope, loops: readonly Loop[], row: Code, side: number): void {
  const [{ writer }, [, { variable, size }]] = [scope, loops];
  const column = writer.declare(int(0), "i32", variable.label);
  for (const steps of [side, 1])
    writer.count(column, countOf(scope, size), steps, () =>
      writeBlock(work, scope, loops, [row, column], [side, steps]),
    );
}

/** Loads the mask word by word, and runs the inner loops for each bit that is set. */
function writeHops(work: Work, scope: Scope, inner: readonly Loop[], first: Code, size: Code): void {
  const [{ writer }, { last, variable, count }] = [scope, work.hops as NonNullable<Work["hops"]>];
  const start = scope.inner();
  start.setCount(last, first);
  writer.repeat(op("i32.lt_s", first, size), () => {
    const left = writer.keep(op("i32.sub", size, first), "i32", "left");
    const length = op("select", left, int(WORD_BITS), op("i32.lt_s", left, int(WORD_BITS)));
    const word = loadBits(writer, countOf(start, work.nest.filter.args[0]));
    const bits = writer.declare(op("i32.and", word, add(op("i32.shl", int(1), length), -1)), "i32", "bits");
    writer.repeat(bits, () => {
      const own = scope.inner();
      own.setCount(last, writer.keep(add(first, op("i32.ctz", bits)), "i32", "j"));
      own.setCount(variable, count);
      writeLoops(work, own, inner);
      writer.set(count, add(count, 1));
      writer.set(bits, op("i32.and", bits, add(bits, -1)));
    });
    writer.set(first, add(first, WORD_BITS));
  });
}

function writeLoops(work: Work, scope: Scope, loops: readonly Loop[]): void {
  if (loops.length === 0) return work.writeBody(scope);
  const [{ writer }, { nest, hops }, [loop, ...inner]] = [scope, work, loops];
  hoist(scope, work.roots);
  const counter = writer.declare(int(0), "i32", loop.variable.label);
  const size = writer.keep(countOf(scope, loop.size), "i32", "size");
  if (loop.variable === hops?.last) return writeHops(work, scope, inner, counter, size);

  if (nest.kind === "kernel" && inner.length === 0 && loop.size.kind !== "constant")
    writeRowCopy(scope, hops ? { ...nest, filter: TRUE } : nest, loop.variable, counter, size);
  const row = work.isAcross && inner.every(({ variable }) => variable !== hops?.last) && rowOf(inner);
  if (row) {
    const sizes = inner.map((own) => own.size.min);
    const planes = row > 1 && isPlanar(nest, loops);
    for (const steps of blockLengthsOf(nest, loop, row))
      writer.count(counter, size, steps, () =>
        planes && steps >= 4
          ? writeBlock(work, scope, [...inner, loop], [...inner.map(() => int(0)), counter], [...sizes, steps])
          : writeBlock(work, scope, loops, [counter], [steps, ...sizes]),
      );
    return;
  }
  const side = squareOf(nest, loops);
  if (side) writer.count(counter, size, side, () => writeSquares(work, scope, loops, counter, side));
  writer.count(counter, size, 1, () => {
    const own = scope.inner();
    own.setCount(loop.variable, counter);
    writeLoops(work, own, inner);
  });
}

type Body = Pick<Work, "hops" | "writeBody"> & { readonly result: Code };

function checkBody(writer: Writer, { filter }: Check): Body {
  const failed = writer.declare(splatOf(writer, "int8", 0), "v128", "failed");
  return {
    writeBody: (scope) => writer.set(failed, op("v128.or", failed, anyTrue(scope, exactValue(scope, filter)))),
    result: op("v128.any_true", failed),
  };
}

/** A mask in the innermost loop is taken a block at a time, unless a point needs to know how many came before it. */
function kernelBody(writer: Writer, kernel: Kernel, walk: TileNest["walk"]): Body {
  const count = writer.declare(int(0), "i32", "count");
  const isInnermost = !!walk && kernel.loops.at(-1)?.variable === walk.last;
  if (isInnermost && isCompaction(kernel, walk.count))
    return { writeBody: (scope) => writeCompaction(scope, kernel, count), result: count };
  const needsHops = walk && (!isInnermost || bodyOf(kernel).some(({ variables }) => variables.includes(walk.count)));
  return {
    hops: needsHops ? { last: walk.last, variable: walk.count, count } : undefined,
    writeBody: (scope) => writeStore(scope, kernel, needsHops ? TRUE : kernel.filter),
    result: count,
  };
}

export function routineOf({ nest, walk, pieces }: TileNest): Routine {
  const [writer, { loops, filter }] = [new Writer(), nest];
  const roots = bodyOf(nest).filter((term) => !walk || term !== filter);
  const innermost = loops.findLast(({ size }) => size.kind !== "constant") ?? loops.at(-1);
  const { isAcross, along } = chooseLanes(innermost?.variable, roots);
  const resumed = pieces && {
    counter: reductionsIn(roots)[0].counter,
    address: writer.declare(writer.parameter("i32.load", pieces.totals), "i32", "totals"),
    isResumed: writer.parameter("i32.load", pieces.isResumed),
  };
  const { result, ...body } = nest.kind === "check" ? checkBody(writer, nest) : kernelBody(writer, nest, walk);
  writeLoops({ nest, roots, isAcross, ...body }, new Scope({ writer, along, resumed, reduce: reductionValue }), loops);
  return writer.finish(result);
}
