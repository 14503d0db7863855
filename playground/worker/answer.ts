/** From a question to all that the page draws. */
import { isProgram } from "../../src/parser/parse.js";
import type { Answer, Question } from "../messages.js";
import { callText } from "./call.js";
import { operandTexts, resolve, type Resolved } from "./operands.js";
import { problemOf } from "./problem.js";
import { answerProgram } from "./program.js";
import { answerSubscript } from "./subscript.js";

/** Never rejects: an error is part of the answer. */
export async function answer(question: Question): Promise<Answer> {
  let parsed: Answer = {};
  try {
    const texts = operandTexts(question);
    parsed = { operands: texts, isProgram: isProgram(question.source), call: callText(question, [...texts.keys()]) };
    const operands = new Map<string, Resolved>();
    for (const [name, text] of texts) {
      try {
        operands.set(name, await resolve(text.trim(), question.uploads));
      } catch (error) {
        return { ...parsed, problem: { message: `${name}: ${problemOf(error).message}`, operand: name } };
      }
    }
    return { ...parsed, ...(await (parsed.isProgram ? answerProgram : answerSubscript)(question, operands)) };
  } catch (error) {
    return { ...parsed, problem: problemOf(error) };
  }
}
