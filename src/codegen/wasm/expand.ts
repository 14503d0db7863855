/** Writes the operations that have no instruction in terms of those that have one. */
import type { Operator, ScalarType } from "../../../runtime/scalar/operations.js";
import { allOf, apply, constant, test } from "../../ir/build.js";
import { hasFormula } from "../../ir/formulas/index.js";
import { smallExponentOf } from "../../ir/formulas/powers.js";
import { isApplied, type Application, type Term } from "../../ir/term.js";
import { bytesOf, commonLane, hasLanes, isFloat, laneOf, Unsupported } from "./lanes.js";
import { OPERATIONS } from "./operators.js";

/** A longer list would take more comparisons than JavaScript takes to look an item up. */
const MAX_LIST = 16;

/** Whether this target can compute a term from its arguments. The passes turn formulas and small powers into arithmetic. */
export function isSupported(term: Term): boolean {
  if (!hasLanes(term) || term.kind === "nonzero") return false;
  if (term.kind === "list") return term.args.length > 0 && term.args.length <= MAX_LIST;
  if (term.kind !== "apply") return true;
  const { operator, type, args } = term;
  if (operator === "//" || operator === "%") return !isFloat(type);
  if (operator === "<<" || operator === ">>") return args[1].variables.length === 0;
  return operator in OPERATIONS || operator === "cast" || hasFormula(term) || smallExponentOf(term) !== undefined;
}

const whole = (value: number): Term => constant(value, "int");

function choose(condition: Term, x: Term, y: Term): Term {
  return apply("where", y.type, condition, x, y);
}

/** A quotient of 64-bit integers. The instruction would trap on a divisor of 0, and on the least integer over −1. */
function longQuotient(operator: Operator, type: ScalarType, x: Term, y: Term): Term {
  const [isZero, isMinusOne] = [test(y, "==", whole(0)), test(y, "==", constant(type === "int64" ? -1 : 0, type))];
  const truncated = apply("/", type, x, choose(test(isZero, "|", isMinusOne), constant(1, type), y));
  const isTooHigh = allOf([test(apply("*", type, truncated, y), "!=", x), test(apply("^", type, x, y), "<", whole(0))]);
  const quotient = operator === "/" ? truncated : apply("-", type, truncated, apply("cast", type, isTooHigh));
  return choose(isZero, constant(0, type), choose(isMinusOne, apply("-", type, constant(0, type), x), quotient));
}

function divided(term: Application): Term {
  const { operator, type, args } = term;
  const [x, y] = args;
  const bits = y.kind === "constant" && y.min < 2 ** 31 ? Math.log2(y.min) : NaN;
  if (Number.isInteger(bits) && operator === "//") return apply(">>", type, x, whole(bits));
  const narrowed = (result: Term): Term => apply("cast", type, apply("cast", laneOf(term), result));
  if (Number.isInteger(bits) && operator === "%") return narrowed(apply("&", type, x, constant(y.min - 1, type)));
  const lane = commonLane(args);
  const [long, double] = [lane === "uint64" ? lane : "int64", "float64"] as const;
  const [a, b] = args.map((arg) => apply("cast", bytesOf(lane) < 8 ? double : long, arg));
  // Doubles divide 32-bit integers closely enough to round right, and what a divisor of 0 gives is cast to 0.
  const quotient =
    bytesOf(lane) < 8
      ? apply("cast", long, apply(operator === "/" ? "trunc" : "floor", double, apply("/", double, a, b)))
      : longQuotient(operator, long, a, b);
  if (operator !== "%" && type === "int" && bytesOf(lane) === 8) {
    // The least int64 over −1 is the one exact quotient that does not fit the lanes of its arguments.
    if (long === "int64" && x.min <= -(2 ** 63) && y.min < 0 && y.max >= -1) throw new Unsupported();
    return apply("cast", type, quotient);
  }
  if (operator !== "%") return narrowed(quotient);
  const rest = apply("-", long, apply("cast", long, x), apply("*", long, quotient, apply("cast", long, y)));
  return narrowed(y.min > 0 ? rest : choose(test(y, "==", whole(0)), constant(0, long), rest));
}

export function expanded(term: Term): Term {
  const [x, y] = term.args;
  if (term.kind === "entry")
    return x.args.reduce((others, item, k) => apply("where", term.type, test(y, "==", whole(k)), item, others));
  if (isApplied(term, "<<") || isApplied(term, ">>")) {
    const isWithin = allOf([test(y, ">=", whole(0)), test(y, "<", whole(64))]);
    return apply(term.operator, term.type, x, apply("where", "int32", isWithin, apply("cast", "int32", y), whole(64)));
  }
  const isDivision = term.kind === "apply" && ["/", "//", "%"].includes(term.operator);
  return isDivision && !isFloat(term.type) ? divided(term) : term;
}
