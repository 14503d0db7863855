/** The standard streams, which a caller hands in. */
import type { Writable } from "node:stream";
import { fileError } from "../io/node/errors.js";

export interface Streams {
  readonly stdin: AsyncIterable<Uint8Array>;
  readonly stdout: Writable;
  readonly stderr: Writable;
}

/** Whether a path stands for a standard stream. That may be a socket, which cannot be opened by its name. */
export function isStandard(path: string, stream: "stdin" | "stdout"): boolean {
  return path === "-" || path === `/dev/${stream}`;
}

/** Writes to standard output, each piece once the one before it has gone. */
export async function print({ stdout }: Streams, pieces: Iterable<string | Uint8Array>): Promise<void> {
  for (const piece of pieces) {
    const failure = await new Promise((done) => stdout.write(piece, done));
    if (failure) throw fileError("write", "to standard output", failure);
  }
}
