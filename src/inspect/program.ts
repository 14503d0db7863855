/** What `ndidx explain` prints of a program. */
import { formatShape } from "../../runtime/array/layout.js";
import { describeProgram, legendOf, type StatementDescription } from "../api/describe-program.js";
import { printFunction } from "../codegen/js/print.js";
import type { Foreseen } from "../engine/foresee.js";
import { wholeForDevice } from "../engine/gpu/refusals.js";
import { forPrinting } from "../engine/kernels.js";
import { programFrom } from "../engine/segments.js";
import { programText } from "../ir/print.js";
import type { Program } from "../ir/program.js";
import type { Script } from "../parser/ast.js";
import { optimize } from "../passes/index.js";
import { indent, paragraphs, shorten, wrap, type Style } from "./layout.js";
import { movedLines, whyMoved } from "./moves.js";
import { briefStepLines } from "./steps-text.js";
import { watText } from "./wat.js";
import { shaderTexts } from "./wgsl.js";

function counted(count: number, noun: string): string {
  return `${count || "no"} ${noun}${count === 1 ? "" : "s"}`;
}

/** `moves` has, for each subscript, why its broadcast axes moved. */
function planLines(
  { subscripts }: StatementDescription,
  style: Style,
  moves: readonly (string | undefined)[] = [],
): string[] {
  const inner = { ...style, width: style.width - 4 };
  return subscripts.flatMap(({ text, dtype, shape, steps }, k) => [
    `${style.paint("item", shorten(text, 48))} is ${dtype}${formatShape(shape)}`,
    ...indent([...briefStepLines(steps, inner), ...movedLines(moves[k], inner)]),
  ]);
}

function workLines({ stored, kernels }: StatementDescription, { paint, width }: Style): string[] {
  return [
    ...stored.flatMap(({ name, text, dtype, shape, why, always }) => {
      const head = `${paint("title", always ? "stores" : "may store")} ${paint("item", shorten(text, 40))}`;
      return wrap([head, ...`as ${name}, ${dtype}${formatShape(shape)}, because ${why}`.split(" ")], width - 2, 2);
    }),
    ...kernels.flatMap(({ shape, code, always }) => [
      `${paint("title", "kernel")} over ${formatShape(shape)}${always ? "" : ", only if a copy is needed"}:`,
      ...indent(code.split("\n")),
    ]),
  ];
}

function heading({ line, text }: StatementDescription, { paint, width }: Style): string {
  return `${paint("title", `line ${line}:`)} ${shorten(text, width - 12)}`;
}

export function programReport(script: Script, foreseen: Foreseen, style: Style): string {
  const { statements, result } = describeProgram(script, foreseen);
  const moves = foreseen.context.planned.map(({ subscript }) => whyMoved(script.source, subscript));
  const sections = statements.map((statement) => {
    const plans = planLines(statement, style, moves.splice(0, statement.subscripts.length));
    const work = workLines(statement, style);
    const remark = style.paint("faint", "no kernel: it is a view or a scalar, or is computed where it is used");
    return [heading(statement, style), ...indent([...plans, ...(work.length ? work : [remark])])];
  });
  const total = (key: "kernels" | "stored"): number =>
    statements.reduce((sum, own) => sum + own[key].filter(({ always }) => always).length, 0);
  const totals = `${counted(total("kernels"), "kernel")}, ${counted(total("stored"), "stored array")}`;
  const summary = [
    `${style.paint("title", "result:")} ${style.paint("mark", result ?? "none")}`,
    `${style.paint("title", "every call:")} ${totals}`,
  ];
  return paragraphs([...sections, summary]).join("\n");
}

function wholeOf({ context, result }: Foreseen): Program {
  return programFrom(context, 0, result);
}

function jsText(foreseen: Foreseen): string {
  const { declaration: code, helpers, imports } = printFunction(forPrinting(wholeOf(foreseen)), "run");
  const used = [...foreseen.names].filter(([slot]) => code.includes(`operands[${slot}]`));
  const legend = used.map(
    ([slot, name]) => `// operands[${slot}] is ${JSON.stringify(name).replace(/^"(\w*)"$/, "$1")}`,
  );
  return [...legend, `// From the runtime: ${imports.join(", ")}`, code.trimEnd(), ...helpers].join("\n");
}

/** The stages of the compiler that need operands, and that a program has. */
export const PROGRAM_STAGES: Partial<Record<string, typeof programReport>> = {
  plan: (script, foreseen, style) =>
    describeProgram(script, foreseen)
      .statements.flatMap((statement) => planLines(statement, style))
      .join("\n") || "no subscripts",
  lowered: (_, foreseen) => programText(wholeOf(foreseen), legendOf(foreseen)),
  optimized: (_, foreseen) => programText(optimize(wholeOf(foreseen)), legendOf(foreseen)),
  js: (_, foreseen) => jsText(foreseen),
  wat: (_, foreseen) => watText(wholeOf(foreseen), foreseen.scalars),
  wgsl: (_, foreseen) =>
    shaderTexts(wholeForDevice(wholeOf(foreseen), foreseen.context)).join("\n\n") || "// It needs no shader.",
};
