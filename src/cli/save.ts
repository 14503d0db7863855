/** Writing output files, with nothing left behind if the command is interrupted. */
import { discardUnfinished, writeTogether, type Output } from "../io/node/write.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function end(signal: NodeJS.Signals): void {
  discardUnfinished();
  process.kill(process.pid, signal);
}

/** It listens only while it writes: with a listener, a signal could not end a running kernel. */
export async function save(...outputs: readonly Output[]): Promise<void> {
  for (const signal of SIGNALS) process.once(signal, end);
  try {
    await writeTogether(outputs);
  } finally {
    for (const signal of SIGNALS) process.off(signal, end);
  }
}
