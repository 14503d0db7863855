/** Failures of stores and codecs as ours. */
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";

/** The failure, led by what it is about. Its `cause` is what a store or a codec threw in the first place. */
export function failure(subject: string, error: unknown): IndexingError {
  const isOurs = error instanceof IndexingError;
  const reason = error instanceof Error ? error.message : describeValue(error);
  const code = isOurs && error.code !== "value" ? error.code : "file";
  return Object.assign(new IndexingError(code, `${subject}: ${reason}`), { cause: (isOurs && error.cause) || error });
}

/** Does `work`, and turns whatever it throws into a failure of `subject`. */
export async function blaming<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw failure(subject, cause);
  }
}
