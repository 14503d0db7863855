/** JSON's nested arrays, read straight into storage: no row is ever built. A fault is reported with its subscript. */
import { allocate } from "../../../runtime/array/allocate.js";
import type { DType } from "../../../runtime/array/dtypes.js";
import { isComplex, isReal, writeElement } from "../../../runtime/array/elements.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { fromJsonItem } from "../../../runtime/array/json.js";
import { checkRank, sizeOf, type View } from "../../../runtime/array/layout.js";
import { Strided } from "../../../runtime/array/strided.js";
import { Numbers, type Scalar } from "../numbers.js";
import { JsonParser } from "./parse.js";

function placeOf(path: readonly number[]): string {
  return path.length ? path.map((index) => `[${index}]`).join("") : "the value";
}

function describeRow(length: number | undefined): string {
  return length === undefined ? "a scalar" : `a row of ${length}`;
}

/**
 * Passes nested arrays, and gives their shape. Each row has to be as long as the first one at its depth. `readLeaf` has
 * to pass the next value, whose subscript is then in `path`.
 */
function walk(parser: JsonParser, path: number[], readLeaf: () => void): number[] {
  const { scanner } = parser;
  const shape: number[] = [];
  // Known from the first leaf or empty row on.
  let rank: number | undefined;
  const ragged = (length: number | undefined): IndexingError => {
    const first = `${placeOf(path.map(() => 0))} is ${describeRow(shape[path.length])}`;
    return new IndexingError("value", `the JSON is ragged: ${placeOf(path)} is ${describeRow(length)}, but ${first}`);
  };
  const readItem = (): void => {
    if (rank !== undefined && path.length > rank) parser.value(0);
    else readNext();
    path[path.length - 1]++;
  };
  const readNext = (): void => {
    const depth = path.length;
    if (!scanner.accept("[")) {
      if (depth === (rank ??= depth)) return readLeaf();
      parser.value(0);
      throw ragged(undefined);
    }
    path.push(0);
    scanner.list("]", readItem);
    const length = path.pop()!;
    rank ??= depth + 1;
    if (depth >= rank || length !== (shape[depth] ??= length)) throw ragged(length);
  };
  readNext();
  checkRank(shape.length);
  return shape;
}

function toScalar(leaf: unknown, path: readonly number[]): Scalar {
  if (isReal(leaf) || isComplex(leaf)) return leaf;
  const summary = `${placeOf(path)} is ${describeValue(leaf)}, not a number or a boolean`;
  throw new IndexingError("value", summary, undefined, leaf === null ? "write NaN for a missing number" : undefined);
}

/** A leaf that should be a number. It has a parser of its own, since what it builds is not kept. */
function numericLeaf({ scanner }: JsonParser): unknown {
  return new JsonParser(scanner).value(1);
}

/** Passes nested arrays, and gives their shape alone. */
export function readShape(parser: JsonParser): number[] {
  return walk(parser, [], () => parser.value(0));
}

/** The nested arrays that come next, whose `shape` is known. */
export function readTyped(parser: JsonParser, dtype: DType, shape: readonly number[]): View {
  const data = allocate(dtype, sizeOf(shape));
  const path: number[] = [];
  let next = 0;
  walk(parser, path, () => {
    const item = dtype === "object" ? parser.value() : toScalar(fromJsonItem(numericLeaf(parser), dtype), path);
    writeElement(data, dtype, next++, item);
  });
  return new Strided(data, dtype, shape);
}

/** The nested arrays that come next, with the dtype that their values call for. */
export function readInferred(parser: JsonParser): View {
  const path: number[] = [];
  const numbers = new Numbers(() => placeOf(path));
  return numbers.toArray(walk(parser, path, () => numbers.add(toScalar(numericLeaf(parser), path))));
}
