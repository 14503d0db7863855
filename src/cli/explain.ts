/** `ndidx explain`: what a lone subscript or a program does, any stage of its compilation, or the expression of a `StridedSlice`. */
import { UPDATE_OPS } from "../../runtime/call/kernels.js";
import { statSync } from "node:fs";
import { Option, type Command } from "commander";
import { formatShape, sizeOf } from "../../runtime/array/layout.js";
import { BOUNDS } from "../../runtime/call/options.js";
import { describeProgram } from "../api/describe-program.js";
import { analyze, analyzeProgram, type ExplainOperands } from "../api/explain.js";
import { decodeSlice, type Decoded, type GraphSlice } from "../inspect/backwards.js";
import { PROGRAM_STAGES, programReport } from "../inspect/program.js";
import { reportText } from "../inspect/report-text.js";
import { reportOf } from "../inspect/report.js";
import { astText, STAGE_NAMES, stageText, type StageName } from "../inspect/stages.js";
import { subjectOf, type InspectOptions } from "../inspect/subject.js";
import type { Operand } from "../io/json/read.js";
import { withFile, type Input } from "../io/node/input.js";
import { readOperand, readOutline } from "../io/node/read.js";
import { describePlan } from "../lower/indexing/describe.js";
import { isProgram, parse, parseScript } from "../parser/parse.js";
import { printNode } from "../parser/print.js";
import { argOption, forProgram, resolveArgs, type ArrayType } from "./args.js";
import { SLICE_KEYS, sliceOptions } from "./slice-options.js";
import { fileOption, refuseForProgram, SOURCE_HELP, sourceOf, type SourceOptions } from "./source.js";
import { isStandard, print, type Streams } from "./streams.js";
import { styleFor } from "./terminal.js";

interface ExplainOptions extends InspectOptions, Partial<GraphSlice>, SourceOptions {
  readonly json?: boolean;
  readonly emit?: StageName;
}

/** The most elements of a file whose values the report reads. */
const SMALL_FILE = 4096;

const EXAMPLES = `
In a type, ? is any size. Of a large .npy or .npz file only the header is read.

Examples:
  ndidx explain "a[1:, ::-2]" --arg "a=float32[4,6]"
  ndidx explain "a[..., None, i]" --arg "a=float32[?,5,4]" --arg "i=[3,0]"
  ndidx explain "a[a > 0]" --arg a=data.npy --emit js
  ndidx explain "a[i]" --arg "a=int32[?]" --arg "i=[0,0]" --op add --emit wgsl
  ndidx explain "a[1:] - a.mean(0)" --arg "a=float32[?,3]"
  ndidx explain --begin 1,0 --end 2,0 --strides 1,-1 \\
      --begin-mask 0b10 --end-mask 0b10 --shrink-axis-mask 1`;

function typeText({ dtype, shape }: ArrayType): string {
  return dtype + formatShape(shape);
}

/** A file counts as its type. With `wantsValues` a small one is read again, whole, which a pipe cannot be. */
async function outline(wantsValues: boolean, input: Input, path: string, member?: string): Promise<Operand | string> {
  const found = await readOutline(input, path, member);
  if (typeof found !== "object" || found === null || !("dataStart" in found)) return found;
  const isRead =
    wantsValues && sizeOf(found.shape) <= SMALL_FILE && !isStandard(path, "stdin") && statSync(path).isFile();
  return isRead ? withFile(path, (again) => readOperand(again, path, member)) : typeText(found);
}

function operandsOf({ arg, emit, json }: ExplainOptions, streams: Streams): Promise<ExplainOperands> {
  return resolveArgs(arg, streams, { file: outline.bind(null, !emit && !json), type: typeText });
}

async function asData(source: string, options: ExplainOptions, streams: Streams): Promise<object> {
  if (options.emit === "ast") return parse(source);
  const { plan, scalars } = analyze(source, await operandsOf(options, streams), options.bounds);
  return describePlan(plan, scalars, printNode);
}

async function forwards(source: string, options: ExplainOptions, streams: Streams): Promise<string> {
  if (options.json) return JSON.stringify(await asData(source, options, streams));
  const [operands, style] = [await operandsOf(options, streams), styleFor(streams.stdout)];
  if (options.emit) return stageText(options.emit, source, operands, options, style);
  return reportText(reportOf(subjectOf(source, operands, options)), style);
}

async function ofProgram(source: string, options: ExplainOptions, command: Command, streams: Streams): Promise<string> {
  const { arg, bounds = "raise", emit, json, op } = options;
  const stage = emit ? PROGRAM_STAGES[emit] : programReport;
  refuseForProgram(command, {
    "--op": op,
    "--bounds": bounds !== "raise",
    [`--emit ${emit}`]: !stage && emit !== "ast",
  });
  const [script, style] = [parseScript([source]), styleFor(streams.stdout)];
  if (!stage) return json ? JSON.stringify(script) : astText(source, script.statements, style);
  const foreseen = analyzeProgram(script, forProgram(arg, await operandsOf(options, streams)));
  return json ? JSON.stringify(describeProgram(script, foreseen)) : stage(script, foreseen, style);
}

/** A stage is printed alone, so that it can be saved as it is. */
async function backwards({ expression, notes }: Decoded, options: ExplainOptions, streams: Streams): Promise<string> {
  const { arg, emit, json } = options;
  if (emit) return forwards(expression, options, streams);
  if (json) return JSON.stringify({ expression, ...(arg && (await asData(expression, options, streams))) });
  const report = arg ? ["", await forwards(expression, options, streams)] : [];
  return [expression, ...notes.map((note) => `# ${note}`), ...report].join("\n");
}

function answer(
  source: string | undefined,
  options: ExplainOptions,
  command: Command,
  streams: Streams,
): Promise<string> {
  const { arg, begin, end, emit = "plan", json } = options;
  const hasSlice = SLICE_KEYS.some((key) => options[key] !== undefined);
  if (json && emit !== "plan" && emit !== "ast") command.error(`error: --emit ${emit} has no --json form`);
  if (source !== undefined && hasSlice) command.error("error: give an expression or a StridedSlice, not both");
  if (source !== undefined)
    return isProgram(source) ? ofProgram(source, options, command, streams) : forwards(source, options, streams);
  if (!hasSlice) command.error("error: missing required argument 'expression', or --begin and --end");
  if (!begin || !end) command.error("error: a StridedSlice needs both --begin and --end");
  const [name = "a", other] = arg?.keys() ?? [];
  if (other) command.error("error: a StridedSlice takes one --arg, the tensor that is sliced");
  return backwards(decodeSlice(name, { ...options, begin, end }), options, streams);
}

export function addExplain(program: Command, streams: Streams): void {
  const command = program
    .command("explain")
    .description("show what an index expression or a program does, or find the expression of a StridedSlice")
    .argument("[expression]", SOURCE_HELP)
    .addOption(fileOption())
    .addOption(argOption())
    .addOption(new Option("--emit <stage>", "print one stage of the compiler").choices(STAGE_NAMES))
    .option("--json", "print the plan, or with --emit ast the tree, as JSON")
    .addOption(new Option("--bounds <mode>", "what an index outside its axis does (default: raise)").choices(BOUNDS))
    .addOption(new Option("--op <op>", "explain this update in place of the read").choices(UPDATE_OPS))
    .addHelpText("after", EXAMPLES)
    .action(async (text: string | undefined, options: ExplainOptions, own: Command) => {
      const source = await sourceOf(text, options, own, streams);
      await print(streams, [`${await answer(source, options, own, streams)}\n`]);
    });
  for (const option of sliceOptions()) command.addOption(option);
}
