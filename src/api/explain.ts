/** The plan of an expression, from values or from types alone. */
import { describeValue, IndexingError, type Place } from "../../runtime/errors/error.js";
import { toOperand, type Operand } from "../../runtime/call/operands.js";
import type { Bounds } from "../../runtime/call/options.js";
import { Frame, type KnownArray } from "../codegen/interpreter/frame.js";
import { runCheck } from "../codegen/interpreter/nests.js";
import { describePlan, type PlanDescription } from "../lower/indexing/describe.js";
import { planOf, type Plan } from "../lower/lower.js";
import { printNode } from "../parser/print.js";
import { bindNames, rootOf } from "./bindings.js";
import { toSource } from "./compile.js";
import { arrayType, oracleOf, typeOf, type Shaped } from "../engine/site.js";
import { SITES } from "../engine/sites.js";
import { parseType } from "./type-text.js";
import type { IndexOperand } from "./types.js";

export type { PlanDescription };

/** Each is a value, or a type such as `"float32[8,?,4]"`. */
export type ExplainOperands = Readonly<Record<string, IndexOperand | string>>;

function typeIn(text: string, place?: Place): KnownArray {
  const type = parseType(text);
  if (type) return type;
  throw new IndexingError("value", `${describeValue(text)} is not a type`, place, "write it as float32[8,5,4]");
}

export interface Analysis {
  readonly plan: Plan;
  readonly scalars: Frame;
}

/** Plans an expression, and refuses it if what is known already breaks a rule. */
export function analyze(source: string, bindings: ExplainOperands, bounds: Bounds = "raise"): Analysis {
  const { recipe, places } = SITES.numpy.ofText(source);
  const root = rootOf(recipe, bindings);
  const subject = typeof root === "string" ? typeIn(root) : toSource(recipe, root);
  const operands = bindNames(recipe, subject, bindings, []).map((value, slot): Operand<KnownArray> => {
    if (value === subject) return subject;
    return typeof value === "string" ? typeIn(value, places[slot]) : toOperand(value, places[slot]);
  });
  const types = operands.map((operand) => typeOf(operand as Operand<Shaped>));
  const scalars = new Frame(subject, operands);
  const plan = planOf(recipe, { source: arrayType(subject), operands: types, bounds }, oracleOf(scalars));
  for (const stage of plan.stages)
    if (stage.kind === "check" && stage.loops.length === 0) runCheck(scalars, source, stage);
  return { plan, scalars };
}

/** The plan as plain data: TensorFlow's steps, each with the shape that it gives. */
export function explain(source: string, operands: ExplainOperands): PlanDescription {
  const { plan, scalars } = analyze(source, operands);
  return describePlan(plan, scalars, printNode);
}
