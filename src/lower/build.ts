/** Makes terms, and folds what is constant on the way. */
import { DTYPES, type DType } from "../../runtime/dtypes.js";
import { operation, type Operator, type Scalar, type ScalarType } from "../../runtime/evaluate/operations.js";
import { ANY, asDistance, DISTANCE, FLAG, rangeOf, rangeOfDType, SIZE, union } from "./ranges.js";
import type { Constant, LayoutField, Range, Slot, Term } from "./term.js";

const NONE: readonly never[] = [];

function joinAxes(axes: readonly number[], { axes: more }: Term): readonly number[] {
  if (axes.length === 0) return more;
  const added = more.length === 0 ? more : more.filter((axis) => !axes.includes(axis));
  return added.length === 0 ? axes : axes.concat(added).sort((a, b) => a - b);
}

/** The type of the terms that hold a dtype's elements, or their parts if they are complex. */
export function scalarType(dtype: DType): ScalarType {
  const { kind, bytes } = DTYPES[dtype];
  if (kind === "complex") return bytes === 8 ? "float32" : "float64";
  return kind === "int" || kind === "uint" ? "int" : (dtype as ScalarType);
}

export function constant(value: Scalar, type: ScalarType = "size"): Term {
  return { kind: "constant", type, args: NONE, axes: NONE, min: Number(value), max: Number(value), value };
}

export const ZERO = /* @__PURE__ */ constant(0);
export const ONE = /* @__PURE__ */ constant(1);
export const FALSE = /* @__PURE__ */ constant(0, "bool");
export const TRUE = /* @__PURE__ */ constant(1, "bool");

export function isConstant(term: Term, value: number): boolean {
  return term.kind === "constant" && term.value === value;
}

/** One term for each axis, so that an array sees when it is asked for the same element again. */
const COORDINATES: Term[] = [];

/** The coordinates of a loop over `shape`. On an axis that is known to have size 1 there is only 0. */
export function coordinatesOf(shape: readonly Term[]): Term[] {
  const { min, max } = SIZE;
  return shape.map((size, axis) =>
    isConstant(size, 1)
      ? ZERO
      : (COORDINATES[axis] ??= { kind: "coordinate", type: "size", args: NONE, axes: [axis], min, max, axis }),
  );
}

export function argument(slot: Slot, type: ScalarType, { min, max }: Range): Term {
  return { kind: "argument", type, args: NONE, axes: NONE, min, max, slot };
}

export function layoutField(slot: Slot, rank: number, field: LayoutField["field"], axis: number): Term {
  const { min, max } = field === "strides" ? DISTANCE : SIZE;
  return { kind: "layout", type: "size", args: NONE, axes: NONE, min, max, slot, rank, field, axis };
}

export function load(slot: Slot, dtype: DType, position: Term, lane: 0 | 1 = 0): Term {
  const { min, max } = rangeOfDType(dtype);
  return { kind: "load", type: scalarType(dtype), args: [position], axes: position.axes, min, max, slot, dtype, lane };
}

export function list(items: readonly Term[], type: ScalarType): Term {
  const { min, max } = items.length > 0 ? union(items) : ZERO;
  return { kind: "list", type, args: items, axes: NONE, min, max };
}

export function entry(items: Term, at: Term): Term {
  if (at.kind === "constant" && at.min >= 0 && at.min < items.args.length) return items.args[at.min];
  return { kind: "entry", type: items.type, args: [items, at], axes: at.axes, min: items.min, max: items.max };
}

export function count(mask: number): Term {
  return { kind: "count", type: "size", args: NONE, axes: NONE, min: SIZE.min, max: SIZE.max, mask };
}

export function nonzero(mask: number, rank: number, axis: number, at: Term): Term {
  return { kind: "nonzero", type: "size", args: [at], axes: at.axes, min: SIZE.min, max: SIZE.max, mask, rank, axis };
}

/** The argument that leaves the other as it is, and the one that is the result whatever the other is. */
const IDENTITIES: Partial<Record<Operator, { readonly neutral: number; readonly absorbing: number }>> = {
  "+": { neutral: 0, absorbing: NaN },
  "*": { neutral: 1, absorbing: 0 },
  "&": { neutral: 1, absorbing: 0 },
  "|": { neutral: 0, absorbing: 1 },
};

/** An operation on integers or flags whose result is already at hand. */
function shortcut(operator: Operator, type: ScalarType, x: Term, y: Term, z: Term): Term | undefined {
  if (operator === "where") return x.kind === "constant" ? (x.value ? y : z) : y === z ? y : undefined;
  if (operator === "cast") return x.type === type || (x.type === "size" && type === "int") ? x : undefined;
  // On an array's elements it stays even where it does nothing, since it tells vector routines the axis's size.
  if (operator === "fromEnd" && x.min >= 0) return x.args[0]?.kind === "load" ? undefined : x;
  if (operator === "fromEnd") return x.max < 0 ? apply("+", type, y, x) : undefined;
  if (type !== "size" && type !== "bool") return undefined;
  const identity = IDENTITIES[operator];
  if (!identity) return undefined;
  const left = x.kind === "constant" ? x.value : undefined;
  const right = y.kind === "constant" ? y.value : undefined;
  if (left === identity.neutral || right === identity.absorbing) return y;
  return right === identity.neutral || left === identity.absorbing ? x : undefined;
}

function isKnown(term: Term): term is Constant {
  return term.kind === "constant";
}

export function apply(operator: Operator, type: ScalarType, ...args: Term[]): Term {
  const short = shortcut(operator, type, args[0], args[1], args[2]);
  if (short) return short;
  if (args.every(isKnown)) {
    const value = operation(operator, type)(args[0].value, args[1]?.value, args[2]?.value);
    return constant(value === 0 && !type.startsWith("float") ? 0 : value, type);
  }
  const range = type === "bool" ? FLAG : type === "int" || type === "size" ? rangeOf(operator, args) : ANY;
  const { min, max } = type === "size" ? asDistance(range) : range;
  return { kind: "apply", type, args, axes: args.reduce(joinAxes, NONE), min, max, operator, label: undefined };
}

export function plus(x: Term, y: Term): Term {
  return apply("+", "size", x, y);
}

export function times(x: Term, y: Term): Term {
  return apply("*", "size", x, y);
}

export function test(x: Term, operator: "<" | "<=" | ">" | ">=" | "==" | "!=" | "&" | "|", y: Term): Term {
  return apply(operator, "bool", x, y);
}

/** The number of elements, as a float, since it may be far past any size. */
export function sizeTerm(shape: readonly Term[]): Term {
  const sizes = shape.map((size) => apply("cast", "float64", size));
  return sizes.length > 0 ? sizes.reduce((product, size) => apply("*", "float64", product, size)) : ONE;
}

export function anyOf(conditions: readonly Term[]): Term {
  return conditions.reduce((any, next) => test(any, "|", next), FALSE);
}

export function allOf(conditions: readonly Term[]): Term {
  return conditions.reduce((all, next) => test(all, "&", next), TRUE);
}

/** The place of `coordinates` in C order. */
export function flatIndex(coordinates: readonly Term[], shape: readonly Term[]): Term {
  return coordinates.reduce((index, coordinate, axis) => plus(times(index, shape[axis]), coordinate), ZERO);
}

export function labelled(label: string, term: Term): Term {
  if (term.kind !== "apply" || term.label !== undefined) return term;
  // A spread would give it another hidden class than `apply` does, and slow down all that reads terms.
  const { kind, type, args, axes, min, max, operator } = term;
  return { kind, type, args, axes, min, max, operator, label };
}
