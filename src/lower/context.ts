/** The state of one lowering: its operands, and the stages that have to run before the access map. */
import { IndexingError, type ErrorCode, type Place } from "../../runtime/errors.js";
import type { Fault } from "../../runtime/faults.js";
import type { Node } from "../parser/ast.js";
import { apply, constant, coordinatesOf, count, isConstant, sizeTerm, test, TRUE } from "./build.js";
import { asCondition } from "./patterns.js";
import type { Check, MaskStage, Stage } from "./program.js";
import type { Term } from "./term.js";
import type { ArrayValue, Value } from "./value.js";

/** The most elements of an index array or a mask. They are never stored, so no allocation would stop a larger one. */
const MAX_ELEMENTS = 2 ** 32;

export interface Context {
  readonly source: string;
  /** The operands by name; a hole's name is its number. */
  readonly operands: ReadonlyMap<string, (node: Node) => Value>;
  /** Whether an element such as `i[0]` is at hand in time to make a view with it. On a device it is not. */
  readonly readsElements: boolean;
  readonly stages: Stage[];
  /** How many of the stages are masks. */
  masks: number;
}

/** Whether a value is one scalar that the host knows before any loop runs. */
export function isAtHand(context: Context, { form, shape }: ArrayValue): boolean {
  return form === "number" || (context.readsElements && shape.length === 0);
}

export function placeOf({ source }: Context, { span }: Node): Place {
  return { source, span };
}

/** An error that the structure of the expression and the types of its operands decide. */
export function refusal(context: Context, node: Node, code: ErrorCode, summary: string, note?: string): IndexingError {
  return new IndexingError(code, summary, placeOf(context, node), note);
}

export function addCheck(context: Context, check: Check): void {
  if (!isConstant(check.fails, 0) && !isConstant(check.when, 0)) context.stages.push(check);
}

/** An error that sizes or scalars decide, and so the call. */
export function refuseIf(context: Context, node: Node, fails: Term, fault: Fault, ...details: Check["details"]): void {
  addCheck(context, { kind: "check", when: TRUE, shape: [], fails, fault, details, span: node.span });
}

export function limitElements(context: Context, node: Node, shape: readonly Term[]): void {
  const limit = constant(MAX_ELEMENTS);
  refuseIf(context, node, test(sizeTerm(shape), ">", apply("cast", "float64", limit)), "tooLarge", shape, limit);
}

export interface EvaluatedMask {
  readonly id: number;
  readonly count: Term;
}

export function addMask(
  context: Context,
  node: Node,
  shape: readonly Term[],
  conditionAt: (coordinates: readonly Term[]) => Term,
): EvaluatedMask {
  limitElements(context, node, shape);
  const id = context.masks++;
  const condition = conditionAt(coordinatesOf(shape));
  const stage: MaskStage = { kind: "mask", id, shape, condition, vector: asCondition(condition, shape) };
  context.stages.push(stage);
  return { id, count: count(id) };
}
