/** The one error that ndidx throws, and how its message points into the source. */

export type ErrorCode =
  | "syntax"
  | "unknown-name"
  | "too-many-indices"
  | "multiple-ellipses"
  | "zero-step"
  | "index-type"
  | "out-of-bounds"
  | "mask-shape"
  | "broadcast"
  | "value"
  | "limit"
  | "file"
  | "unsupported";

/** A range of UTF-16 code units in an expression's source. */
export type Span = readonly [start: number, end: number];

/** Where in which expression something is written. */
export interface Place {
  readonly source: string;
  readonly span: Span;
}

/** How much of a long line is shown on either side of the start of a span. */
const CONTEXT = 60;

function excerpt({ source, span: [start, end] }: Place, note: string): string {
  const lineStart = start && source.lastIndexOf("\n", start - 1) + 1;
  const from = Math.max(lineStart, start - CONTEXT);
  const [rest] = source.slice(start, start + CONTEXT + 1).split(/[\r\n]/);
  const before = (from > lineStart ? "…" : "") + source.slice(from, start);
  const after = rest.length > CONTEXT ? `${rest.slice(0, CONTEXT)}…` : rest;
  const carets = "^".repeat([...after.slice(0, end - start)].length || 1);
  const line = (before + after).replace(/[^ -~\xa0-\uffff]/g, " ");
  // A literal would load Unicode's tables at import, when its syntax is checked.
  const indent = before.replace(new RegExp("\\p{M}", "gu"), "").replace(/./gsu, " ");
  return `\n  ${line}\n  ${indent}${carets} ${note}`.trimEnd();
}

/** Bad input: an expression, an operand, an option or a file. `code` says which rule it breaks. */
export class IndexingError extends Error {
  override readonly name = "IndexingError";
  declare readonly code: ErrorCode;
  /** The part of the expression that is at fault, if one is. */
  declare readonly span: Span | undefined;

  /** `note` stands beside the carets: the offending value, or the usual fix. */
  constructor(code: ErrorCode, summary: string, place?: Place, note: string = "") {
    super(summary + (place?.source ? excerpt(place, note) : note && `: ${note}`));
    this.code = code;
    this.span = place?.source ? place.span : undefined;
  }
}

/** A short description of any value, for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
