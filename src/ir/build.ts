/** Makes terms. It folds what is constant on the way, and gives the same object for the same term. */
import { DTYPES, isDType } from "../../runtime/array/dtypes.js";
import { operation, type Operator, type Scalar, type ScalarType } from "../../runtime/scalar/operations.js";
import { DISTANCE, rangeOfApplied, rangeOfType, SIZE, union } from "./ranges.js";
import {
  initialsOf,
  isApplied,
  isScalar,
  isSearch,
  type CellType,
  type Constant,
  type Field,
  type Load,
  type Range,
  type Reduction,
  type Slot,
  type Term,
  type Variable,
} from "./term.js";

const NONE: readonly never[] = [];

const interned = new Map<string, Term>();
let nextId = 0;

/** Each lowering starts with this, so that the table holds the terms of one program and does not grow for ever. */
export function forgetTerms(): void {
  interned.clear();
}

function joinVariables(all: readonly Variable[], { variables }: Term): readonly Variable[] {
  if (all.length === 0) return variables;
  const added = variables.length === 0 ? variables : variables.filter((variable) => !all.includes(variable));
  return added.length === 0 ? all : all.concat(added).sort((a, b) => a.id - b.id);
}

function make(kind: Term["kind"], type: ScalarType, args: readonly Term[], { min, max }: Range, own?: object): Term {
  const variables = args.reduce(joinVariables, NONE);
  return { id: nextId++, kind, type, args, variables, min, max, label: undefined, ...own } as Term;
}

/** `name` has to tell apart all that the type and the arguments do not. */
function intern(name: string, type: ScalarType, args: readonly Term[], create: () => Term): Term {
  let key = `${name} ${type}`;
  for (const { id } of args) key += ` ${id}`;
  let term = interned.get(key);
  if (!term) interned.set(key, (term = create()));
  return term;
}

function makeConstant(value: Scalar, type: ScalarType): Term {
  return make("constant", type, NONE, { min: Number(value), max: Number(value) }, { value });
}

export const ZERO = /* @__PURE__ */ makeConstant(0, "size");
export const ONE = /* @__PURE__ */ makeConstant(1, "size");
export const FALSE = /* @__PURE__ */ makeConstant(0, "bool");
export const TRUE = /* @__PURE__ */ makeConstant(1, "bool");

export function constant(value: Scalar, type: ScalarType = "size"): Term {
  if (type === "bool") return value ? TRUE : FALSE;
  if (type === "size" && (value === 0 || value === 1)) return value ? ONE : ZERO;
  return intern(Object.is(value, -0) ? "-0" : String(value), type, NONE, () => makeConstant(value, type));
}

export function variable(label: string, type: ScalarType = "size"): Variable {
  const variables: Variable[] = [];
  const term = make("variable", type, NONE, type === "size" ? SIZE : rangeOfType(type), {
    label,
    variables,
  }) as Variable;
  variables.push(term);
  return term;
}

export function argument(slot: Slot, type: ScalarType, range: Range = rangeOfType(type)): Term {
  return intern(`argument ${slot} ${range.min} ${range.max}`, type, NONE, () =>
    make("argument", type, NONE, range, { slot }),
  );
}

export function field(slot: Slot, name: Field["field"], axis?: number): Term {
  const range = name === "strides" ? DISTANCE : SIZE;
  return intern(`${name} ${slot} ${axis}`, "size", NONE, () =>
    make("field", "size", NONE, range, { slot, field: name, axis }),
  );
}

/** The type of what a cell holds, or of each part if that is a complex number. */
export function typeOfCell(cell: CellType): ScalarType {
  if (cell === "complex64" || cell === "complex128") return cell === "complex64" ? "float32" : "float64";
  return cell === "bit" ? "bool" : cell === "offset" ? "size" : cell;
}

type Place = Pick<Load, "slot" | "cell" | "by" | "args">;

export function load({ slot, cell, by, args }: Place, lane: number = 0, type: ScalarType = typeOfCell(cell)): Load {
  const create = (): Term => make("load", type, args, rangeOfType(typeOfCell(cell)), { slot, cell, by, lane });
  return intern(`load ${slot} ${cell} ${by} ${lane}`, type, args, create) as Load;
}

/** A load for each part of an element: one, or two of a complex number. */
export function loadParts(place: Place): Load[] {
  return isDType(place.cell) && DTYPES[place.cell].lanes === 2 ? [load(place), load(place, 1)] : [load(place)];
}

export function list(items: readonly Term[], type: ScalarType): Term {
  return intern("list", type, items, () => make("list", type, items, items.length > 0 ? union(items) : ZERO));
}

export function entry(items: Term, at: Term): Term {
  if (at.kind === "constant" && at.min >= 0 && at.min < items.args.length) return items.args[at.min];
  return intern("entry", items.type, [items, at], () => make("entry", items.type, [items, at], items));
}

export function nonzero(slot: Slot, rank: number, axis: number, at: Term): Term {
  return intern(`nonzero ${slot} ${axis}`, "size", [at], () =>
    make("nonzero", "size", [at], SIZE, { slot, rank, axis }),
  );
}

function reduction(size: Term, initials: readonly Term[], loop: Pick<Reduction, "counter" | "totals" | "steps">): Term {
  const { counter, totals, steps } = loop;
  const outer = steps.reduce(joinVariables, NONE).filter((own) => own !== counter && !totals.includes(own));
  const [args, [{ type }]] = [[size, ...initials, ...outer], totals];
  const range = isSearch(loop) ? union([counter, initials[0]]) : rangeOfType(type);
  return intern(`reduce ${steps.map(({ id }) => id).join()}`, type, args, () =>
    make("reduce", type, args, range, { counter, totals, steps }),
  );
}

/** What is left of the first of `initials` after a `step` for each count below `size`, which no point changes. */
export function reduce(
  size: Term,
  initials: readonly Term[],
  step: (totals: readonly Term[], counter: Term) => readonly Term[],
): Term {
  const counter = variable("k");
  const totals = initials.map(({ type }, k) => variable(k ? "kept" : "total", type));
  return reduction(size, initials, { counter, totals, steps: step(totals, counter) });
}

/** Each operator's neutral element, as in `x * 1 = x`, and its absorbing one, as in `x * 0 = 0`. */
const IDENTITIES: Partial<Record<Operator, { readonly neutral: number; readonly absorbing: number }>> = {
  "+": { neutral: 0, absorbing: NaN },
  "*": { neutral: 1, absorbing: 0 },
  "&": { neutral: 1, absorbing: 0 },
  "|": { neutral: 0, absorbing: 1 },
};

function foldCast(type: ScalarType, x: Term): Term | undefined {
  if (x.type === type || (x.type === "size" && type === "int")) return x;
  // An integer is loaded straight as an exact one, which spares a target the bigint in between.
  return type === "int" && x.kind === "load" && x.type.includes("int") ? load(x, 0, type) : undefined;
}

function foldFromEnd(type: ScalarType, index: Term, size: Term): Term | undefined {
  if (index.max < 0) return apply("+", type, size, index);
  return index.min >= 0 ? index : undefined;
}

/** Whether a term is a scalar that is 0 or 1, as the factor is that broadcasting puts on a coordinate. */
function isSwitch(term: Term): boolean {
  return isScalar(term) && term.min === 0 && term.max === 1;
}

/** A simpler term for the operation, such as `x` for `x + 0`, if there is one. */
function fold(operator: Operator, type: ScalarType, x: Term, y: Term, z: Term): Term | undefined {
  if (operator === "where") return x.kind === "constant" ? (x.value ? y : z) : y === z ? y : undefined;
  if (operator === "cast") return foldCast(type, x);
  if (operator === "fromEnd") return foldFromEnd(type, x, y);
  // The operands of a long sum then share one product of such factors.
  if (operator === "*" && type === "size" && isSwitch(y) && isApplied(x, "*") && !isScalar(x) && isSwitch(x.args[1]))
    return times(x.args[0], times(x.args[1], y));
  const identity = type === "size" || type === "bool" ? IDENTITIES[operator] : undefined;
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
  const folded = fold(operator, type, args[0], args[1], args[2]);
  if (folded) return folded;
  if (args.every(isKnown))
    return constant(operation(operator, type)(args[0].value, args[1]?.value, args[2]?.value), type);
  return intern(operator, type, args, () =>
    make("apply", type, args, rangeOfApplied(operator, type, args), { operator }),
  );
}

/** The same kind of term over other arguments. `steps` are for a reduction. */
export function withArgs(term: Term, args: Term[], steps?: readonly Term[]): Term {
  switch (term.kind) {
    case "load":
      return load({ ...term, args }, term.lane, term.type);
    case "list":
      return list(args, term.type);
    case "entry":
      return entry(args[0], args[1]);
    case "nonzero":
      return nonzero(term.slot, term.rank, term.axis, args[0]);
    case "apply":
      return labelled(term.label, apply(term.operator, term.type, ...args));
    case "reduce":
      return reduction(args[0], initialsOf({ ...term, args }), { ...term, steps: steps ?? term.steps });
    default:
      return term;
  }
}

/** Asks printers to give a computed term this name, unless it has one. */
export function labelled(label: string | undefined, term: Term): Term {
  if (term.kind === "apply") term.label ??= label;
  return term;
}

export function plus(x: Term, y: Term): Term {
  return apply("+", "size", x, y);
}

export function minus(x: Term, y: Term): Term {
  return y === ZERO ? x : apply("-", "size", x, y);
}

export function times(x: Term, y: Term): Term {
  return apply("*", "size", x, y);
}

export function test(x: Term, operator: "<" | "<=" | ">" | ">=" | "==" | "!=" | "&" | "|", y: Term): Term {
  return apply(operator, "bool", x, y);
}

export function not(condition: Term): Term {
  return apply("not", "bool", condition);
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

/** The coordinates of place `flat` in C order. */
export function unravel(flat: Term, shape: readonly Term[]): Term[] {
  const coordinates = shape.map(() => ZERO);
  const first = shape.findIndex((size) => size !== ONE);
  let rest = flat;
  for (let axis = shape.length - 1; first >= 0 && axis > first; axis--) {
    if (shape[axis] === ONE) continue;
    const quotient = apply("//", "size", rest, apply("max", "size", shape[axis], ONE));
    [coordinates[axis], rest] = [minus(rest, times(quotient, shape[axis])), quotient];
  }
  return first < 0 ? coordinates : coordinates.with(first, rest);
}
