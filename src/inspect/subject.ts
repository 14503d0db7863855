/** An expression with its operands, planned: what each report and each stage starts from. */
import type { UpdateOp } from "../../runtime/call/kernels.js";
import type { Bounds } from "../../runtime/call/options.js";
import { checkOp } from "../../runtime/call/values.js";
import { Frame, type KnownArray } from "../codegen/interpreter/frame.js";
import type { Legend } from "../ir/notation.js";
import { keyOf } from "../lower/uses.js";
import { SOURCE, type Slot } from "../ir/term.js";
import { rootName } from "../api/bindings.js";
import { analyze, type Analysis, type ExplainOperands } from "../api/explain.js";
import { SITES } from "../engine/sites.js";

export interface InspectOptions {
  readonly bounds?: Bounds;
  /** Inspects this update of the selection, and not its read. */
  readonly op?: UpdateOp;
}

export interface Subject extends Analysis, InspectOptions {
  readonly bounds: Bounds;
  /** The name of each operand, by slot. */
  readonly names: readonly string[];
  /** The name of the tensor being indexed. */
  readonly root: string;
  /** Every name that has a value, whether the expression uses it or not. */
  readonly given: readonly string[];
}

export function subjectOf(source: string, operands: ExplainOperands, options: InspectOptions = {}): Subject {
  const { bounds = "raise", op } = options;
  const analysis = analyze(source, operands, bounds);
  if (op) checkOp(op, analysis.plan.dtype);
  const { recipe } = SITES.numpy.ofText(source);
  const given = Object.keys(operands);
  return { ...analysis, bounds, op, names: recipe.operands.map(keyOf), root: rootName(recipe, given), given };
}

export function nameOf({ names, root }: Subject, slot: Slot): string {
  return slot === SOURCE ? root : names[slot];
}

/** A program holds for any view and any elements, so of an array only the sizes count as known. */
export function legendOf(subject: Subject): Legend {
  const { plan, scalars } = subject;
  const sized = (slot: Slot): KnownArray => ({ dtype: scalars.array(slot).dtype, shape: scalars.array(slot).shape });
  const operands = plan.operands.map(({ kind }, slot) => (kind === "array" ? sized(slot) : scalars.array(slot)));
  const frame = new Frame(sized(SOURCE), operands);
  return { nameOf: (slot) => nameOf(subject, slot), known: (term) => frame.known(term) };
}
