/** `ndidx explain`: prints the plan of an expression. */
import type { Command } from "commander";
import { formatShape } from "../../runtime/layout.js";
import { explain, type PlanDescription } from "../api/explain.js";
import type { Operand } from "../io/json/read.js";
import type { Input } from "../io/node/input.js";
import { readOutline } from "../io/node/read.js";
import { argOption, resolveArgs, type Args, type ArrayType } from "./args.js";
import { print, type Streams } from "./streams.js";

interface ExplainOptions {
  readonly arg?: Args;
  readonly json?: boolean;
}

const EXAMPLES = `
In a type, ? is any size. Of a .npy or .npz file only the header is used.

Examples:
  ndidx explain "a[1:-1:2, ..., None, idx]" --arg "a=float32[8,5,4]" --arg "idx=int32[3]"
  ndidx explain "a[a > 0]" --arg a=data.npy --json`;

function typeText({ dtype, shape }: ArrayType): string {
  return dtype + formatShape(shape);
}

async function outline(input: Input, path: string, member?: string): Promise<Operand | string> {
  const found = await readOutline(input, path, member);
  return typeof found === "object" && found !== null && "dataStart" in found ? typeText(found) : found;
}

function formatField(value: unknown): string {
  return Array.isArray(value) ? `[${value.map(formatField).join(", ")}]` : String(value);
}

/** A line for each step, with its fields and the shape that it gives, and one for the result. */
function formatPlan(plan: PlanDescription): string {
  const lines = plan.steps.map(({ op, shape, ...fields }, i) => {
    const settings = Object.entries(fields).map(([key, value]) => `${key}=${formatField(value)}`);
    return `${i + 1}. ${op} ${settings.join(" ")} -> ${formatShape(shape)}`;
  });
  return [...lines, `result: ${typeText(plan)}`].join("\n");
}

export function addExplain(program: Command, streams: Streams): void {
  program
    .command("explain")
    .description("print the steps that an index expression takes, without running it")
    .argument("<expression>", 'a NumPy index, such as "a[::2, idx]"')
    .addOption(argOption())
    .option("--json", "print the plan as JSON")
    .addHelpText("after", EXAMPLES)
    .action(async (expression: string, { arg, json }: ExplainOptions) => {
      const plan = explain(expression, await resolveArgs(arg, streams, { file: outline, type: typeText }));
      await print(streams, [`${json ? JSON.stringify(plan) : formatPlan(plan)}\n`]);
    });
}
