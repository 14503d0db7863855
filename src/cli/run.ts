/** `ndidx run`: evaluates an expression, and prints or saves the result. */
import { InvalidArgumentError, Option, type Command } from "commander";
import { BOUNDS, type Bounds } from "../../runtime/call/options.js";
import { formatArray } from "../print/array.js";
import { parseJson, type Json } from "../io/json/parse.js";
import { encodeJson } from "../io/json/write.js";
import { encoderOf } from "../io/node/encode.js";
import { locationOf } from "../io/node/formats.js";
import { argOption, type Args } from "./args.js";
import { evaluate } from "./evaluate.js";
import { save } from "./save.js";
import { isStandard, print, type Streams } from "./streams.js";

interface RunOptions {
  readonly arg?: Args;
  readonly output?: string;
  readonly json?: boolean;
  readonly bounds?: Bounds;
  readonly fill?: Json;
}

const EXAMPLES = `
A type is filled with 0, 1, 2, …

Examples:
  ndidx run "img[::-1, 100:200, [2, 1, 0]]" --arg img=photo.npy -o out.npy
  ndidx run "a[:, cols]" --arg "a=int32[3,4]" --arg "cols=[3,0]" --json
  ndidx run "a[[0, 9]]" --arg "a=float32[4]" --bounds fill --fill NaN`;

function parseFill(text: string): Json {
  try {
    const value = parseJson(text);
    if (value !== null) return value;
  } catch {
    // Bad usage, as null is.
  }
  throw new InvalidArgumentError("Expected a JSON value, such as -1, true or NaN.");
}

function parseOutput(path: string): string {
  if (!path) throw new InvalidArgumentError("Expected a path.");
  if (locationOf(path).member !== undefined)
    throw new InvalidArgumentError("An archive is written whole, so it takes no :name.");
  return path;
}

async function run(expression: string, options: RunOptions, streams: Streams): Promise<void> {
  const { arg, output, json, fill, bounds = fill === undefined ? "raise" : "fill" } = options;
  const encode = encoderOf(output ?? "");
  const result = await evaluate(expression, arg, { bounds, fill }, streams);
  const toFile = output !== undefined && !isStandard(output, "stdout");
  if (toFile) await save({ path: output, pieces: encode(result) });
  if (json) await print(streams, encodeJson(result));
  else if (!toFile) await print(streams, output ? encode(result) : [`${formatArray(result)}\n`]);
}

export function addRun(program: Command, streams: Streams): void {
  program
    .command("run")
    .description("evaluate an index expression, and print or save the result")
    .argument("<expression>", 'a NumPy index, such as "a[::2, idx]"')
    .addOption(argOption())
    .option(
      "-o, --output <path>",
      'save as .npy, or as .npz, .json, .csv, .tsv or .txt if the path ends so ("-" is standard output)',
      parseOutput,
    )
    .option("--json", 'print { "dtype", "shape", "values" }')
    .addOption(new Option("--bounds <mode>", "what an index outside its axis does (default: raise)").choices(BOUNDS))
    .option("--fill <value>", "what such an index reads; implies --bounds fill (default: 0)", parseFill)
    .addHelpText("after", EXAMPLES)
    .action((expression: string, options: RunOptions, command: Command) => {
      if (options.fill !== undefined && (options.bounds ?? "fill") !== "fill") {
        command.error(`error: --fill has no effect with --bounds ${options.bounds}`);
      }
      return run(expression, options, streams);
    });
}
