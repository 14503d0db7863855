/** Nested JavaScript arrays as an array with a shape and a dtype. */
import { allocate } from "./allocate.js";
import type { DType } from "./dtypes.js";
import { isComplex, writeElement } from "./elements.js";
import { describeValue, IndexingError } from "../errors/error.js";
import { checkRank, formatShape, sizeOf } from "./layout.js";
import { Strided } from "./strided.js";

/** Rows can be shared, so a small input may stand for more elements than any host holds. */
const MAX_ELEMENTS = 2 ** 32;

/** An array or a TypedArray, and undefined for anything else. */
export function asRow(value: unknown): ArrayLike<unknown> | undefined {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value) ? (value as unknown[]) : undefined;
}

function unwrap(value: unknown): unknown {
  return value instanceof Strided ? value.toArray() : value;
}

function shapeOf(values: unknown): number[] {
  const shape: number[] = [];
  for (let row = asRow(values); row; row = asRow(unwrap(row[0]))) checkRank(shape.push(row.length));
  if (sizeOf(shape.filter(Boolean)) <= MAX_ELEMENTS) return shape;
  throw new IndexingError("limit", `nested arrays of shape ${formatShape(shape)} are too large`);
}

function forEachLeaf(
  values: unknown,
  shape: readonly number[],
  visit: (leaf: unknown) => void,
  axis: number = 0,
): void {
  const row = asRow(values);
  if (row?.length !== shape[axis]) {
    const [found, wanted] = [row?.length, shape[axis]].map((n) => (n === undefined ? "a scalar" : `a row of ${n}`));
    throw new IndexingError(
      "value",
      `the nested arrays are ragged: at depth ${axis} there is ${found} beside ${wanted}`,
    );
  }
  if (!row) visit(values);
  else for (let i = 0; i < row.length; i++) forEachLeaf(unwrap(row[i]), shape, visit, axis + 1);
}

/** Each holds the values of those before it, but for a negative integer in uint64. */
const LADDER = ["bool", "int32", "int64", "uint64", "float64", "complex128", "object"] as const;

function rungOf(leaf: unknown, wholeAsIntegers: boolean): number {
  if (typeof leaf === "boolean") return 0;
  if (typeof leaf === "number" && !(wholeAsIntegers && Number.isInteger(leaf))) return 4;
  if (typeof leaf === "number" || typeof leaf === "bigint") {
    if (wholeAsIntegers && leaf >= -(2 ** 31) && leaf < 2 ** 31) return 1;
    return leaf < 2 ** 63 ? 2 : 3;
  }
  if (isComplex(leaf)) return 5;
  if (typeof leaf === "string" && !wholeAsIntegers) return 6;
  const note = wholeAsIntegers ? "" : 'pass { dtype: "object" } to keep any value';
  throw new IndexingError("value", `an array holds numbers or booleans, not ${describeValue(leaf)}`, undefined, note);
}

function inferDType(values: unknown, shape: readonly number[], wholeAsIntegers: boolean): DType {
  let highest = -1;
  forEachLeaf(values, shape, (leaf) => {
    // Whole numbers that no integer dtype holds are floats after all.
    const isHuge = typeof leaf === "number" && (leaf >= 2 ** 64 || leaf < -(2 ** 63));
    highest = Math.max(highest, isHuge ? 4 : rungOf(leaf, wholeAsIntegers));
  });
  return LADDER[highest] ?? (wholeAsIntegers ? "int32" : "float64");
}

/** `check` sees each leaf before it is stored. Apart from `fromNested`, so that a compiled module carries no inference. */
export function nestedAs(values: unknown, dtype: DType, check?: (leaf: unknown) => void): Strided {
  const shape = shapeOf(values);
  const data = allocate(dtype, sizeOf(shape));
  const isFloat = dtype === "float64" || dtype === "float32";
  const isInt32 = dtype === "int32";
  let next = 0;
  forEachLeaf(values, shape, (leaf) => {
    check?.(leaf);
    if (typeof leaf === "number" && (isFloat || (isInt32 && (leaf | 0) === leaf)))
      (data as Float64Array)[next++] = leaf;
    else writeElement(data, dtype, next++, leaf);
  });
  return new Strided(data, dtype, shape);
}

/** Without a dtype, numbers are float64, or integers if `wholeAsIntegers` and all are whole. */
export function fromNested(values: unknown, dtype?: DType, wholeAsIntegers: boolean = false): Strided {
  return nestedAs(values, dtype ?? inferDType(values, shapeOf(values), wholeAsIntegers));
}
