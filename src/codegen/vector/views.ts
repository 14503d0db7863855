/** Describes terms as the vector routines take them: as views, and as comparisons of views. */
import { DTYPES, isDType } from "../../../runtime/array/dtypes.js";
import { affineOf, layoutOf } from "../../ir/affine.js";
import { apply, field } from "../../ir/build.js";
import type { Input, Loop, OperandType, Program } from "../../ir/program.js";
import { record, reference } from "../../ir/stages.js";
import { isApplied, isNumber, isScalar, type Load, type Slot, type Term } from "../../ir/term.js";

/** A condition with more levels than this gains nothing from a pass over the data for each. */
const MAX_DEPTH = 8;

const MIRRORED: Partial<Record<string, string>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};

/** The loops that a term is seen over, in a program with these operands. */
export interface Over {
  readonly loops: readonly Loop[];
  readonly operands: Program["operands"];
  /** The value of a write, which has been broadcast to the shape of the write's loops. */
  readonly values?: Slot;
}

/** The view that a load reads, if it reads one. Of a whole operand that is the operand, which a routine knows again. */
export function viewOf(term: Term, over: Over): Input {
  if (term.kind !== "load" || term.by !== "position" || !isDType(term.cell) || term.cell === "object") return undefined;
  const layout = layoutOf(affineOf(term.args[0]), over.loops);
  if (!layout) return undefined;
  const { slot, cell } = term;
  const type = over.operands[slot] as OperandType | undefined;
  const isOwn =
    (name: "shape" | "strides") =>
    (own: Term, axis: number): boolean =>
      own === field(slot, name, axis);
  const isOperand = type?.kind === "array" && type.dtype === cell && type.rank === layout.shape.length;
  const hasShape = slot === over.values || (isOperand && layout.shape.every(isOwn("shape")));
  const isWhole = hasShape && layout.offset === field(slot, "offset") && layout.strides.every(isOwn("strides"));
  return isWhole ? reference(slot) : record({ data: reference(slot, "data"), dtype: cell, ...layout });
}

function isRealLoad(term: Term): term is Load {
  return term.kind === "load" && !term.cell.startsWith("complex");
}

/** Where every value of a cast's argument is also one of its type, a comparison can do without the cast. */
function withoutWidening(term: Term): Term {
  return isApplied(term, "cast") && term.type === "float64" && isNumber(term.args[0]) ? term.args[0] : term;
}

function comparisonOf(op: string, compared: Term, y: Term, over: Over): Input {
  const x = withoutWidening(compared);
  const left = viewOf(x, over);
  if (!left || !isRealLoad(x) || x.cell === "bool") return undefined;
  if (!isScalar(y)) {
    const right = isRealLoad(y) && y.cell === x.cell && viewOf(y, over);
    return right ? record({ op, left, right }) : undefined;
  }
  // A scalar past 2^53 is rounded on its way, which only a 64-bit integer element could tell.
  const isExact = isNumber(y) || (isDType(x.cell) && DTYPES[x.cell].bytes < 8);
  return isExact ? record({ op, left, right: apply("cast", "float64", y) }) : undefined;
}

/** A `Condition` of `runtime/loops/types.ts`, if the term is one. */
export function conditionOf(term: Term, over: Over, depth: number = 0): Input {
  const view = viewOf(term, over);
  if (view) return record({ op: "mask", view });
  if (term.kind !== "apply" || depth > MAX_DEPTH) return undefined;
  const { operator: op, args } = term;
  const [x, y] = args;
  const mirrored = MIRRORED[op];
  if (mirrored) return isScalar(x) ? comparisonOf(mirrored, y, x, over) : comparisonOf(op, x, y, over);
  if (op !== "not" && op !== "&" && op !== "|" && op !== "^") return undefined;
  const left = conditionOf(x, over, depth + 1);
  if (op === "not") return left && record({ op: "~", of: left });
  const right = left && conditionOf(y, over, depth + 1);
  return right && record({ op, left, right });
}
