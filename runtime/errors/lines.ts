/** Says in which line of a program an error is. */
import { IndexingError } from "./error.js";

/** The error, whose message now starts with the number of its line if `source` has several. */
export function withLine(error: unknown, source: string): unknown {
  if (!(error instanceof IndexingError) || !error.span || !source.trim().includes("\n")) return error;
  const { message, stack } = error;
  error.message = `line ${lineAt(source, error.span[0])}: ${message}`;
  error.stack = stack?.replace(message, () => error.message);
  return error;
}

/** The first line is 1. */
export function lineAt(source: string, offset: number): number {
  return source.slice(0, offset).split("\n").length;
}
