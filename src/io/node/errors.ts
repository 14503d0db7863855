/** The operating system's errors as ours. */
import * as util from "node:util";
import { badFile, named } from "../errors.js";

/** The code of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The system's words for an error, or undefined if it is not the system's. */
function causeOf(error: unknown): string | undefined {
  const { code = "", errno = 0, message } = Object(error) as NodeJS.ErrnoException;
  if (code === "EISDIR") return "it is a folder";
  // Deno and older versions of Bun lack the map. Their messages read "ENOENT: no such file or directory, open …".
  const known = (util as Partial<typeof util>).getSystemErrorMap?.().get(errno)?.[1];
  return known ?? (/^E[A-Z\d]+$/.test(code) ? (/^E\w+: ([^,]+)/.exec(message)?.[1] ?? message) : undefined);
}

/** What went wrong with the file at `path`, as an `IndexingError` that names it. Only a bug stays as it is. */
export function fileError(action: "read" | "write", path: string, error: unknown): unknown {
  const cause = causeOf(error);
  if (!cause) return named(path, error);
  return Object.assign(badFile(`cannot ${action} ${path}: ${cause}`), { cause: error });
}

/** The same promise, whose error becomes a `fileError`. */
export function orFail<T>(action: "read" | "write", path: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw fileError(action, path, error);
  });
}
