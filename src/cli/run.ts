/** `ndidx run`: evaluates a lone subscript or a program, and prints or saves the result. */
import { InvalidArgumentError, Option, type Command } from "commander";
import { BOUNDS, type Bounds } from "../../runtime/call/options.js";
import { parseJson, type Json } from "../io/json/parse.js";
import { encoderOf } from "../io/node/encode.js";
import { locationOf } from "../io/node/formats.js";
import { isProgram } from "../parser/parse.js";
import { argOption } from "./args.js";
import { evaluateProgram, evaluateSubscript } from "./evaluate.js";
import { resultFile, resultJson, resultOf, resultText, type Result } from "./result.js";
import { save } from "./save.js";
import { fileOption, missingSource, refuseForProgram, SOURCE_HELP, sourceOf, type SourceOptions } from "./source.js";
import { isStandard, print, type Streams } from "./streams.js";

interface RunOptions extends SourceOptions {
  readonly output?: string;
  readonly json?: boolean;
  readonly bounds?: Bounds;
  readonly fill?: Json;
}

const EXAMPLES = `
A type is filled with 0, 1, 2, … A dict or a tuple is saved as .npz. A program with no
value gives the operands that it wrote to, and leaves their files as they are.
Put an expression that starts with "-" in parentheses.

Examples:
  ndidx run "img[::-1, 100:200, [2, 1, 0]]" --arg img=photo.npy -o out.npy
  ndidx run "a[:, cols]" --arg "a=int32[3,4]" --arg "cols=[3,0]" --json
  ndidx run "a[[0, 9]]" --arg "a=float32[4]" --bounds fill --fill NaN
  ndidx run "(x - x.mean(0)) / x.std(0)" --arg x=table.csv -o scaled.npy
  ndidx run -f boxes.py --arg out=model.npy --arg limit=0.25 -o found.npz`;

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

async function run(source: string, options: RunOptions, command: Command, streams: Streams): Promise<void> {
  const { arg, output, json, fill, bounds = fill === undefined ? "raise" : "fill" } = options;
  // A path that no result can be written to is refused before the work.
  encoderOf(output ?? "");
  let result: Result;
  if (isProgram(source)) {
    refuseForProgram(command, { "--fill": fill !== undefined, "--bounds": bounds !== "raise" });
    result = resultOf(await evaluateProgram(source, arg, streams));
  } else result = { kind: "array", array: await evaluateSubscript(source, arg, { bounds, fill }, streams) };
  const toFile = output !== undefined && !isStandard(output, "stdout");
  if (toFile) await save({ path: output, pieces: resultFile(result, output) });
  if (json) await print(streams, resultJson(result));
  else if (!toFile) await print(streams, output ? resultFile(result, output) : [`${resultText(result)}\n`]);
}

export function addRun(program: Command, streams: Streams): void {
  program
    .command("run")
    .description("evaluate an index expression or a program, and print or save the result")
    .argument("[expression]", SOURCE_HELP)
    .addOption(fileOption())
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
    .action(async (text: string | undefined, options: RunOptions, command: Command) => {
      if (options.fill !== undefined && (options.bounds ?? "fill") !== "fill") {
        command.error(`error: --fill has no effect with --bounds ${options.bounds}`);
      }
      await run((await sourceOf(text, options, command, streams)) ?? missingSource(command), options, command, streams);
    });
}
