/** Terms as vectors, with a lane for each point of a scope. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import type { Operator } from "../../../runtime/scalar/operations.js";
import { affineOf, partsOf, sumOf, type Part } from "../../ir/affine.js";
import { constant, times, typeOfCell, ZERO } from "../../ir/build.js";
import { isApplied, type Application, type Load, type Term, type Variable } from "../../ir/term.js";
import { outermost } from "../../ir/walk.js";
import { loadMask } from "./bits.js";
import { boundsOf } from "./bounds.js";
import { add, int, op, opWith, scale, type Code } from "./code.js";
import { convert, resizeMask } from "./convert.js";
import {
  bytesOf,
  commonLane,
  integerLane,
  isFloat,
  isInt32,
  laneOf,
  Unsupported,
  vectorsFor,
  type Lane,
  type Value,
} from "./lanes.js";
import { loadLanes, spotsAt, type Spot } from "./memory.js";
import { rowOf } from "./operators.js";
import type { Scope } from "./scope.js";
import { sequence, splatOf, spreadLane, vectorOf } from "./vectors.js";

/** The low bits of these depend only on the low bits of their arguments, so they can be computed in narrower lanes. */
const WRAPPING: readonly Operator[] = ["+", "-", "*", "&", "|", "^", "<<", "where", "cast"];

const ON_COUNTS: Partial<Record<Operator, string>> = { "+": "i32.add", "-": "i32.sub", "*": "i32.mul" };

/** The operations on sizes that need all their bits, if those fit an i32. A loop would wait long for a vector's lane. */
function exactCount(scope: Scope, { operator, args }: Application): Code | undefined {
  const [x, y, z] = args;
  const compared = operator === "where" ? isApplied(x, "<") && x.args : /^(?:min|max|\/\/)$/.test(operator) && args;
  if (!compared || !compared.every(isInt32)) return undefined;
  const [a, b] = compared.map((arg) => scope.writer.keep(countOf(scope, arg), "i32", "count"));
  if (operator === "//") {
    const shift = y.kind === "constant" && x.min >= 0 ? Math.log2(y.min) : NaN;
    return Number.isInteger(shift) ? op("i32.shr_u", a, int(shift)) : undefined;
  }
  const choices =
    operator === "where" ? [y, z].map((arg) => countOf(scope, arg)) : operator === "min" ? [a, b] : [b, a];
  return op("select", ...choices, op("i32.lt_s", a, b));
}

/** A size that all points share, as an i32. A variable of the block stands for its first point. */
export function countOf(scope: Scope, term: Term): Code {
  if (term.kind === "constant") return int(Number(term.value));
  if (term.kind === "argument") return scope.writer.parameter("i32.load", term.slot);
  const instruction = term.kind === "apply" && term.type === "size" && ON_COUNTS[term.operator];
  if (instruction) return op(instruction, ...term.args.map((arg) => countOf(scope, arg)));
  const scalar = term.kind === "apply" && term.type === "size" ? exactCount(scope, term) : scope.countOf(term);
  return scalar ?? opWith("i32x4.extract_lane", [0], valueIn(scope.single, term, "int32").parts[0]);
}

/** Where each point's element lies. Points that are a constant distance apart share a base. */
export function spotsOf(scope: Scope, { cell, args, lane }: Load): Spot[] {
  const { variables, steps } = scope.block;
  const { bytes } = DTYPES[cell as DType];
  const position = affineOf(args[0]);
  const isLookup = ({ index }: Part): boolean => scope.isVarying(index) && !variables.includes(index as Variable);
  const [lookups, linear] = [true, false].map((wanted) =>
    partsOf(position).filter((part) => isLookup(part) === wanted),
  );
  const first = scope.writer.keep(scale(countOf(scope, sumOf(position.offset, linear)), bytes), "i32", "at");

  const looked = sumOf(
    ZERO,
    lookups.map(({ index, stride }) => ({ index, stride: times(stride, constant(bytes)) })),
  );
  const rows = scope.projectedFor(looked);
  const distances = lookups.length > 0 ? valueIn(rows, looked, "int32") : undefined;
  const rowNumbers = new Map(rows.block.steps.map((step, row) => [step.join(), row]));
  const strides = variables.map((variable) => position.strides.get(variable) ?? ZERO);
  const bases = new Map<string, Code>();
  const baseAt = (step: readonly number[]): Code => {
    const row = rowNumbers.get(rows.block.variables.map((own) => step[variables.indexOf(own)]).join()) as number;
    const far = step.map((count, k) => (strides[k].kind === "constant" ? 0 : count));
    const key = `${row} ${far.join()}`;
    if (!bases.has(key)) {
      const base = far.reduce(
        (sum, count, k) => (count ? add(sum, scale(countOf(scope, strides[k]), count * bytes)) : sum),
        first,
      );
      bases.set(key, distances ? add(base, opWith("i32x4.extract_lane", [row % 4], distances.parts[row >> 2])) : base);
    }
    return bases.get(key) as Code;
  };
  const offsetAt = (step: readonly number[]): number =>
    step.reduce((sum, count, k) => sum + (strides[k].kind === "constant" ? count * strides[k].min : 0), lane / 2) *
    bytes;
  return spotsAt(scope.writer, steps.map(baseAt), steps.map(offsetAt));
}

/** The lanes of a cell's parts. A bool is a byte. */
export function cellLane({ cell }: Load): Lane {
  return cell === "bool" ? "int8" : (typeOfCell(cell) as Lane);
}

function map(scope: Scope, lane: Lane, partAt: (k: number) => Code): Value {
  return { lane, parts: sequence(vectorsFor(scope.points, lane), (k) => scope.writer.keep(partAt(k))) };
}

function isNonzero(scope: Scope, bytes: Value): Value {
  return map(scope, "int8", (k) => op("i8x16.ne", bytes.parts[k], splatOf(scope.writer, "int8", 0)));
}

/** What a place holds at these spots. */
export function loadAt(scope: Scope, term: Load, spots: readonly Spot[]): Value {
  const value = loadLanes(scope.writer, cellLane(term), spots);
  return term.cell === "bool" ? isNonzero(scope, value) : value;
}

function variableValue(scope: Scope, variable: Variable): Value {
  const { variables, steps } = scope.block;
  const [first, axis] = [scope.writer.keep(op("i32x4.splat", countOf(scope, variable))), variables.indexOf(variable)];
  const stepsOf = (part: number): Code => vectorOf(scope.writer, "int32", (k) => steps[4 * part + k]?.[axis] ?? 0);
  return map(scope, "int32", (part) => (axis < 0 ? first : op("i32x4.add", first, stepsOf(part))));
}

/** An operation in lanes of one kind. A test gives booleans of their width. */
function applied(scope: Scope, term: Application, lane: Lane, isLogical: boolean = false): Value {
  const { operator, type, args } = term;
  if (operator === "cast") return valueIn(scope, args[0], lane);
  const row = rowOf(term);
  if (!row) throw new Unsupported();
  const [x, y = x, z = y] = args.map((arg, k): readonly Code[] => {
    if (isLogical || (operator === "where" && k === 0)) return maskIn(scope, arg, bytesOf(lane)).parts;
    if ((operator !== "<<" && operator !== ">>") || k === 0) return valueIn(scope, arg, lane).parts;
    const count = scope.writer.keep(countOf(scope, arg), "i32", "count");
    return sequence(vectorsFor(scope.points, lane), () => count);
  });
  return map(scope, type === "bool" ? integerLane(bytesOf(lane)) : lane, (k) =>
    row(scope.writer, lane, x[k], y[k], z[k]),
  );
}

function applicationValue(scope: Scope, term: Application): Value {
  const { operator, type, args } = term;
  if (type === "bool" && ["&", "|", "^", "not", "where"].includes(operator)) {
    const leader = args.find((arg) => scope.isVarying(arg) && arg.kind !== "load") ?? args[0];
    return applied(scope, term, isBit(leader) ? "int8" : exactValue(scope, leader).lane, true);
  }
  if (type === "bool" && !/^(?:[<>=!]=?|isWhole)$/.test(operator)) throw new Unsupported();
  if (type === "bool") return applied(scope, term, commonLane(args));
  if (isFloat(type) || WRAPPING.includes(operator)) return applied(scope, term, laneOf(term));
  if (operator === "/") return applied(scope, term, type as Lane);
  // A checked index fits, whatever its type.
  if (operator === "fromEnd" && type === "size") return applied(scope, term, "int32");
  return applied(scope, term, commonLane([term, ...(operator === ">>" ? args.slice(0, 1) : args)]));
}

function isBit(term: Term): term is Load {
  return term.kind === "load" && term.cell === "bit";
}

function computed(scope: Scope, term: Term): Value {
  switch (term.kind) {
    case "constant": {
      const [lane, value] = [laneOf(term), term.type === "bool" ? -term.min : term.value];
      return { lane, parts: [splatOf(scope.writer, lane, value)] };
    }
    case "argument": {
      const lane = laneOf(term);
      const value = { lane, parts: [scope.writer.parameter(`v128.load${8 * bytesOf(lane)}_splat`, term.slot)] };
      return term.type === "bool" ? isNonzero(scope, value) : value;
    }
    case "variable":
      return variableValue(scope, term);
    case "load":
      return isBit(term) ? maskIn(scope, term, 1) : loadAt(scope, term, spotsOf(scope, term));
    case "apply":
      return applicationValue(scope, term);
    case "reduce":
      return scope.setting.reduce(scope, term);
    default:
      throw new Unsupported();
  }
}

/** What all points share is computed once, by `compute` in the scope of one point. */
function shared(scope: Scope, term: Term, form: string, compute: (own: Scope) => Value): Value {
  const own = scope.isVarying(term) ? scope : scope.single;
  const value = own.find(term, form) ?? own.remember(term, compute(own), form);
  return own === scope ? value : map(scope, value.lane, () => value.parts[0]);
}

/** A term's value in whichever lanes it is computed in. */
export function exactValue(scope: Scope, term: Term): Value {
  return shared(scope, term, "", (own) => computed(own, term));
}

/** A boolean term in lanes of `bytes` bytes. */
export function maskIn(scope: Scope, term: Term, bytes: number): Value {
  if (term.type !== "bool") throw new Unsupported();
  return shared(scope, term, `mask ${bytes}`, (own) => {
    // A point that has taken its bit over from a block cannot load it, since its count is that of the block's first point.
    const isLoaded = isBit(term) && !(own.points === 1 && own.find(term));
    return isLoaded ? loadMask(own, countOf(own, term.args[0]), bytes) : resizeMask(own, exactValue(own, term), bytes);
  });
}

/** A term cast to these lanes. */
export function valueIn(scope: Scope, term: Term, lane: Lane): Value {
  return shared(scope, term, lane, (own) => {
    if (term.type === "bool") {
      const { parts } = maskIn(own, term, bytesOf(lane));
      return map(own, lane, (k) => op("v128.and", parts[k], splatOf(own.writer, lane, 1)));
    }
    const isInteger = !isFloat(term.type);
    if (term.kind === "constant" && isInteger && !isFloat(lane))
      return { lane, parts: [splatOf(own.writer, lane, term.value)] };
    // All of an integer's bits count in a float.
    if (isInteger && isFloat(lane)) return convert(own, valueIn(own, term, commonLane([term])), lane);
    const isNarrower = isInteger && bytesOf(lane) <= bytesOf(laneOf(term));
    const isRecomputed = isNarrower && term.kind === "apply" && WRAPPING.includes(term.operator) && !own.find(term);
    if (isRecomputed) return applied(own, term, lane);
    // A cast that changes no value would only narrow the lanes on the way.
    const [from] = term.args;
    const isSame =
      isInteger && isApplied(term, "cast") && !isFloat(from.type) && from.min === term.min && from.max === term.max;
    return isSame && !own.find(term)
      ? valueIn(own, from, lane)
      : convert(own, exactValue(own, term), lane, boundsOf(term));
  });
}

/** Computes, before a loop, the loads and reductions that do not depend on it. The engine moves arithmetic out itself. */
export function hoist(scope: Scope, roots: readonly Term[]): void {
  const isReady = (term: Term): boolean => (term.kind === "load" || term.kind === "reduce") && scope.canCompute(term);
  for (const term of outermost(roots, isReady)) exactValue(scope, term);
}

/**
 * For work that has to go point by point, since it depends on `carried`. Gives the scope of one point all that does
 * not, from vectors that are computed for the whole block.
 */
export function takeOver(
  scope: Scope,
  block: Scope,
  point: number,
  roots: readonly Term[],
  carried: readonly Term[],
): void {
  const isFree = (term: Term): boolean =>
    !term.variables.some((own) => carried.includes(own)) && block.canCompute(term);
  for (const term of outermost(roots, isFree).filter((own) => block.isVarying(own)))
    scope.remember(term, spreadLane(block.writer, exactValue(block, term), point));
}
