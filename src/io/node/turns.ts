/** Writes to one path happen in the order in which they were asked for. */
import { resolve } from "node:path";

const lastInLine = new Map<string, Promise<unknown>>();

/** Runs `task` on `input`, once that is ready and all earlier tasks for `path` have ended, well or not. */
export async function inTurn<I, T>(path: string, input: Promise<I>, task: (input: I) => Promise<T>): Promise<T> {
  const key = resolve(path);
  const turn = Promise.allSettled([lastInLine.get(key), input]).then(async () => task(await input));
  lastInLine.set(key, turn);
  try {
    return await turn;
  } finally {
    if (lastInLine.get(key) === turn) lastInLine.delete(key);
  }
}
