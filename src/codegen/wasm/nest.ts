/** A kernel or a check as a routine: its loops, of which the innermost take a block of points at a time, and its store. */
import { affineOf } from "../../ir/affine.js";
import { load, ONE, TRUE } from "../../ir/build.js";
import type { Check, Kernel, Loop } from "../../ir/program.js";
import type { Load, Term, Variable } from "../../ir/term.js";
import { bodyOf, loadsUnder, termsUnder } from "../../ir/walk.js";
import { anyTrue, compact, loadBits, storeMask, WORD_BITS } from "./bits.js";
import { chooseLanes, reductionsIn } from "./choice.js";
import { add, int, op, scale, Writer, type Code, type Routine } from "./code.js";
import { bytesOf, VECTOR_BYTES, type Value } from "./lanes.js";
import { storeLanes, type Spot } from "./memory.js";
import { reductionValue } from "./reductions.js";
import { blockOf, Scope } from "./scope.js";
import { cellLane, countOf, exactValue, hoist, loadAt, maskIn, spotsOf, takeOver, valueIn } from "./terms.js";
import { splatOf } from "./vectors.js";

/** A nest over the scratch memory. Its positions count elements from address 0, and its arguments' slots are addresses. */
export interface TileNest {
  readonly nest: Kernel | Check;
  /** If the filter is a mask's bit: the last loop over the mask, and the variable that counts its true elements. */
  readonly walk?: { readonly last: Variable; readonly count: Variable };
  /** If its reduction may run in pieces: the addresses of the two parameters for that. */
  readonly pieces?: { readonly totals: number; readonly isResumed: number };
}

/** Inner loops of constant sizes join a block while it has no more points than this for each step of the outer one. */
const MAX_ROW = 16;

/** A square has a copy of the body for each of its rows. */
const MAX_SQUARE_TERMS = 128;

function cellsOf(nest: Kernel | Check): Load[] {
  return [...loadsUnder(bodyOf(nest)), ...(nest.kind === "kernel" ? [nest.place] : [])];
}

/** About how many operations a point takes. */
function lengthOf(nest: Kernel | Check): number {
  return termsUnder(bodyOf(nest)).filter(({ type, variables }) => type !== "size" && variables.length > 0).length;
}

function partsOf({ place, value }: Kernel): Load[] {
  return value.map((_, lane) => load(place, lane));
}

/** Stores the value at the spots of the place's parts. Where a filter is false, a lane gets what it held. */
function storeAt(scope: Scope, kernel: Kernel, spots: readonly (readonly Spot[])[], filter: Term): void {
  const [places, lane] = [partsOf(kernel), cellLane(kernel.place)];
  kernel.old.forEach((old, k) => scope.bind(old, loadAt(scope, places[k], spots[k])));
  const values = kernel.value.map((part, k): Value => {
    const { parts } = valueIn(scope, part, lane);
    if (filter === TRUE) return { lane, parts };
    const held = loadAt(scope, { ...places[k], cell: lane }, spots[k]).parts;
    const isChosen = maskIn(scope, filter, bytesOf(lane)).parts;
    return { lane, parts: parts.map((own, n) => scope.writer.keep(op("v128.bitselect", own, held[n], isChosen[n]))) };
  });
  storeLanes(scope.writer, values, spots[0]);
}

function writeStore(scope: Scope, kernel: Kernel, filter: Term): void {
  const { place, value, old } = kernel;
  if (place.cell === "bit") return storeMask(scope, countOf(scope, place.args[0]), exactValue(scope, value[0]));
  const first = spotsOf(scope, place);
  const spots = value.map((_, k) =>
    first.map(({ base, offset }) => ({ base, offset: offset + k * bytesOf(cellLane(place)) })),
  );
  const { strides, lookups } = affineOf(place.args[0]);
  const mayRepeat =
    lookups.some(({ index }) => scope.isVarying(index)) || scope.block.variables.some((own) => !strides.has(own));
  // A lane that is filtered out stores what it loaded, so it too must see what the lanes before it have stored.
  const isInOrder = mayRepeat && (filter !== TRUE || old.length > 0);
  if (!isInOrder) return storeAt(scope.inner(), kernel, spots, filter);
  for (let point = 0; point < scope.points; point++) {
    const own = scope.single.inner();
    takeOver(own, scope, point, [filter, ...value], old);
    storeAt(
      own,
      kernel,
      spots.map((all) => [all[point]]),
      filter,
    );
  }
}

/** Whether the kernel only stores values one after another, for the true elements of its mask. */
function isCompaction({ place, value, old }: Kernel, count: Variable): boolean {
  const { strides, lookups } = affineOf(place.args[0]);
  const isInTurn =
    lookups.length === 0 &&
    strides.size === 1 &&
    strides.get(count)?.kind === "constant" &&
    strides.get(count)?.min === 1;
  return isInTurn && old.length === 0 && value.length === 1 && !value[0].variables.includes(count);
}

/** How many steps of a loop make a block, when each has `row` points: whole vectors of them, and fewer of a long body. */
function stepsPerBlock(nest: Kernel | Check, variable: Variable, row: number): number {
  const [length, cells] = [lengthOf(nest), cellsOf(nest)];
  const narrowest = Math.min(8, ...cells.map((own) => (own.cell === "bit" ? 1 : bytesOf(cellLane(own)))));
  // Lanes that are loaded or stored one by one gain nothing from longer blocks.
  const isScattered = cells.every(({ args }) => affineOf(args[0]).strides.get(variable)?.kind !== "constant");
  const least = length > 100 || isScattered ? 4 : length > 60 ? 8 : 16;
  let steps = 1;
  while (steps * row < least || (length <= 100 && (steps * row * narrowest) % VECTOR_BYTES !== 0)) steps *= 2;
  return steps;
}

/** If the last two loops go across a load: the side of the squares in which it is transposed. */
function squareOf(nest: Kernel | Check, [outer, inner, more]: readonly Loop[]): number | undefined {
  if (!inner || more || inner.size.kind === "constant") return undefined;
  const [terms, cells] = [termsUnder(bodyOf(nest)), cellsOf(nest)];
  const isAcross = ({ args }: Load): boolean => {
    const { strides } = affineOf(args[0]);
    return strides.get(outer.variable) === ONE && strides.get(inner.variable)?.kind === "argument";
  };
  const side = Math.max(4, ...cells.filter(isAcross).map((cell) => VECTOR_BYTES / bytesOf(cellLane(cell))));
  const isPlain = cells.every(({ cell }) => cell !== "bit") && terms.every(({ kind }) => kind !== "reduce");
  // Squares change the order of the points, which matters if two may store to one place.
  const isApart =
    nest.kind === "check" ||
    affineOf(nest.place.args[0]).lookups.length === 0 ||
    [outer, inner].some(({ variable }) => affineOf(nest.place.args[0]).strides.get(variable)?.kind === "constant");
  return isPlain && isApart && cells.some(isAcross) && side * lengthOf(nest) <= MAX_SQUARE_TERMS ? side : undefined;
}

export function routineOf({ nest, walk, pieces }: TileNest): Routine {
  const [writer, { loops, filter }] = [new Writer(), nest];
  const body = nest.kind === "check" ? [filter] : bodyOf(nest);
  const isCounted = !!walk && body.some(({ variables }) => variables.includes(walk.count));
  const isLastWalked = !!walk && loops.at(-1)?.variable === walk.last;
  const compacts = isLastWalked && isCounted && nest.kind === "kernel" && isCompaction(nest, walk.count);
  /** The loop that goes from one true element of the mask to the next, unless the mask can be taken a block at a time. */
  const hopping = isLastWalked && (compacts || !isCounted) ? undefined : walk?.last;
  const innermost = loops.findLast(({ size }) => size.kind !== "constant") ?? loops.at(-1);
  const { isAcross, along } = chooseLanes(innermost?.variable, body);
  const resumed = pieces && {
    counter: reductionsIn(body)[0].counter,
    address: writer.declare(writer.parameter("i32.load", pieces.totals), "i32", "totals"),
    isResumed: writer.parameter("i32.load", pieces.isResumed),
  };
  const count = writer.declare(int(0), "i32", "count");
  const failed = nest.kind === "check" ? writer.declare(splatOf(writer, "int8", 0), "v128", "failed") : undefined;

  const writeBody = (scope: Scope): void => {
    if (nest.kind === "check")
      return writer.set(failed as Code, op("v128.or", failed as Code, anyTrue(scope, exactValue(scope, filter))));
    if (!compacts) return writeStore(scope, nest, hopping ? TRUE : filter);
    const [lane, start] = [cellLane(nest.place), affineOf(nest.place.args[0]).offset];
    const address = scale(countOf(scope, start), bytesOf(lane));
    compact(scope, countOf(scope, filter.args[0]), valueIn(scope, nest.value[0], lane), address, count);
  };

  /** Whole blocks of a loop and the small loops inside it, then smaller ones for what is left. */
  const writeBlocks = (scope: Scope, [loop, ...small]: readonly Loop[], counter: Code, size: Code): void => {
    const [variables, sizes] = [[loop, ...small].map(({ variable }) => variable), small.map((own) => own.size.min)];
    const most = stepsPerBlock(
      nest,
      loop.variable,
      sizes.reduce((row, own) => row * own, 1),
    );
    const lengths =
      loop.size.kind === "constant" && most >= loop.size.min ? [loop.size.min] : [most, most > 4 ? most >> 2 : 1, 1];
    for (const steps of new Set(lengths.filter((length) => length > 0 && length <= loop.size.max))) {
      writer.count(counter, size, steps, () => {
        const inner = scope.inner();
        variables.forEach((variable, k) => inner.setCount(variable, k ? int(0) : counter));
        writeBody(inner.spread(blockOf(variables, [steps, ...sizes])));
      });
    }
  };

  /** So many steps of the outer loop at once: squares, and then single columns. */
  const writeSquares = (scope: Scope, [outer, { variable, size }]: readonly Loop[], row: Code, side: number): void => {
    const counter = writer.declare(int(0), "i32", variable.label);
    for (const steps of [side, 1]) {
      writer.count(counter, countOf(scope, size), steps, () => {
        const inner = scope.inner();
        inner.setCount(outer.variable, row);
        inner.setCount(variable, counter);
        writeBody(inner.spread(blockOf([outer.variable, variable], [side, steps])));
      });
    }
  };

  const writeHops = (scope: Scope, [{ variable }, ...rest]: readonly Loop[], first: Code, size: Code): void => {
    const start = scope.inner();
    start.setCount(variable, first);
    writer.repeat(op("i32.lt_s", first, size), () => {
      const left = writer.keep(op("i32.sub", size, first), "i32", "left");
      const length = op("select", left, int(WORD_BITS), op("i32.lt_s", left, int(WORD_BITS)));
      const word = loadBits(writer, countOf(start, filter.args[0]));
      const bits = writer.declare(op("i32.and", word, add(op("i32.shl", int(1), length), -1)), "i32", "bits");
      writer.repeat(bits, () => {
        const inner = scope.inner();
        inner.setCount(variable, writer.keep(add(first, op("i32.ctz", bits)), "i32", "j"));
        if (walk) inner.setCount(walk.count, count);
        writeLoops(inner, rest);
        writer.set(count, add(count, 1));
        writer.set(bits, op("i32.and", bits, add(bits, -1)));
      });
      writer.set(first, add(first, WORD_BITS));
    });
  };

  const writeLoops = (scope: Scope, own: readonly Loop[]): void => {
    if (own.length === 0) return writeBody(scope);
    const [loop, ...rest] = own;
    hoist(
      scope,
      body.filter((term) => term !== filter || !walk),
    );
    const counter = writer.declare(int(0), "i32", loop.variable.label);
    const size = writer.keep(countOf(scope, loop.size), "i32", "size");
    if (loop.variable === hopping) return writeHops(scope, own, counter, size);
    const row = rest.reduce((points, inner) => points * (inner.variable === hopping ? Infinity : inner.size.max), 1);
    if (isAcross && row <= MAX_ROW && rest.every((inner) => inner.size.kind === "constant"))
      return writeBlocks(scope, own, counter, size);
    const side = squareOf(nest, own);
    if (side) writer.count(counter, size, side, () => writeSquares(scope, own, counter, side));
    writer.count(counter, size, 1, () => {
      const inner = scope.inner();
      inner.setCount(loop.variable, counter);
      writeLoops(inner, rest);
    });
  };

  writeLoops(new Scope({ writer, along, resumed, reduce: reductionValue }), loops);
  return writer.finish(failed ? op("v128.any_true", failed) : count);
}
