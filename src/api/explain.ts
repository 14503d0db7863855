/** The plan of a lone subscript or a program, from values or from types alone. */
import { describeValue, IndexingError, type Place } from "../../runtime/errors/error.js";
import { toOperand, type Operand } from "../../runtime/call/operands.js";
import type { Bounds } from "../../runtime/call/options.js";
import { Frame, type KnownArray } from "../codegen/interpreter/frame.js";
import { runCheck } from "../codegen/interpreter/nests.js";
import { describePlan, type PlanDescription } from "../lower/indexing/describe.js";
import { planOf, type Plan } from "../lower/lower.js";
import { printNode } from "../parser/print.js";
import { foresee, type Foreseen } from "../engine/foresee.js";
import { Typed } from "../engine/given.js";
import { usesOf } from "../lower/uses.js";
import type { Script } from "../parser/ast.js";
import { isProgram, parseScript } from "../parser/parse.js";
import { bindNames, bindOperands, rootOf } from "./bindings.js";
import { describeProgram, type ProgramDescription } from "./describe-program.js";
import type { IfSubscript } from "./text-types.js";
import { toSource } from "./compile.js";
import { arrayType, oracleOf, typeOf, type Shaped } from "../engine/site.js";
import { SITES } from "../engine/sites.js";
import { parseType } from "./type-text.js";
import type { Bindings, IndexOperand, ProgramOperand } from "./types.js";

export type { PlanDescription, ProgramDescription };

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
  const whole = SITES.numpy.ofText(source);
  const root = rootOf(whole.recipe, bindings);
  const subject = typeof root === "string" ? typeIn(root) : toSource(whole.recipe, root);
  const values = bindNames(whole.recipe, subject, bindings, []);
  const { recipe, places } = whole.spreadOver(values);
  const operands = values.map((value, slot): Operand<KnownArray> => {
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

/** A string that starts with a dtype is a type. Any other is a string, such as a mode. */
function typedIf(value: unknown): unknown {
  const type = typeof value === "string" && parseType(value);
  return type ? new Typed(arrayType(type), type) : value;
}

/** Lowers a program, and refuses it if what is known already breaks a rule. */
export function analyzeProgram(script: Script, bindings: unknown): Foreseen {
  const uses = usesOf(script.statements);
  const fix = "it is not known without running the program: give sizes and scalars their values, or write it out";
  return foresee(script, uses, bindOperands(uses, [], bindings), fix, typedIf);
}

/**
 * Of a lone subscript, the plan as plain data: TensorFlow's steps, each with the shape that it gives. Of a program, each
 * statement's plans, kernels and stored arrays.
 */
export function explain<Source extends string>(
  source: Source,
  operands: IfSubscript<Source, ExplainOperands, Bindings<ProgramOperand>>,
): IfSubscript<Source, PlanDescription, ProgramDescription>;
export function explain(source: string, operands: ExplainOperands): PlanDescription | ProgramDescription {
  if (isProgram(source)) {
    const script = parseScript([source]);
    return describeProgram(script, analyzeProgram(script, operands));
  }
  const { plan, scalars } = analyze(source, operands);
  return describePlan(plan, scalars, printNode);
}
