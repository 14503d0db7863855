/** The text of each stage, in tokens that have a tone. */
import type { ExplainOperands } from "../../src/api/explain.js";
import type { Foreseen } from "../../src/engine/foresee.js";
import { paragraphs, PLAIN, type Style, type Tone } from "../../src/inspect/layout.js";
import { movedLines } from "../../src/inspect/moves.js";
import { PROGRAM_STAGES, programReport } from "../../src/inspect/program.js";
import { pythonLines } from "../../src/inspect/python/lines.js";
import type { Report } from "../../src/inspect/report.js";
import { stageText, type StageName } from "../../src/inspect/stages.js";
import { stepLines } from "../../src/inspect/steps-text.js";
import type { Script } from "../../src/parser/ast.js";
import type { Outputs, Stage, Token } from "../messages.js";
import { problemOf } from "./problem.js";

const MAX_LENGTH = 40_000;
const TONES: readonly Tone[] = ["title", "item", "mark", "faint"];

/** The tabs that show what `ndidx explain --emit` prints. */
const EMITTED = {
  Lowered: "lowered",
  Optimized: "optimized",
  JavaScript: "js",
  WebAssembly: "wat",
  WGSL: "wgsl",
} as const satisfies Partial<Record<Stage, StageName>>;

/** Marks a tone as a terminal's colours are marked, which the layout of a table counts as no width. */
const MARKED: Style = { width: 60, paint: (tone, text) => `\x1b[${TONES.indexOf(tone) + 1}m${text}\x1b[0m` };

const CODE =
  /(?<faint>(?<=^|[;{] )[ \t]*\/\/.*|;;.*|^# .*)|(?<mark>(?<![.$])\b(?:const|let|var|for|while|if|else|return|function|fn|func|loop|module|struct|tf\.\w+)\b)|(?<item>(?<![.$])\b\d[\w.]*)/gm;

function cut(text: string): string {
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}\n… ndidx explain prints all of it` : text;
}

function paintCode(code: string): string {
  return cut(code).replace(CODE, (text, ...groups: unknown[]) => {
    const named = groups.at(-1) as Partial<Record<Tone, string>>;
    return MARKED.paint(
      TONES.find((tone) => named[tone])!,
      text,
    );
  });
}

function tokensOf(marked: string): Token[] {
  return `0m${marked}`.split("\x1b[").map((part) => ({ text: part.slice(2), tone: TONES[Number(part[0]) - 1] }));
}

function planText({ links }: Report): string {
  const lines = stepLines(links, MARKED).map((line) =>
    line.replace(/^\d+\. \w+/, (step) => MARKED.paint("title", step)),
  );
  return cut(paragraphs([...links.map(({ moved }) => movedLines(moved, MARKED)), lines]).join("\n"));
}

function tensorflowText({ tensorflow }: Report): string {
  return paintCode(pythonLines(tensorflow, { ...PLAIN, width: MARKED.width }).join("\n"));
}

/** One target may refuse what another compiles. */
function tokensOrWhyNot(marked: () => string): Token[] {
  try {
    return tokensOf(marked());
  } catch (error) {
    return [{ text: problemOf(error).message, tone: "faint" }];
  }
}

function codeStages(print: (stage: StageName) => string): Outputs["stages"] {
  return Object.fromEntries(
    Object.entries(EMITTED).map(([tab, stage]) => [tab, tokensOrWhyNot(() => paintCode(print(stage)))]),
  );
}

export function subscriptStages(report: Report, operands: ExplainOperands): Outputs["stages"] {
  return {
    Plan: tokensOf(planText(report)),
    TensorFlow: tokensOf(tensorflowText(report)),
    ...codeStages((stage) => stageText(stage, report.source, operands, { bounds: report.bounds })),
  };
}

/** Of a program that could not be planned, each stage says why. */
export function programStages(script: Script, planned: Foreseen | Error): Outputs["stages"] {
  const print = (stage: typeof programReport, style: Style): string => {
    if (planned instanceof Error) throw planned;
    return stage(script, planned, style);
  };
  return {
    Plan: tokensOrWhyNot(() => cut(print(programReport, MARKED))),
    ...codeStages((stage) => print(PROGRAM_STAGES[stage]!, PLAIN)),
  };
}
