/** Decides how many points the innermost loops take at once. */
import { affineOf } from "../../ir/affine.js";
import { ONE, TRUE } from "../../ir/build.js";
import type { Check, Kernel, Loop } from "../../ir/program.js";
import type { Load, Term } from "../../ir/term.js";
import { bodyOf, loadsUnder, termsUnder } from "../../ir/walk.js";
import { bytesOf, VECTOR_BYTES } from "./lanes.js";
import { cellLane } from "./terms.js";

type Nest = Kernel | Check;

/** Inner loops of constant sizes join a block while they have no more points than this. */
const MAX_ROW = 16;

/** A body with more operations than these gets half as many points, and a quarter. */
const [LONG_BODY, VERY_LONG_BODY] = [60, 100];

/** A body that loads more bytes than this for each point gets fewer points too, or its values would not fit the registers. */
const MANY_BYTES = 16;

/** A square has a copy of the body for each of its rows. */
const MAX_SQUARE_OPERATIONS = 128;

function cellsOf(nest: Nest): Load[] {
  return [...loadsUnder(bodyOf(nest)), ...(nest.kind === "kernel" ? [nest.place] : [])];
}

/** About how many operations a point takes. */
function operationsOf(nest: Nest): number {
  return termsUnder(bodyOf(nest)).filter(({ type, variables }) => type !== "size" && variables.length > 0).length;
}

function strideOf({ args }: Load, { variable }: Loop): Term | undefined {
  return affineOf(args[0]).strides.get(variable);
}

function bytesOfCell(cell: Load): number {
  return cell.cell === "bit" ? 1 : bytesOf(cellLane(cell));
}

/** About how many bytes a step of a loop brings into registers, with those that a small stride skips. */
function bytesLoadedBy(nest: Nest, loop: Loop): number {
  return loadsUnder(bodyOf(nest)).reduce((sum, cell) => {
    const stride = strideOf(cell, loop);
    return sum + bytesOfCell(cell) * (stride?.kind === "constant" ? Math.min(4, Math.abs(stride.min)) : 0);
  }, 0);
}

/**
 * Whether a block of short rows should take its points column by column. So it should if more of its bytes lie in planes
 * than are interleaved, as when an image's planes become its pixels: the fewer bytes are then the ones to be shuffled.
 */
export function isPlanar(nest: Nest, [loop, ...inner]: readonly Loop[]): boolean {
  const cells = cellsOf(nest).filter((cell) => inner.some((own) => strideOf(cell, own)));
  const bytesWhere = (isWanted: (stride: number) => boolean): number =>
    cells.reduce((sum, cell) => {
      const stride = strideOf(cell, loop);
      return sum + (stride?.kind === "constant" && isWanted(Math.abs(stride.min)) ? bytesOfCell(cell) : 0);
    }, 0);
  // Bits and stores that may repeat go by the order of the points.
  const isFree = nest.kind === "kernel" && nest.visits !== "repeats" && nest.filter === TRUE;
  const hasBits = cellsOf(nest).some(({ cell }) => cell === "bit");
  return isFree && !hasBits && bytesWhere((stride) => stride === 1) >= bytesWhere((stride) => stride > 1);
}

/** The points of these loops, if a block can take them whole. */
export function rowOf(loops: readonly Loop[]): number | undefined {
  const points = loops.reduce((total, { size }) => total * (size.kind === "constant" ? size.min : Infinity), 1);
  return points <= MAX_ROW ? points : undefined;
}

/** How many steps of a loop its blocks take, where each has `row` points: first whole vectors, and then less for the rest. */
export function blockLengthsOf(nest: Nest, loop: Loop, row: number): number[] {
  const [operations, cells, { size }] = [operationsOf(nest), cellsOf(nest), loop];
  const narrowest = Math.min(8, ...cells.map(bytesOfCell));
  // Lanes that are loaded and stored one by one gain nothing from longer blocks.
  const isScattered = cells.every((cell) => strideOf(cell, loop)?.kind !== "constant");
  const isLong = operations > LONG_BODY || bytesLoadedBy(nest, loop) > MANY_BYTES * row;
  const least = operations > VERY_LONG_BODY || isScattered ? 4 : isLong ? 8 : 16;
  const fillsVectors = (points: number): boolean =>
    operations > VERY_LONG_BODY || (points * narrowest) % VECTOR_BYTES === 0;
  let steps = 1;
  while (steps * row < least || !fillsVectors(steps * row)) steps *= 2;
  if (size.kind === "constant" && steps >= size.min) return [size.min];
  return [...new Set([steps, steps > 4 ? steps / 4 : 1, 1])];
}

/** If there are two loops, and a load lies along the outer one: the side of the squares in which it is transposed. */
export function squareOf(nest: Nest, loops: readonly Loop[]): number | undefined {
  const [outer, inner] = loops;
  if (loops.length !== 2 || inner.size.kind === "constant") return undefined;
  const cells = cellsOf(nest);
  const across = cells.filter((cell) => strideOf(cell, outer) === ONE && strideOf(cell, inner)?.kind === "argument");
  const isPlain =
    cells.every(({ cell }) => cell !== "bit") && termsUnder(bodyOf(nest)).every(({ kind }) => kind !== "reduce");
  // Squares change the order of the points, which matters if both loops may store to one place.
  const isApart = nest.kind === "check" || loops.some((loop) => strideOf(nest.place, loop)?.kind === "constant");
  if (across.length === 0 || !isPlain || !isApart) return undefined;
  const side = Math.max(4, ...across.map((cell) => VECTOR_BYTES / bytesOf(cellLane(cell))));
  return side * operationsOf(nest) <= MAX_SQUARE_OPERATIONS ? side : undefined;
}
