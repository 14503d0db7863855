/** The functions that make arrays from numbers, or say something of dtypes. */
import { DTYPES, integerRange, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import { toInt } from "../../../runtime/scalar/math.js";
import { operation } from "../../../runtime/scalar/operations.js";
import { anyOf, apply, constant, FALSE, labelled, not, test, typeOfCell, ZERO } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { limitElements, refusal, refuseIf, type Context } from "../context.js";
import { broadcastTo } from "../expressions/broadcast.js";
import { asArray, converted, dtypeOf, isFinite } from "../expressions/conversions.js";
import { binary } from "../expressions/operators.js";
import { cast, commonType, promote, scalarType } from "../expressions/promote.js";
import { copied } from "../memory.js";
import { arrayValue, describe, integerValue } from "../value.js";
import type { ArrayValue, DTypeValue, SequenceValue, Value } from "../value.js";
import { shapeOf } from "./moves.js";
import type { Optional, Row } from "./row.js";

/** The bits of the fraction, and the greatest exponent. */
const FLOATS: Partial<Record<string, readonly [number, number]>> = {
  float16: [10, 15],
  float32: [23, 127],
  float64: [52, 1023],
};

function dtypeIn(given: Optional<DTypeValue>): DType | undefined {
  return given.kind === "dtype" ? given.dtype : undefined;
}

/** NumPy works out the count of a range, and its second element, in the dtype of the bounds. */
function narrowSteps(
  context: Context,
  node: Node,
  [start, stop, step]: readonly ArrayValue[],
): Record<"distance" | "pace" | "after", Term> {
  const count = binary(context, node, "/", binary(context, node, "-", stop, start), step);
  const [distance, after] = [count, binary(context, node, "+", start, step)].map(
    (value) => promote(value.at([]), "float64")[0],
  );
  return { distance, pace: constant(1, "float64"), after };
}

function arange(
  context: Context,
  node: Node,
  first: Value,
  second: Value,
  third: Value,
  wanted: Optional<DTypeValue>,
): Value {
  if (first.kind === "none" && second.kind === "none")
    throw refusal(context, node, "syntax", "arange takes 1 or 2 or 3 arguments, not 0");
  const bounds =
    second.kind === "none" || first.kind === "none"
      ? [integerValue(node, 0), second.kind === "none" ? first : second]
      : [first, second];
  const given = [...bounds, third.kind === "none" ? integerValue(node, 1) : third].map((arg) => {
    if (arg.kind === "array" && arg.shape.length === 0 && !/complex|object/.test(arg.dtype)) return arg;
    throw refusal(context, arg.node, "value", `arange takes real numbers, not ${describe(arg)}`);
  });
  const own = given.some((arg) => DTYPES[arg.dtype].kind === "float") ? "float64" : "int64";
  const [dtype, type] = [dtypeIn(wanted) ?? own, scalarType(own)];
  const [start, stop, step] = given.map((arg) => promote(arg.at([]), own)[0]);
  refuseIf(context, given[2].node, test(step, "==", constant(0, type)), "zeroStep");
  const { distance, pace, after } = given.some((arg) => /float(?:16|32)/.test(arg.dtype))
    ? narrowSteps(context, node, given)
    : {
        distance: apply("cast", "float64", apply("-", type, stop, start)),
        pace: apply("cast", "float64", step),
        after: apply("+", type, start, step),
      };
  const size = labelled("size", apply("rangeLength", "size", ZERO, distance, pace));
  const isEndless = own === "int64" ? FALSE : not(isFinite(distance));
  refuseIf(context, node, anyOf([isEndless, test(size, "!=", size)]), "endlessRange");
  limitElements(context, node, [size]);
  // NumPy steps by the difference of the first two elements, after they have been rounded to the dtype.
  const working = isInteger(dtype) ? "int64" : dtype === "float32" || dtype === "float16" ? "float32" : own;
  const workingType = scalarType(working);
  const [origin, next] = [start, after].map(
    (term) => promote(dtype === "float16" ? cast([term], dtype) : [term], working)[0],
  );
  const delta = own === "int64" && working === own ? step : apply("-", workingType, next, origin);
  const isCount = working === "int64" && start.max === 0 && start.min === 0 && step.min === 1 && step.max === 1;
  return arrayValue(node, "array", dtype, [size], ([at]) => {
    const element = [
      isCount ? at : apply("+", workingType, origin, apply("*", workingType, apply("cast", workingType, at), delta)),
    ];
    return dtype === working ? element : cast(element, dtype);
  });
}

function full(context: Context, node: Node, sizes: SequenceValue, value: Value, dtype: Optional<DTypeValue>): Value {
  const shape = shapeOf(context, sizes);
  limitElements(context, node, shape);
  return copied(node, broadcastTo(context, node, asArray(context, value, dtypeIn(dtype)), shape));
}

function typeOfAll(context: Context, node: Node, { items }: SequenceValue): Value {
  if (items.length === 0) throw refusal(context, node, "value", "result_type needs an array or a dtype");
  const typed = items.map((item): Pick<ArrayValue, "form" | "dtype"> =>
    item.kind === "array" ? item : { form: "array", dtype: dtypeOf(context, item) },
  );
  return { kind: "dtype", node, dtype: commonType(typed) };
}

function floatInfo(context: Context, node: Node, given: DTypeValue): Value {
  const dtype = typeOfCell(given.dtype) as "float64";
  const [bits, exponent] = FLOATS[dtype] ?? [];
  if (!bits || !exponent)
    throw refusal(context, given.node, "value", `${given.dtype} is no float`, "for an integer, write np.iinfo");
  const [eps, tiny] = [2 ** -bits, 2 ** (1 - exponent)];
  const max = (2 - eps) * 2 ** exponent;
  const resolution = operation("**", dtype)(10, Math.ceil(Math.log10(eps)), 0);
  const smallest = { tiny, smallest_normal: tiny, smallest_subnormal: tiny * eps };
  const facts = { eps, epsneg: eps / 2, max, min: -max, resolution, ...smallest };
  const entries = Object.entries(facts).map(
    ([name, value]) => [name, arrayValue(node, "scalar", dtype, [], () => [constant(value, dtype)])] as const,
  );
  return { kind: "dict", node, entries: new Map([...entries, ["bits", integerValue(node, 8 * DTYPES[dtype].bytes)]]) };
}

function integerInfo(context: Context, node: Node, { dtype, node: written }: DTypeValue): Value {
  if (!isInteger(dtype))
    throw refusal(context, written, "value", `${dtype} is no integer`, "for a float, write np.finfo");
  const [least, past] = integerRange(dtype).map(BigInt);
  const facts = { min: least, max: past - 1n, bits: 8 * DTYPES[dtype].bytes };
  const entries = Object.entries(facts).map(
    ([name, value]) => [name, integerValue(node, constant(toInt(value), "int"))] as const,
  );
  return { kind: "dict", node, entries: new Map(entries) };
}

export const MAKERS: readonly Row[] = [
  ["np.arange(start=None, stop=None, step=None, dtype: dtype=None)", arange],
  ["np.full(shape: ints, fill_value, dtype: dtype=None, order='C')", full],
  [
    "_asarray(a, dtype)",
    (context, node, a: Value, dtype: Optional<DTypeValue>): Value => ({ ...asArray(context, a, dtypeIn(dtype)), node }),
  ],
  [
    "_cast(a, dtype)",
    (context, node, a: ArrayValue, { dtype }: DTypeValue): Value => converted(context, node, a, dtype),
  ],
  ["np.result_type(*arrays_and_dtypes)", typeOfAll],
  ["np.dtype(dtype: dtype)", (_, __, dtype: DTypeValue): Value => dtype],
  ["np.finfo(dtype: dtype)", floatInfo],
  ["np.iinfo(type: dtype)", integerInfo],
];
