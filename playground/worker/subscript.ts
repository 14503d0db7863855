/** The answer for a lone subscript. */
import { formatShape, sizeOf } from "../../runtime/array/layout.js";
import { toSource } from "../../src/api/compile.js";
import { reportOf, type Report, type Shape } from "../../src/inspect/report.js";
import { subjectOf } from "../../src/inspect/subject.js";
import { SITES } from "../../src/engine/sites.js";
import type { Answer, Figure, Outputs, Question } from "../messages.js";
import { figuresOf } from "./figures.js";
import { MAX_ELEMENTS, unfilledOf, type Resolved } from "./operands.js";
import { problemOf } from "./problem.js";
import { positionsOf, run, type Call } from "./run.js";
import { subscriptStages } from "./stages.js";

type Drawn = Omit<Outputs, "stages">;

function notRun({ root, dtype, links, shape }: Report, note: string): Drawn {
  const figure = (own: Shape): Figure => ({ type: dtype + formatShape(own), note: "" });
  const source = figure(links[0].input);
  return {
    sources: [{ ...source, type: `${root}: ${source.type}` }],
    results: [{ ...figure(shape), note }],
    place: "Not run",
  };
}

/** Why there is only a plan, if that is so. */
function obstacleOf({ shape }: Report, operands: ReadonlyMap<string, Resolved>): string | undefined {
  const isLarge = sizeOf(shape.map((size) => size ?? 1)) > MAX_ELEMENTS;
  return unfilledOf(operands) ?? (isLarge ? "the result is too large to compute here" : undefined);
}

export async function answerSubscript(question: Question, operands: ReadonlyMap<string, Resolved>): Promise<Answer> {
  const { source, bounds, device } = question;
  const bindings = Object.fromEntries([...operands].map(([name, { value }]) => [name, value]));
  const report = reportOf(subjectOf(source, bindings, { bounds }));
  const stages = subscriptStages(report, bindings);
  const obstacle = obstacleOf(report, operands);
  if (obstacle) return { outputs: { stages, ...notRun(report, `Only planned: ${obstacle}.`) } };
  try {
    const site = SITES.numpy.ofText(source);
    const root = toSource(site.recipe, bindings[report.root]);
    const { [report.root]: _, ...others } = bindings;
    const call: Call = { source, root, bindings: others as Call["bindings"], bounds };
    const { result, place } = await run(call, device);
    const figures = figuresOf({ report, root, result, positions: positionsOf(call) }, operands.get(report.root));
    return { outputs: { stages, place, ...figures } };
  } catch (error) {
    return { problem: problemOf(error), outputs: { stages, ...notRun(report, `It did not run on ${device}.`) } };
  }
}
