/** Writing an output file, with nothing left behind if the command is interrupted. */
import { discardUnfinished, writeWhole } from "../io/node/write.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function end(signal: NodeJS.Signals): void {
  discardUnfinished();
  process.kill(process.pid, signal);
}

/** It listens only while it writes: with a listener, a signal could not end a running kernel. */
export async function save(path: string, pieces: Iterable<Uint8Array>): Promise<void> {
  for (const signal of SIGNALS) process.once(signal, end);
  try {
    await writeWhole(path, pieces);
  } finally {
    for (const signal of SIGNALS) process.off(signal, end);
  }
}
