/** The state of one lowering: its operands, and the stages so far. */
import { IndexingError, type ErrorCode, type Place } from "../../runtime/errors/error.js";
import type { Fault } from "../../runtime/errors/faults.js";
import { apply, constant, FALSE, field, ONE, test, TRUE } from "../ir/build.js";
import type { Check, Stage } from "../ir/program.js";
import { call, coordinatesOf, define, fill, loopsOver, reference, type Slots } from "../ir/stages.js";
import type { Slot, Term } from "../ir/term.js";
import type { Node } from "../parser/ast.js";
import type { ArrayValue, Value } from "./value.js";

/** The most elements of an index array or a mask. They are seldom stored, so no allocation would stop a larger one. */
const MAX_ELEMENTS = 2 ** 32;

export interface Context extends Slots {
  readonly source: string;
  /** The operands by name; a hole's name is its number. */
  readonly operands: ReadonlyMap<string, (node: Node) => Value>;
  /** Whether an element such as `i[0]` is at hand in time to make a view with it. On a device it is not. */
  readonly readsElements: boolean;
  readonly stages: Stage[];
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

/** An error that sizes or scalars decide, and so the call. */
export function refuseIf(
  context: Context,
  { span }: Node,
  fails: Term,
  fault: Fault,
  ...details: Check["details"]
): void {
  if (fails !== FALSE)
    context.stages.push({ kind: "check", when: TRUE, loops: [], filter: fails, fault, details, span });
}

/** Whether a shape has more than `limit` elements. It counts in floats, since the number may be far past any size. */
export function exceeds(shape: readonly Term[], limit: Term): Term {
  const float = (term: Term): Term => apply("cast", "float64", term);
  const [first = ONE, ...rest] = shape;
  return test(
    rest.reduce((product, size) => apply("*", "float64", product, float(size)), float(first)),
    ">",
    float(limit),
  );
}

export function limitElements(context: Context, node: Node, shape: readonly Term[]): void {
  const limit = constant(MAX_ELEMENTS);
  refuseIf(context, node, exceeds(shape, limit), "tooLarge", shape, limit);
}

/** Stores a condition as one bit for each element, and counts them. */
export function addMask(
  context: Context,
  node: Node,
  shape: readonly Term[],
  conditionAt: (coordinates: readonly Term[]) => Term,
): { slot: Slot; count: Term } {
  limitElements(context, node, shape);
  const loops = loopsOver(shape);
  const mask = define(context, "mask");
  const { slot } = mask;
  const kernel = fill(slot, "bit", loops, [conditionAt(coordinatesOf(loops))]);
  context.stages.push(call("emptyMask", [shape], mask), kernel, call("countMask", [reference(slot)]));
  return { slot, count: field(slot, "count") };
}
