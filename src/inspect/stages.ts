/** The text of each stage of the compiler. */
import { prelude, uniformWords } from "../../runtime/gpu/prelude.js";
import { printFunction } from "../codegen/js/print.js";
import { programText } from "../ir/print.js";
import type { Program } from "../ir/program.js";
import { SOURCE } from "../ir/term.js";
import { planOf, type Plan } from "../lower/lower.js";
import { isView, readProgram } from "../lower/statements/read.js";
import { updateProgram } from "../lower/statements/update.js";
import { optimize } from "../passes/index.js";
import type { Node } from "../parser/ast.js";
import { parse } from "../parser/parse.js";
import type { ExplainOperands } from "../api/explain.js";
import { forDevice } from "../engine/gpu/kernels.js";
import { forCpu } from "../engine/kernels.js";
import { arrayType } from "../engine/site.js";
import { SITES } from "../engine/sites.js";
import { PLAIN, shorten, table, type Style } from "./layout.js";
import { mapText } from "./map-text.js";
import { linksOf } from "./report.js";
import { stepLines } from "./steps-text.js";
import { legendOf, subjectOf, type InspectOptions, type Subject } from "./subject.js";

export const STAGE_NAMES = ["ast", "plan", "map", "lowered", "optimized", "js", "wgsl"] as const;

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

/** An update is shown with a value of the target's dtype. */
function programFor({ op, plan: own }: Subject, plan: Plan = own): Program {
  return op ? updateProgram(plan, { op, value: plan.dtype }) : readProgram(plan);
}

function jsText(subject: Subject): string {
  const { op, root, names } = subject;
  const { code, imports } = printFunction(forCpu(programFor(subject)), op ? "update" : "read");
  const legend = [`source is ${root}`, ...names.map((name, slot) => `operands[${slot}] is ${name}`)];
  return [`// ${legend.join(", ")}`, `// From the runtime: ${imports.join(", ")}`, code.trimEnd()].join("\n");
}

/** Each shader is a whole module, under a line of dashes. */
function wgslText(subject: Subject): string {
  const { plan: own, scalars, bounds, op } = subject;
  const signature = { source: arrayType(scalars.array(SOURCE)), operands: own.operands, bounds, onDevice: true };
  const plan = planOf(SITES.numpy.ofText(own.source).recipe, signature);
  const { shaders } = forDevice(programFor(subject, plan));
  const stored = plan.stages.flatMap((stage) => (stage.kind === "kernel" ? stage.place.cell : []));
  const titles = [...stored.map((cell, k) => `${cell === "bit" ? "mask" : "indices"} ${k}`), op ?? "read"];
  const texts = shaders.map(({ code, words }, k) =>
    `// ---- ${titles[k]} ----\n${prelude(uniformWords(words))}\n${code}`.trimEnd(),
  );
  if (!op && isView(plan) && shaders.length < titles.length)
    texts.push("// The result is a view of the same buffer, so no shader reads it.");
  return texts.join("\n\n");
}

const PLANNED: Record<Exclude<StageName, "ast">, (subject: Subject, style: Style) => string> = {
  plan: (subject, style) => stepLines(linksOf(subject), style).join("\n"),
  map: mapText,
  lowered: (subject) => programText(programFor(subject), legendOf(subject)),
  optimized: (subject) => programText(optimize(programFor(subject)), legendOf(subject)),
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
