/** The text that a command works on: its argument, or the file that `-f` names. */
import { Option, type Command } from "commander";
import { IndexingError } from "../../runtime/errors/error.js";
import { withFile, withStream, type Input } from "../io/node/input.js";
import { decodeText } from "../io/text.js";
import { MAX_BYTES } from "../parser/limits.js";
import type { Args } from "./args.js";
import { isStandard, type Streams } from "./streams.js";

export interface SourceOptions {
  readonly file?: string;
  readonly arg?: Args;
}

export const SOURCE_HELP = 'a NumPy index such as "a[::2, idx]", or a program such as "a[1:] - a.mean(0)"';

const PYTHON_FILE = /^[\w./\\:~-]+\.py$/;

export function fileOption(): Option {
  return new Option("-f, --file <path>", 'read the expression or the program from a file ("-" is standard input)');
}

async function readSource(input: Input): Promise<string> {
  if ((await input.available(MAX_BYTES + 1)) > MAX_BYTES)
    throw new IndexingError("limit", "the program is longer than 1 MiB", undefined, "pass long lists as data");
  return decodeText(await input.peek(MAX_BYTES));
}

/** Undefined if neither is given. */
export async function sourceOf(
  text: string | undefined,
  { file, arg }: SourceOptions,
  command: Command,
  streams: Streams,
): Promise<string | undefined> {
  if (file === undefined) {
    if (text !== undefined && PYTHON_FILE.test(text)) command.error(`error: to read ${text}, put -f before it`);
    return text;
  }
  if (text !== undefined) command.error("error: give an expression or --file, not both");
  if (!isStandard(file, "stdin")) return withFile(file, readSource);
  if ([...(arg?.values() ?? [])].some((value) => isStandard(value, "stdin")))
    command.error("error: standard input cannot hold both the program and an operand");
  return withStream("standard input", streams.stdin, readSource);
}

export function missingSource(command: Command): never {
  command.error("error: missing required argument 'expression', or --file");
}

/** Refuses the options, by their flags, that only a lone subscript has. */
export function refuseForProgram(command: Command, given: Readonly<Record<string, unknown>>): void {
  const flag = Object.keys(given).find((own) => given[own]);
  if (flag) command.error(`error: ${flag} is for a lone subscript, and this is a program`);
}
