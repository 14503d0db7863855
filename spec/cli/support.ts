import { Readable, Writable } from "node:stream";
import { runProgram } from "../../src/cli/program.js";

function collector(chunks: Buffer[]): Writable {
  return new Writable({
    write(chunk: Buffer, _, done) {
      chunks.push(chunk);
      done();
    },
  });
}

/** Runs the command in this process. */
export async function ndidx(args: string[], input: Uint8Array[] = []) {
  const out: Buffer[] = [];
  const err: Buffer[] = [];
  const code = await runProgram(args, { stdin: Readable.from(input), stdout: collector(out), stderr: collector(err) });
  const bytes = Buffer.concat(out);
  return { code, bytes: Uint8Array.from(bytes), stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
}
