/** The functions of the language: one row each. */
import { DTYPES, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import { checkRank } from "../../../runtime/array/layout.js";
import type { CallNode, Node } from "../../parser/ast.js";
import { select } from "../expressions/arithmetic.js";
import { broadcastAt, broadcastShapes } from "../expressions/broadcast.js";
import { allOf, anyOf, apply, constant, FALSE, labelled, nonzero, not, ONE, test, ZERO } from "../../ir/build.js";
import { addMask, limitElements, placeOf, refusal, refuseIf, type Context } from "../context.js";
import { promote, resultType, scalarType, truth } from "../expressions/promote.js";
import { toArray } from "../expressions/sequences.js";
import { closestName } from "../spelling.js";
import type { Term } from "../../ir/term.js";
import { arrayValue, describe, isSequence, itemNode, numberValue, type ArrayValue, type Value } from "../value.js";

interface Row {
  /** How many arguments it takes. Without this, any number. */
  readonly counts?: readonly number[];
  readonly lower: (context: Context, node: CallNode, args: readonly Value[]) => Value;
}

/** For each axis of `array`, the coordinates of its elements that are not zero. */
export function nonzeroOf(context: Context, array: ArrayValue): ArrayValue[] {
  const { slot, count } = addMask(context, array.node, array.shape, (at) => truth(array.at(at)));
  const call: Node = { kind: "call", span: array.node.span, name: "nonzero", args: [array.node] };
  const rank = array.shape.length;
  return array.shape.map((_, axis) =>
    arrayValue(itemNode(call, axis), "array", "int64", [count], ([at]) => [nonzero(slot, rank, axis, at)]),
  );
}

function nonzeroTuple(context: Context, node: CallNode, [value]: readonly Value[]): Value {
  const array = toArray(context, value);
  if (array.shape.length === 0) throw refusal(context, node, "value", `${node.name} needs an array with an axis`);
  const items = nonzeroOf(context, array).map((item, axis) => ({ ...item, node: itemNode(node, axis) }));
  return { kind: "tuple", node, items };
}

function where(context: Context, node: CallNode, args: readonly Value[]): Value {
  if (args.length === 1) return nonzeroTuple(context, node, args);
  const [condition, x, y] = args.map((arg) => toArray(context, arg));
  const dtype = resultType(x, y);
  const shape = broadcastShapes(context, node, [condition.shape, x.shape, y.shape]);
  return arrayValue(node, "array", dtype, shape, (at) => {
    const [ifTrue, ifFalse] = [x, y].map((array) => promote(broadcastAt(array, shape, at), dtype));
    return select(truth(broadcastAt(condition, shape, at)), ifTrue, ifFalse);
  });
}

function openMesh(context: Context, node: CallNode, args: readonly Value[]): Value {
  checkRank(args.length, placeOf(context, node));
  const items = args.map((arg, axis) => {
    const given = toArray(context, arg);
    if (given.shape.length !== 1) {
      throw refusal(context, arg.node, "value", `ix_ takes arrays of rank 1, not of rank ${given.shape.length}`);
    }
    const array = given.dtype === "bool" ? nonzeroOf(context, given)[0] : given;
    const shape = args.map((_, k) => (k === axis ? array.shape[0] : ONE));
    return arrayValue(itemNode(node, axis), "array", array.dtype, shape, (at) => array.at([at[axis]]));
  });
  return { kind: "tuple", node, items };
}

function arange(context: Context, node: CallNode, args: readonly Value[]): Value {
  const given = args.map((arg) => {
    if (arg.kind === "array" && arg.shape.length === 0 && !/complex|object/.test(arg.dtype)) return arg;
    throw refusal(context, arg.node, "value", `arange takes real numbers, not ${describe(arg)}`);
  });
  const dtype = given.some((arg) => DTYPES[arg.dtype].kind === "float") ? "float64" : "int64";
  const type = scalarType(dtype);
  const terms = given.map((arg) => promote(arg.at([]), dtype)[0]);
  const [start, stop, step = constant(1, type)] = terms.length === 1 ? [constant(0, type), ...terms] : terms;
  refuseIf(context, args[args.length - 1].node, test(step, "==", constant(0, type)), "zeroStep");
  const [distance, pace] = [apply("-", type, stop, start), step].map((term) => apply("cast", "float64", term));
  const size = labelled("size", apply("rangeLength", "size", ZERO, distance, pace));
  const isEndless = dtype === "int64" ? FALSE : not(isFinite(distance));
  refuseIf(context, node, anyOf([isEndless, test(size, "!=", size)]), "endlessRange");
  limitElements(context, node, [size]);
  // NumPy steps by the rounded difference of the first two elements.
  const delta = dtype === "int64" ? step : apply("-", type, apply("+", type, start, step), start);
  return arrayValue(node, "array", dtype, [size], ([at]) => [
    terms.length === 1 && dtype === "int64"
      ? at
      : apply("+", type, start, apply("*", type, apply("cast", type, at), delta)),
  ]);
}

function length(context: Context, node: CallNode, [value]: readonly Value[]): Value {
  if (isSequence(value)) return numberValue(node, "int64", constant(value.items.length));
  if (value.kind === "array" && value.shape.length > 0) return numberValue(node, "int64", value.shape[0]);
  throw refusal(context, value.node, "value", `${describe(value)} has no len`);
}

function slice(_: Context, node: CallNode, args: readonly Value[]): Value {
  const [start, stop, step] = args.length === 1 ? [undefined, ...args] : args;
  return { kind: "slice", node, start, stop, step };
}

function numeric(context: Context, node: CallNode, value: Value): ArrayValue {
  const array = toArray(context, value);
  if (array.dtype === "object") throw refusal(context, node, "unsupported", `${node.name} does not take object arrays`);
  return array;
}

function absolute(context: Context, node: CallNode, [value]: readonly Value[]): Value {
  if (isSequence(value)) throw refusal(context, node, "value", `abs is not defined on a ${value.kind}`);
  const x = numeric(context, node, value);
  const isNumber = x.form === "number";
  const own = isNumber && x.dtype === "bool" ? "int64" : x.dtype;
  const dtype = DTYPES[own].lanes === 2 ? (scalarType(own) as DType) : own;
  return arrayValue(node, isNumber ? "number" : "scalar", dtype, x.shape, (at) => {
    const [real, imaginary] = promote(x.at(at), own);
    if (imaginary) return [apply("hypot", real.type, real, imaginary)];
    return [dtype === "bool" ? real : apply("abs", scalarType(dtype), real)];
  });
}

/** A test of floats, from the test of one part and the way that the parts' answers combine. */
function floatTest(ofPart: (part: Term) => Term, ofParts: (answers: Term[]) => Term): Row["lower"] {
  return (context, node, [value]) => {
    const x = numeric(context, node, value);
    return arrayValue(node, "scalar", "bool", x.shape, (at) => {
      const parts = x.dtype === "bool" || isInteger(x.dtype) ? [] : x.at(at);
      return [ofParts(parts.map(ofPart))];
    });
  };
}

function isFinite(x: Term): Term {
  return test(test(x, ">", constant(-Infinity, x.type)), "&", test(x, "<", constant(Infinity, x.type)));
}

const FUNCTIONS = new Map<string, Row>([
  ["slice", { counts: [1, 2, 3], lower: slice }],
  ["len", { counts: [1], lower: length }],
  ["abs", { counts: [1], lower: absolute }],
  ["arange", { counts: [1, 2, 3], lower: arange }],
  ["ix_", { lower: openMesh }],
  ["where", { counts: [1, 3], lower: where }],
  ["nonzero", { counts: [1], lower: nonzeroTuple }],
  ["isnan", { counts: [1], lower: floatTest((x) => test(x, "!=", x), anyOf) }],
  ["isfinite", { counts: [1], lower: floatTest(isFinite, allOf) }],
]);

/** The row that lowers a call, once its name and the number of its arguments are found right. */
export function functionOf(context: Context, node: CallNode): Row["lower"] {
  const row = FUNCTIONS.get(node.name);
  if (!row) {
    const names = [...FUNCTIONS.keys()];
    const meant = node.name === "range" ? "arange" : closestName(node.name, names);
    const note = meant ? `did you mean ${meant}?` : `the functions are ${names.join(", ")}`;
    throw refusal(context, node, "unknown-name", `there is no function ${node.name.slice(0, 60)}`, note);
  }
  if (row.counts && !row.counts.includes(node.args.length)) {
    const counts = row.counts.join(" or ");
    const summary = `${node.name} takes ${counts} argument${counts === "1" ? "" : "s"}, not ${node.args.length}`;
    throw refusal(context, node, "syntax", summary);
  }
  return row.lower;
}
