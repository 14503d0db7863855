/** The operating system's errors as ours. */
import { getSystemErrorMap } from "node:util";
import { badFile, named } from "../errors.js";

/** The code of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** What went wrong with the file at `path`, as an `IndexingError` that names it. Only a bug stays as it is. */
export function fileError(action: "read" | "write", path: string, error: unknown): unknown {
  const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException | undefined)?.errno ?? 0)?.[1];
  if (!cause) return named(path, error);
  const failure = badFile(`cannot ${action} ${path}: ${systemCode(error) === "EISDIR" ? "it is a folder" : cause}`);
  return Object.assign(failure, { cause: error });
}
