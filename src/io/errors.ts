/** Errors about files. The code that reads bytes says what is wrong; the code that has the name adds it. */
import { IndexingError } from "../../runtime/errors/error.js";

export function badFile(cause: string, fix?: string): IndexingError {
  return new IndexingError("file", cause, undefined, fix);
}

/** A piece of a file or an argument, short and with no control characters, for a message. */
export function quoted(text: string, length: number = 40): string {
  return JSON.stringify(text.length > length ? `${text.slice(0, length)}…` : text).replace(/\p{Cc}/gu, "\ufffd");
}

/** The same error, led by the name of what it is about. Any other kind of error stays as it is. */
export function named(name: string, error: unknown): unknown {
  return error instanceof IndexingError ? new IndexingError(error.code, `${name}: ${error.message}`) : error;
}

/** Does `work`, and leads its errors by `name`. */
export function naming<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw named(name, error);
  }
}
