/** The errors of the rules that need sizes or values. A kernel tests the rule and throws one of these. */
import { IndexingError, type ErrorCode, type Place } from "./error.js";
import { formatShape } from "../array/layout.js";
import type { Int } from "../scalar/math.js";

/** `at` is where the index stands in its array. */
export function outOfBounds(
  place: Place,
  index: Int,
  axis: number,
  size: number,
  at: readonly number[],
): IndexingError {
  const text = place.source.slice(...place.span);
  // Not a literal, for which Unicode's tables would be loaded at import.
  const name = new RegExp("^(\\p{ID_Continue}{1,40}|\\$\\{…\\})$", "u").test(text) ? text : "";
  const element = name ? name + formatShape(at) : `element ${formatShape(at)}`;
  const note = at.length ? `${element} is ${index}` : name && name !== `${index}` ? `${name} is ${index}` : "";
  const summary = `index ${index} is out of bounds for axis ${axis} with size ${size}`;
  return new IndexingError("out-of-bounds", summary, place, note);
}

export function maskShape(place: Place, maskSize: number, axis: number, size: number): IndexingError {
  const summary = `the mask has size ${maskSize} where axis ${axis} has size ${size}`;
  return new IndexingError("mask-shape", summary, place, "a mask has the shape of the axes that it covers");
}

export function broadcast(place: Place, ...shapes: (readonly number[])[]): IndexingError {
  const summary = `shapes ${shapes.map(formatShape).join(" and ")} cannot be broadcast together`;
  return new IndexingError("broadcast", summary, place);
}

/** Masks count as the index arrays that they stand for. */
export function indexBroadcast(place: Place, ...shapes: (readonly number[])[]): IndexingError {
  const summary = `index arrays of shapes ${shapes.map(formatShape).join(" and ")} cannot be broadcast together`;
  return new IndexingError("broadcast", summary, place, "for every combination of them, use np.ix_ or .oindex");
}

export function ragged(place: Place, first: readonly number[], other: readonly number[]): IndexingError {
  const summary = `a ragged list is no array: it has items of shapes ${formatShape(first)} and ${formatShape(other)}`;
  return new IndexingError("index-type", summary, place);
}

export function zeroStep(place: Place): IndexingError {
  return new IndexingError("zero-step", "a step cannot be zero", place);
}

export function zeroDivisor(place: Place): IndexingError {
  return new IndexingError("value", "division by zero", place);
}

export function fraction(): IndexingError {
  return new IndexingError("value", "cannot combine integer elements and a value that is not a whole number");
}

export function endlessRange(place: Place): IndexingError {
  return new IndexingError(
    "value",
    "arange takes finite numbers, and its length cannot be worked out from these",
    place,
  );
}

export function tooLarge(place: Place, shape: readonly number[], limit: number): IndexingError {
  return new IndexingError("limit", `shape ${formatShape(shape)} is past the limit of ${limit} elements`, place);
}

/** A rule of one function. Each `{}` in the message stands for a detail, and a second line is the fix. */
export function violation(place: Place, code: ErrorCode, message: string, ...details: unknown[]): IndexingError {
  const textOf = (detail: unknown): string =>
    Array.isArray(detail) ? formatShape(detail as number[]) : String(detail);
  const [summary, note] = message.replace(/\{\}/g, () => textOf(details.shift())).split("\n");
  return new IndexingError(code, summary, place, note);
}

export const faults = {
  violation,
  outOfBounds,
  maskShape,
  broadcast,
  indexBroadcast,
  ragged,
  zeroStep,
  zeroDivisor,
  fraction,
  endlessRange,
  tooLarge,
};

export type Fault = keyof typeof faults;
