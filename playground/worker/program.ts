/** The answer for a program. */
import { sizeOf } from "../../runtime/array/layout.js";
import { analyzeProgram } from "../../src/api/explain.js";
import type { Foreseen } from "../../src/engine/foresee.js";
import { asInPython } from "../../src/io/untyped.js";
import type { Script } from "../../src/parser/ast.js";
import { parseScript } from "../../src/parser/parse.js";
import type { Answer, Outputs, Question } from "../messages.js";
import { MAX_ELEMENTS, unfilledOf, type Resolved } from "./operands.js";
import { problemOf } from "./problem.js";
import { programFigures } from "./program-figures.js";
import { runProgram } from "./run-program.js";
import { programStages } from "./stages.js";

function notRun(note: string): Omit<Outputs, "stages"> {
  return { sources: [], results: [{ type: "", note }], place: "Not run" };
}

/** A program whose structure depends on what it computes cannot be planned, and may run all the same. */
function plannedOf(script: Script, bindings: unknown): Foreseen | Error {
  try {
    return analyzeProgram(script, bindings);
  } catch (error) {
    return error as Error;
  }
}

function isTooLarge(planned: Foreseen | Error): boolean {
  if (planned instanceof Error) return false;
  const { context, scalars } = planned;
  return context.allocations.some(
    ({ shape }) => sizeOf(shape.map((size) => Number(scalars.known(size) ?? 1))) > MAX_ELEMENTS,
  );
}

export async function answerProgram(
  { source, device }: Question,
  given: ReadonlyMap<string, Resolved>,
): Promise<Answer> {
  const script = parseScript([source]);
  const operands = new Map(
    [...given].map(([name, own]) => [name, { ...own, value: asInPython(own.value) } as Resolved]),
  );
  const bindings = Object.fromEntries([...operands].map(([name, { value }]) => [name, value]));
  const planned = plannedOf(script, bindings);
  const stages = programStages(script, planned);
  const obstacle = unfilledOf(operands) ?? (isTooLarge(planned) ? "an array is too large to compute here" : undefined);
  if (obstacle) {
    if (planned instanceof Error) throw planned;
    return { outputs: { stages, ...notRun(`Only planned: ${obstacle}.`) } };
  }
  try {
    const outcome = await runProgram(script, bindings, device);
    return { outputs: { stages, place: outcome.place, ...programFigures(source, operands, outcome) } };
  } catch (error) {
    if (planned instanceof Error) throw error;
    return { problem: problemOf(error), outputs: { stages, ...notRun(`It did not run on ${device}.`) } };
  }
}
