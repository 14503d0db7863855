/** The options of a call, and their checks. */
import { describeValue, IndexingError } from "../errors/error.js";

export const BOUNDS = ["raise", "clip", "wrap", "fill"] as const;

/** What an integer index does that is outside its axis, after a negative one was counted from the end. */
export type Bounds = (typeof BOUNDS)[number];

export interface UpdateOptions {
  /** What an integer index does that is outside its axis. With `"fill"`, its write is dropped. */
  readonly bounds?: Bounds;
  /** Has a GPU add repeated floats in C order, as the CPU always does. */
  readonly deterministic?: boolean;
}

export const UPDATE_OPTIONS = ["bounds", "deterministic"];

/** Refuses anything but an object whose keys are among `known`, so that a misspelt option is not lost. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new IndexingError("value", `options are an object with ${known.join(", ")}, not ${describeValue(options)}`);
  }
  for (const key in options) {
    if (!known.includes(key))
      throw new IndexingError("value", `there is no option ${key}; the options are ${known.join(", ")}`);
  }
}

export function boundsOf(options: { readonly bounds?: Bounds } | undefined): Bounds {
  const bounds = options?.bounds ?? "raise";
  if (bounds === "raise" || BOUNDS.includes(bounds)) return bounds;
  throw new IndexingError("value", `bounds is one of ${BOUNDS.join(", ")}, not ${describeValue(bounds)}`);
}
