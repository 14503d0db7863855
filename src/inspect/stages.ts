/** The text of each stage of the compiler. */
import { printFunction } from "../codegen/js/print.js";
import { programText } from "../ir/print.js";
import type { Program } from "../ir/program.js";
import { SOURCE } from "../ir/term.js";
import { planOf, type Plan } from "../lower/lower.js";
import { readProgram } from "../lower/statements/read.js";
import { updateProgram } from "../lower/statements/update.js";
import { optimize } from "../passes/index.js";
import type { Entry, Node, Statement } from "../parser/ast.js";
import { parse } from "../parser/parse.js";
import type { ExplainOperands } from "../api/explain.js";
import { forDevice } from "../engine/gpu/kernels.js";
import { forPrinting } from "../engine/kernels.js";
import { arrayType, oracleOf } from "../engine/site.js";
import { SITES } from "../engine/sites.js";
import { PLAIN, shorten, table, type Style } from "./layout.js";
import { mapText } from "./map-text.js";
import { linksOf } from "./report.js";
import { stepLines } from "./steps-text.js";
import { legendOf, subjectOf, type InspectOptions, type Subject } from "./subject.js";
import { watText } from "./wat.js";
import { shaderTexts } from "./wgsl.js";

export const STAGE_NAMES = ["ast", "plan", "map", "lowered", "optimized", "js", "wat", "wgsl"] as const;

export type StageName = (typeof STAGE_NAMES)[number];

/** A row for each node: its field in its parent, its kind and its own data; its span; its text. */
export function astText(source: string, roots: readonly (Node | Statement)[], { paint }: Style): string {
  const rows: string[][] = [];
  const visit = (node: Node | Statement | Entry, field: string, depth: number): void => {
    const { span, ...fields } = node;
    const entries = Object.entries<unknown>(fields).filter(([key]) => key !== "kind" && key !== "slip");
    const isData = (value: unknown): boolean => [value].flat().every((own) => typeof own !== "object");
    const data = entries.flatMap(([, value]) => (isData(value) ? (value as string[]) : []));
    const label =
      "  ".repeat(depth) + field + [paint("title", "kind" in node ? node.kind : "entry"), ...data].join(" ");
    rows.push([label, paint("faint", span.join("..")), paint("item", shorten(source.slice(...span), 36))]);
    for (const [key, value] of entries) {
      if (isData(value) || value === null) continue;
      if (Array.isArray(value)) for (const item of value as Node[]) visit(item, "", depth + 1);
      else visit(value as Node, `${key}: `, depth + 1);
    }
  };
  for (const root of roots) visit(root, "", 0);
  return table(rows, 2).join("\n");
}

/** An update is shown with a value of the target's dtype. */
function programFor({ op, plan: own }: Subject, plan: Plan = own): Program {
  return op ? updateProgram(plan, { op, value: plan.dtype }) : readProgram(plan);
}

function jsText(subject: Subject): string {
  const { op, root, names } = subject;
  const {
    declaration: code,
    helpers,
    imports,
  } = printFunction(forPrinting(programFor(subject)), op ? "update" : "read");
  const legend = [`source is ${root}`, ...names.map((name, slot) => `operands[${slot}] is ${name}`)];
  return [`// ${legend.join(", ")}`, `// From the runtime: ${imports.join(", ")}`, code.trimEnd(), ...helpers].join(
    "\n",
  );
}

function wgslText(subject: Subject): string {
  const { plan: own, scalars, bounds, op } = subject;
  const signature = { source: arrayType(scalars.array(SOURCE)), operands: own.operands, bounds, onDevice: true };
  const plan = planOf(SITES.numpy.ofText(own.source).recipe, signature, oracleOf(scalars));
  const program = programFor(subject, plan);
  const isView = !op && !program.stages.some((stage) => stage.kind === "call" && stage.routine === "resultStorage");
  const texts = shaderTexts(forDevice(program), isView ? undefined : (op ?? "read"));
  return [...texts, ...(isView ? ["// The result is a view of the same buffer, so no shader reads it."] : [])].join(
    "\n\n",
  );
}

const PLANNED: Record<Exclude<StageName, "ast">, (subject: Subject, style: Style) => string> = {
  plan: (subject, style) => stepLines(linksOf(subject), style).join("\n"),
  map: mapText,
  lowered: (subject) => programText(programFor(subject), legendOf(subject)),
  optimized: (subject) => programText(optimize(programFor(subject)), legendOf(subject)),
  js: jsText,
  wat: (subject) => watText(programFor(subject), subject.scalars),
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
  return stage === "ast"
    ? astText(source, [parse(source).root], style)
    : PLANNED[stage](subjectOf(source, operands, options), style);
}
