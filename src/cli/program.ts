/** The commands, and how their failures become messages and exit codes. */
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { IndexingError } from "../../runtime/errors/error.js";
import { systemCode } from "../io/node/errors.js";
import { addCompile } from "./compile.js";
import { addExplain } from "./explain.js";
import { forCommandLine } from "./hints.js";
import { addRun } from "./run.js";
import type { Streams } from "./streams.js";

const EXIT = { done: 0, badInput: 1, badUsage: 2 } as const;

const EXAMPLES = `
Examples:
  ndidx run "img[::-1, 100:200, [2, 1, 0]]" --arg img=photo.npy -o out.npy
  ndidx run "a[a % 2 == 0]" --arg "a=int32[3,4]"
  ndidx run "a[1:] - a.mean(0)" --arg "a=float32[3,4]"
  ndidx explain "a[..., idx]" --arg "a=float32[8,5,4]" --arg "idx=int32[3]"

The exit code is 1 for bad input and 2 for bad usage.`;

function createProgram(streams: Streams): Command {
  const { version } = createRequire(import.meta.url)("ndidx/package.json") as { version: string };
  const program = new Command("ndidx")
    .description("Index and compute with arrays as NumPy does.")
    .version(version)
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("(add --help to see the usage)")
    .exitOverride()
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
    });
  for (const add of [addRun, addExplain, addCompile]) add(program, streams);
  return program;
}

/** Runs a command line and gives its exit code. It never throws. */
export async function runProgram(args: readonly string[], streams: Streams): Promise<number> {
  // A failed write is reported to its own callback. An error event with no listener would end the process.
  for (const stream of [streams.stdout, streams.stderr]) stream.on("error", () => undefined);
  try {
    await createProgram(streams).parseAsync(args, { from: "user" });
    return EXIT.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badUsage;
    // A reader such as `head` has all that it wants.
    if (error instanceof IndexingError && systemCode(error.cause) === "EPIPE") return EXIT.done;
    streams.stderr.write(
      `${error instanceof IndexingError ? forCommandLine(error) : `ndidx: internal error: ${String(error)}`}\n`,
    );
    return EXIT.badInput;
  }
}
