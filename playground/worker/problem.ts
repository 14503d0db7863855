/** Errors as plain data. */
import { IndexingError } from "../../runtime/errors/error.js";
import type { Problem } from "../messages.js";

export function problemOf(error: unknown): Problem {
  const message = error instanceof Error ? error.message : String(error);
  return { message: message.slice(0, 1000), span: error instanceof IndexingError ? error.span : undefined };
}
