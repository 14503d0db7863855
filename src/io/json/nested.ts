/** JSON's nested arrays as an array. A fault is reported with its place, as a subscript. */
import { isComplex } from "../../../runtime/elements.js";
import { DTYPES, type DType } from "../../../runtime/dtypes.js";
import { describeValue, IndexingError } from "../../../runtime/errors.js";
import type { View } from "../../../runtime/layout.js";
import { fromNested } from "../../../runtime/nested.js";
import type { Json } from "./parse.js";

/** `path` is only lent. */
type Visit = (leaf: Json, path: readonly number[]) => void;

function placeOf(path: readonly number[]): string {
  return path.length ? path.map((index) => `[${index}]`).join("") : "the value";
}

function describeRow(length: number | undefined): string {
  return length === undefined ? "a scalar" : `a row of ${length}`;
}

/** Each row has to be as long as the first one at its depth. */
function forEachLeaf(values: Json, visit: Visit): void {
  const shape: number[] = [];
  for (let row = values; Array.isArray(row); row = row[0]) shape.push(row.length);
  const path: number[] = [];
  const walk = (value: Json): void => {
    const [found, wanted] = [Array.isArray(value) ? value.length : undefined, shape[path.length]];
    if (found !== wanted) {
      const first = `${placeOf(path.map(() => 0))} is ${describeRow(wanted)}`;
      throw new IndexingError("value", `the JSON is ragged: ${placeOf(path)} is ${describeRow(found)}, but ${first}`);
    }
    if (!Array.isArray(value)) return visit(value, path);
    const axis = path.push(0) - 1;
    for (; path[axis] < value.length; path[axis]++) walk(value[path[axis]]);
    path.pop();
  };
  walk(values);
}

function checkNumber(leaf: Json, path: readonly number[]): void {
  if (typeof leaf === "number" || typeof leaf === "bigint" || typeof leaf === "boolean" || isComplex(leaf)) return;
  const fix = leaf === null ? "write NaN for a missing number" : undefined;
  throw new IndexingError(
    "value",
    `${placeOf(path)} is ${describeValue(leaf)}, not a number or a boolean`,
    undefined,
    fix,
  );
}

function checkExact(leaf: Json, path: readonly number[]): void {
  if (typeof leaf !== "bigint" || BigInt(Number(leaf)) === leaf) return;
  throw new IndexingError(
    "value",
    `the integer ${leaf} at ${placeOf(path)} would be rounded, as no integer dtype holds all the values`,
  );
}

export function typedArrayOf(values: Json, dtype: DType): View {
  forEachLeaf(values, dtype === "object" ? (): void => undefined : checkNumber);
  return fromNested(values, dtype);
}

/** As in a binding, whole numbers are integers. Where no integer dtype holds them all they are floats, if exact. */
export function inferredArrayOf(values: Json[]): View {
  let least: number | bigint = 0;
  let most: number | bigint = 0;
  let hasComplex = false;
  let hasBigint = false;
  forEachLeaf(values, (leaf, path) => {
    checkNumber(leaf, path);
    hasComplex ||= typeof leaf === "object";
    hasBigint ||= typeof leaf === "bigint";
    if (typeof leaf !== "number" && typeof leaf !== "bigint") return;
    if (leaf < least) least = leaf;
    if (leaf > most) most = leaf;
  });
  const fitsIntegers = least >= -(2 ** 63) && most < (least < 0 ? 2 ** 63 : 2 ** 64);
  const view = fromNested(values, fitsIntegers || hasComplex ? undefined : "float64", true);
  if (hasBigint && ["float", "complex"].includes(DTYPES[view.dtype].kind)) forEachLeaf(values, checkExact);
  return view;
}
