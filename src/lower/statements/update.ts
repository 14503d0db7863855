/** The program that writes through an index, in place. */
import { DTYPES, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import type { UpdateOp } from "../../../runtime/call/kernels.js";
import { layoutOf, positionOf } from "../../ir/affine.js";
import { apply, load, not, TRUE, typeOfCell } from "../../ir/build.js";
import type { Check, Kernel, Loop, Program } from "../../ir/program.js";
import { call, coordinatesOf, define, parameter, record, reference } from "../../ir/stages.js";
import { SOURCE, type Term } from "../../ir/term.js";
import { combine, type Arithmetic } from "../expressions/arithmetic.js";
import { mayRepeat } from "../indexing/subscript.js";
import { selectionOf, type Plan, type Selection } from "../lower.js";
import { elementIn, oldElement } from "../operands.js";
import { convert, promoteTypes, truth } from "../expressions/promote.js";
import type { Element } from "../value.js";

const OPERATORS: Record<Exclude<UpdateOp, "set">, Arithmetic> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  min: "min",
  max: "max",
};

export interface Update {
  readonly op: UpdateOp;
  /** The dtype of the value as the program gets it. */
  readonly value: DType;
  /** Whether the value may be on a device, where the host has not been able to refuse a fraction or a zero divisor. */
  readonly isUnchecked?: boolean;
}

/**
 * The dtype in which an update combines an element with an array's, before the result is cast back. It is that of
 * `np.add.at` and its kin, except that an integer is never computed in floats, nor a narrower float in float64.
 */
export function workingDType(op: UpdateOp, target: DType, value: DType): DType {
  const common = promoteTypes(target, value);
  const { kind } = DTYPES[target];
  if (op === "set" || common === "object") return target;
  if (kind === "float" || kind === "complex") {
    const isPrecise = typeOfCell(common) === typeOfCell(target);
    // Where only the imaginary part is new, it reaches the real one through a quotient or a comparison alone.
    if (isPrecise && (op === "add" || op === "sub")) return target;
    return isPrecise || typeOfCell(common) !== "float64" ? common : target;
  }
  // The low bits of a sum or a product depend on no others.
  const wrapsAlike = kind !== "bool" && (op === "add" || op === "sub" || op === "mul");
  return isInteger(common) && !wrapsAlike ? common : target;
}

/** Only `set` puts a fraction into integers, and they are not divided by zero. */
function valueChecks(op: UpdateOp, working: DType, loops: readonly Loop[], value: Element): Check[] {
  if (op === "set" || !isInteger(working)) return [];
  const check = (fault: Check["fault"], filter: Term): Check => ({
    kind: "check",
    when: TRUE,
    loops,
    filter,
    fault,
    details: [],
    span: [0, 0],
  });
  return [
    ...(value[0].type.startsWith("float") ? [check("fraction", not(apply("isWhole", "bool", value[0])))] : []),
    ...(op === "div" ? [check("zeroDivisor", not(truth(convert(value, working))))] : []),
  ];
}

/** A program of `(source, operands, value, rule)`. All that can throw comes before its one store. */
export function updateProgram(
  plan: Plan,
  update: Update,
  { loops, coordinates, inside }: Selection = selectionOf(plan),
): Program {
  const { op } = update;
  const { dtype } = plan;
  const slots = { freeSlot: plan.freeSlot };
  const values = define(slots, "values");
  // The value is copied if it may overlap what is written. Of a view, that is less than the whole source.
  const view = layoutOf(positionOf(SOURCE, coordinates), loops);
  const written = view ? record({ data: reference(SOURCE, "data"), dtype, ...view }) : reference(SOURCE);
  const spread = call("spread", [parameter("value"), plan.shape, written, parameter("rule")], values);

  const working = workingDType(op, dtype, update.value);
  const given = elementIn(values.slot, update.value, coordinatesOf(loops));
  const old = op === "set" ? [] : oldElement(dtype);
  const result =
    op === "set" ? given : combine(OPERATORS[op], typeOfCell(working), convert(old, working), convert(given, working));
  const kernel: Kernel = {
    kind: "kernel",
    when: TRUE,
    loops,
    filter: inside,
    place: load({ slot: SOURCE, cell: dtype, by: "coordinates", args: coordinates }),
    value: convert(result, dtype),
    old,
    visits: plan.subscripts.some(mayRepeat) ? "repeats" : "distinct",
  };
  const checks = update.isUnchecked ? valueChecks(op, working, loops, given) : [];
  const stages = [...plan.stages, spread, ...checks, kernel];
  return { source: plan.source, operands: plan.operands, parameters: ["value", "rule"], stages, ...slots };
}
