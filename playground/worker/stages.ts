/** The text of each stage, in tokens that have a tone. */
import type { ExplainOperands } from "../../src/api/explain.js";
import { PLAIN, type Style, type Tone } from "../../src/inspect/layout.js";
import { pythonLines } from "../../src/inspect/python/lines.js";
import type { Report } from "../../src/inspect/report.js";
import { stageText } from "../../src/inspect/stages.js";
import { stepLines } from "../../src/inspect/steps-text.js";
import type { Outputs, Token } from "../messages.js";
import { problemOf } from "./problem.js";

const MAX_LENGTH = 40_000;
const TONES: readonly Tone[] = ["title", "item", "mark", "faint"];

/** Marks a tone as a terminal's colours are marked, which the layout of a table counts as no width. */
const MARKED: Style = { width: 60, paint: (tone, text) => `\x1b[${TONES.indexOf(tone) + 1}m${text}\x1b[0m` };

const CODE =
  /(?<faint>\/\/.*|^# .*)|(?<mark>\b(?:const|let|var|for|while|if|else|return|function|fn|struct|tf\.\w+)\b)|(?<item>\b\d[\w.]*)/gm;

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
  return cut(lines.join("\n"));
}

function tensorflowText({ tensorflow }: Report): string {
  return paintCode(pythonLines(tensorflow, { ...PLAIN, width: MARKED.width }).join("\n"));
}

export function stagesOf(report: Report, operands: ExplainOperands): Outputs["stages"] {
  // One target may refuse what the other compiles.
  const code = (stage: "js" | "wgsl"): Token[] => {
    try {
      return tokensOf(paintCode(stageText(stage, report.source, operands, { bounds: report.bounds })));
    } catch (error) {
      return [{ text: problemOf(error).message, tone: "faint" }];
    }
  };
  return {
    Plan: tokensOf(planText(report)),
    TensorFlow: tokensOf(tensorflowText(report)),
    JavaScript: code("js"),
    WGSL: code("wgsl"),
  };
}
