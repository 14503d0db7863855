/** The text of each stage of the compiler. */
import { prelude, uniformWords } from "../../../runtime/gpu/prelude.js";
import { WORDS, type Param, type Shader } from "../../../runtime/gpu/program.js";
import { readKernel } from "../../codegen/js/read.js";
import { updateKernel } from "../../codegen/js/update.js";
import { deviceRead } from "../../codegen/wgsl/read.js";
import { deviceUpdate } from "../../codegen/wgsl/update.js";
import { planOf, programOf } from "../../lower/lower.js";
import { SOURCE } from "../../lower/term.js";
import type { Node } from "../../parser/ast.js";
import { parse } from "../../parser/parse.js";
import type { ExplainOperands } from "../explain.js";
import { arrayType } from "../site.js";
import { SITES } from "../sites.js";
import { PLAIN, shorten, table, type Style } from "./layout.js";
import { mapText } from "./map-text.js";
import { linksOf } from "./report.js";
import { stepLines } from "./steps-text.js";
import { subjectOf, type InspectOptions, type Subject } from "./subject.js";

export const STAGE_NAMES = ["ast", "plan", "map", "js", "wgsl"] as const;

export type StageName = (typeof STAGE_NAMES)[number];

/** A row for each node: its field in its parent, its kind and its own data; its span; its text. */
function astText(source: string, { paint }: Style): string {
  const rows: string[][] = [];
  const visit = ({ kind, span, ...fields }: Node, field: string, depth: number): void => {
    const entries = Object.entries<Node | readonly Node[] | string | number | boolean | null>(fields);
    const data = entries.flatMap(([, value]) => (typeof value === "object" ? [] : String(value)));
    const label = "  ".repeat(depth) + field + [paint("title", kind), ...data].join(" ");
    rows.push([label, paint("faint", span.join("..")), paint("item", shorten(source.slice(...span), 36))]);
    for (const [key, value] of entries) {
      if (typeof value !== "object" || value === null) continue;
      if ("kind" in value) visit(value, `${key}: `, depth + 1);
      else for (const item of value) visit(item, "", depth + 1);
    }
  };
  visit(parse(source).root, "", 0);
  return table(rows, 2).join("\n");
}

function jsText({ plan, op, root, names }: Subject): string {
  const program = programOf(plan);
  const { code, imports } = op ? updateKernel(program, op) : readKernel(program);
  const legend = [`source is ${root}`, ...names.map((name, slot) => `operands[${slot}] is ${name}`)];
  return [`// ${legend.join(", ")}`, `// From the runtime: ${imports.join(", ")}`, code.trimEnd()].join("\n");
}

function wordsOf(param: Param): number {
  return param.kind === "scalar" ? WORDS[param.encoding] : param.kind === "check" ? 3 : 1;
}

function shaderText(title: string, { code, params }: Shader): string {
  const words = params.reduce((sum, param) => sum + wordsOf(param), 0);
  return `// ---- ${title} ----\n${prelude(uniformWords(words))}\n${code}`.trimEnd();
}

/** Each shader is a whole module, under a line of dashes. */
function wgslText({ plan, scalars, bounds, op }: Subject): string {
  const signature = { source: arrayType(scalars.array(SOURCE)), operands: plan.operands, bounds, onDevice: true };
  const program = programOf(planOf(SITES.numpy.ofText(plan.source).recipe, signature));
  const { stages, shader } = op ? deviceUpdate(program, op) : deviceRead(program);
  const masks = stages.flatMap((stage) => (stage.kind === "mask" ? shaderText(`mask ${stage.id}`, stage.shader) : []));
  const last = shader
    ? shaderText(op ?? "read", shader)
    : "// The result is a view of the same buffer, so no shader reads it.";
  return [...masks, last].join("\n\n");
}

const PLANNED: Record<Exclude<StageName, "ast">, (subject: Subject, style: Style) => string> = {
  plan: (subject, style) => stepLines(linksOf(subject), style).join("\n"),
  map: mapText,
  js: jsText,
  wgsl: wgslText,
};

/** The `ast` needs no operands. */
export function stageText(
  stage: StageName,
  source: string,
  operands: ExplainOperands,
  options: InspectOptions = {},
  style: Style = PLAIN,
): string {
  return stage === "ast" ? astText(source, style) : PLANNED[stage](subjectOf(source, operands, options), style);
}
