/** `ndidx compile`: writes a lone subscript or a program as an ES module, with its declarations beside it. */
import { InvalidArgumentError, Option, type Command } from "commander";
import { fromNested } from "../../runtime/array/nested.js";
import { UPDATE_OPS } from "../../runtime/call/kernels.js";
import { compileModule, type Types, type Update } from "../aot/compile.js";
import { compileProgram } from "../aot/program.js";
import { Typed } from "../engine/given.js";
import { readOutline } from "../io/node/read.js";
import { isProgram } from "../parser/parse.js";
import { argOption, forProgram, resolveArgs } from "./args.js";
import { save } from "./save.js";
import { fileOption, missingSource, refuseForProgram, SOURCE_HELP, sourceOf, type SourceOptions } from "./source.js";
import { isStandard, print, type Streams } from "./streams.js";

/** By the name of the selection's method. */
const UPDATES = new Map<string, Update>([
  ...UPDATE_OPS.map((op) => [op, { op, inPlace: false }] as const),
  ...UPDATE_OPS.map(
    (op) => [`assign${op === "set" ? "" : op[0].toUpperCase() + op.slice(1)}`, { op, inPlace: true }] as const,
  ),
]);

interface CompileOptions extends SourceOptions {
  readonly output?: string;
  readonly target: "js" | "wgsl";
  readonly op?: string;
}

const EXAMPLES = `
In a type, ? is any size. Of a file or a literal only the dtype and the shape are used.

Examples:
  ndidx compile "a[1:-1:2, ..., None, idx]" --arg "a=float32[?,?,4]" --arg "idx=int32[?]" -o pick.js
  ndidx compile "a[k:k + 8]" --arg "a=uint8[?,?]" --arg k=int32 --target wgsl -o window.js
  ndidx compile "bins[at]" --arg "bins=float32[?]" --arg "at=int32[?]" --op assignAdd -o count.js
  ndidx compile "x / x.sum(1, keepdims=True)" --arg "x=float32[?,?]" --target wgsl -o shares.js
  ndidx compile -f boxes.py --arg "out=float32[1,84,?]" --arg limit=float64 -o boxes.js`;

function parseOutput(path: string): string {
  if (isStandard(path, "stdout") || /\.m?js$/i.test(path)) return path;
  throw new InvalidArgumentError("Expected a path that ends in .js or .mjs.");
}

/** A whole number stands for any that int64 holds. */
function typeOf(given: unknown): Types[string] {
  if (given === null) return null;
  if (given instanceof Typed) return { dtype: "float64", shape: [] };
  if (typeof given === "object" && "dtype" in given) return given as Types[string];
  const { dtype, shape } = fromNested(given, undefined, true);
  return { dtype: dtype === "int32" && shape.length === 0 ? "int64" : dtype, shape };
}

async function compile(source: string, options: CompileOptions, command: Command, streams: Streams): Promise<void> {
  const { arg, output, target, op } = options;
  const isLone = !isProgram(source);
  if (!isLone) refuseForProgram(command, { "--op": op });
  const given = await resolveArgs<unknown>(arg, streams, { file: readOutline, type: (type) => type });
  const entries = Object.entries(isLone ? given : forProgram(arg, given));
  const types = Object.fromEntries(entries.map(([name, value]) => [name, typeOf(value)]));
  const { code, declarations } = isLone
    ? compileModule(source, types, { target, update: UPDATES.get(op ?? "") })
    : compileProgram(source, types, { target });
  if (output === undefined || isStandard(output, "stdout")) return print(streams, [code]);
  const encoder = new TextEncoder();
  const beside = output.replace(/\.(m?)js$/i, (_, m: string) => `.d.${m.toLowerCase()}ts`);
  await save(
    { path: output, pieces: [encoder.encode(code)] },
    { path: beside, pieces: [encoder.encode(declarations)] },
  );
}

export function addCompile(program: Command, streams: Streams): void {
  program
    .command("compile")
    .description("write an index expression or a program as a module that needs no parser and no eval")
    .argument("[expression]", SOURCE_HELP)
    .addOption(fileOption())
    .addOption(argOption())
    .addOption(new Option("--target <target>", "where the module runs").choices(["js", "wgsl"]).default("js"))
    .addOption(new Option("--op <method>", "compile an update, not a read").choices([...UPDATES.keys()]))
    .option("-o, --output <path>", "the module; its .d.ts goes beside it (default: standard output)", parseOutput)
    .addHelpText("after", EXAMPLES)
    .action(async (text: string | undefined, options: CompileOptions, command: Command) => {
      await compile(
        (await sourceOf(text, options, command, streams)) ?? missingSource(command),
        options,
        command,
        streams,
      );
    });
}
