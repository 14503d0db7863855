/** A line on a terminal that says how far long work has come. */
import type { Writable } from "node:stream";
import type { Progress, Watch } from "../codegen/paged/source.js";

/** Milliseconds before the line first shows, and between its updates. */
const QUIET = 500;
const INTERVAL = 100;

const CLEAR = "\r\x1b[K";

/** The line is gone when the work ends, however it does. Anything but a terminal gets nothing. */
export async function withProgress<T>(
  output: Writable & { readonly isTTY?: boolean },
  work: (watch: Watch) => Promise<T>,
  now: () => number = Date.now,
): Promise<T> {
  if (!output.isTTY || process.env.TERM === "dumb") return work({});
  let due = now() + QUIET;
  let isShown = false;
  const onProgress = ({ done, total }: Progress): void => {
    if (now() < due) return;
    [due, isShown] = [now() + INTERVAL, true];
    output.write(`${CLEAR}reading: ${done} of ${total} chunks (${Math.floor((100 * done) / total)}%)`);
  };
  try {
    return await work({ onProgress });
  } finally {
    if (isShown) output.write(CLEAR);
  }
}
