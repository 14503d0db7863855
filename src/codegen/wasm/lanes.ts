/** Which lanes a term is computed in. An integer gets the narrowest that its range allows, whatever its type. */
import { DTYPES } from "../../../runtime/array/dtypes.js";
import { ANY, rangeOfApplied, rangeOfType } from "../../ir/ranges.js";
import { isApplied, type Range, type Term } from "../../ir/term.js";
import type { Code } from "./code.js";

export type Lane = `${"int" | "uint"}${8 | 16 | 32 | 64}` | "float32" | "float64";

/** One lane for each point, in as many vectors as that takes. A boolean is a signed lane with all bits set or none. */
export interface Value {
  readonly lane: Lane;
  readonly parts: readonly Code[];
}

/** Thrown for a kernel that this target cannot print. JavaScript runs it instead. */
export class Unsupported extends Error {}

export const VECTOR_BYTES = 16;

export function bytesOf(lane: Lane): number {
  return DTYPES[lane].bytes;
}

export function isFloat(type: string): type is "float32" | "float64" {
  return type.startsWith("float");
}

export function hasLanes({ type }: Term): boolean {
  return type !== "object" && type !== "float16";
}

export function isUnsigned(lane: Lane): boolean {
  return lane.startsWith("uint");
}

export function integerLane(bytes: number, unsigned: boolean = false): Lane {
  return `${unsigned ? "u" : ""}int${8 * bytes}` as Lane;
}

/** How instructions name a vector of these lanes, such as `i32x4`. */
export function shapeOf(lane: Lane): string {
  return `${isFloat(lane) ? "f" : "i"}${8 * bytesOf(lane)}x${VECTOR_BYTES / bytesOf(lane)}`;
}

export function vectorsFor(points: number, lane: Lane): number {
  return Math.ceil((points * bytesOf(lane)) / VECTOR_BYTES);
}

const INTEGER_LANES = [1, 2, 4, 8].flatMap((bytes) => [integerLane(bytes), integerLane(bytes, true)]);

/** The stager declines a job with a longer axis. */
const COUNT: Range = { min: 0, max: 2 ** 31 - 1 };

const ranges = new WeakMap<Term, Range>();

function computeRange(term: Term): Range {
  const { kind, type, args } = term;
  if (type === "size" && (kind === "variable" || kind === "reduce" || isApplied(term, "fromEnd"))) return COUNT;
  // As doubles, the ends of the 64-bit dtypes cannot be told from their neighbours.
  if (kind === "constant" && typeof term.value === "bigint") {
    if (term.value < -(2n ** 63n) || term.value >= 2n ** 64n) return ANY;
    return term.value >= 2n ** 63n ? { min: term.min, max: 2 ** 64 } : term;
  }
  if (kind !== "apply") return term;
  const range = rangeOfApplied(term.operator, type, args.map(rangeOf));
  const mayGrow = type === "int" && /^(?:[-+*/]|\/\/|<<|abs)$/.test(term.operator);
  return mayGrow && Math.max(-range.min, range.max) >= 2 ** 62 ? ANY : range;
}

function rangeOf(term: Term): Range {
  if (!ranges.has(term)) ranges.set(term, computeRange(term));
  return ranges.get(term) as Range;
}

/** Whether a size has the same value as an i32. */
export function isInt32(term: Term): boolean {
  const { min, max } = rangeOf(term);
  return term.type === "size" && min >= -(2 ** 31) && max < 2 ** 31;
}

function findLane(terms: readonly Term[]): Lane | undefined {
  const floats = terms.filter(({ type }) => isFloat(type));
  if (floats.length > 0) return terms.every(({ type }) => type === "float32") ? "float32" : "float64";
  const holds = ({ min, max }: Range): boolean => terms.map(rangeOf).every((own) => own.min >= min && own.max <= max);
  return INTEGER_LANES.find((lane) => holds(rangeOfType(lane)));
}

/** The narrowest lanes that hold every value of all the terms. */
export function commonLane(terms: readonly Term[]): Lane {
  const lane = findLane(terms);
  if (!lane) throw new Unsupported();
  return lane;
}

/** As `commonLane`, but of an integer that may be larger than any lane, the low 64 bits will do. */
export function laneOf(term: Term): Lane {
  return findLane([term]) ?? "int64";
}
