/** Work that may have to wait. Unlike an async function, it runs at once for as long as it does not. */

/** Yields promises, and is resumed with their values. */
export type Task<Result> = Generator<Promise<unknown>, Result, unknown>;

export function* wait<Result>(promise: Promise<Result>): Task<Result> {
  return (yield promise) as Result;
}

// eslint-disable-next-line require-yield -- it has nothing to wait for
export function* done<Result>(result: Result): Task<Result> {
  return result;
}

export function* after<Result>(task: Task<void>, result: Result): Task<Result> {
  yield* task;
  return result;
}
