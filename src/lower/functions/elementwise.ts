/** The functions of single elements that a target computes, and the operators by their names. */
import { DTYPES, isInteger, type DType } from "../../../runtime/array/dtypes.js";
import type { Operator } from "../../../runtime/scalar/operations.js";
import { allOf, anyOf, apply, constant, plus, test, times, typeOfCell } from "../../ir/build.js";
import { layoutOf, positionOf } from "../../ir/affine.js";
import { coordinatesOf, loopsOver, newArray } from "../../ir/stages.js";
import type { Term } from "../../ir/term.js";
import type { Node } from "../../parser/ast.js";
import { refusal, type Context } from "../context.js";
import { select } from "../expressions/arithmetic.js";
import { elementwise } from "../expressions/broadcast.js";
import { isFinite, pythonNumber } from "../expressions/conversions.js";
import { binary, unary, type Binary } from "../expressions/operators.js";
import { cast, inexactType, promote, resultType, truth } from "../expressions/promote.js";
import { toArray } from "../expressions/sequences.js";
import { derived, store } from "../memory.js";
import type { ArrayValue, SequenceValue, Value } from "../value.js";
import { nonzeroTuple } from "./indices.js";
import { checkCount } from "./python.js";
import type { Primitive, Row } from "./row.js";

const OPERATORS: Readonly<Record<string, Binary>> = {
  ...{ add: "+", subtract: "-", multiply: "*", divide: "/", floor_divide: "//", remainder: "%", power: "**" },
  ...{ bitwise_and: "&", bitwise_or: "|", bitwise_xor: "^", left_shift: "<<", right_shift: ">>" },
  ...{ less: "<", less_equal: "<=", greater: ">", greater_equal: ">=", equal: "==", not_equal: "!=" },
  ...{ minimum: "min", maximum: "max" },
};

const OF_FLOATS = "sqrt cbrt rint exp expm1 log log1p log2 log10 sin cos tan sinh cosh tanh";
const INVERSES = "sin cos tan sinh cosh tanh";

function numeric(context: Context, node: Node, name: string, { dtype }: ArrayValue, isReal: boolean): void {
  if (dtype === "object") throw refusal(context, node, "unsupported", `${name} does not take object arrays`);
  if (isReal && DTYPES[dtype].lanes === 2) throw refusal(context, node, "value", `${name} is not defined on ${dtype}`);
}

/** Integers are taken as the narrowest floats that hold them. On complex numbers the function has a definition. */
function ofFloats(name: string, operator: Operator): Primitive {
  return (context, node, ...args: ArrayValue[]) => {
    const [x, y = x] = args;
    if (DTYPES[x.dtype].lanes === 2 && args.length === 1 && name !== "cbrt")
      return context.call(node, `_complex_${name}`, args);
    for (const arg of args) numeric(context, node, name, arg, true);
    const inexact = (own: ArrayValue): ArrayValue =>
      own.form === "number" ? own : { ...own, dtype: inexactType(own.dtype) };
    const isWeak = x.form === "number" || y.form === "number";
    const dtype = inexactType(isWeak ? resultType(x, y) : resultType(inexact(x), inexact(y)));
    return elementwise(context, node, args, ["scalar", dtype], (...elements) => [
      apply(operator, typeOfCell(dtype), ...elements.map((element) => promote(element, dtype)[0])),
    ]);
  };
}

/** Integers stay as they are. */
function rounding(operator: "floor" | "ceil" | "trunc"): Primitive {
  return (context, node, x: ArrayValue) => {
    numeric(context, node, operator, x, true);
    return elementwise(context, node, [x], ["scalar", x.dtype], ([part]) => [
      DTYPES[x.dtype].kind === "float" ? apply(operator, part.type, part) : part,
    ]);
  };
}

/** A test of floats, from the test of one part and the way that the parts' answers combine. */
function floatTest(name: string, ofPart: (part: Term) => Term, ofParts: (answers: Term[]) => Term): Primitive {
  return (context, node, x: ArrayValue) => {
    numeric(context, node, name, x, false);
    const isExact = x.dtype === "bool" || isInteger(x.dtype);
    return elementwise(context, node, [x], ["scalar", "bool"], (parts) => [ofParts(isExact ? [] : parts.map(ofPart))]);
  };
}

function where(context: Context, node: Node, args: SequenceValue): Value {
  checkCount(context, node, "where", args, [1, 3]);
  if (args.items.length === 1) return nonzeroTuple(context, node, args.items[0]);
  const [condition, x, y] = args.items.map((arg) => toArray(context, arg));
  const dtype = resultType(x, y);
  const convert = context.scope.kind === "subscript" || !isInteger(dtype) ? promote : cast;
  return elementwise(context, node, [condition, x, y], ["array", dtype], (flag, ifTrue, ifFalse) =>
    select(truth(flag), convert(ifTrue, dtype), convert(ifFalse, dtype)),
  );
}

/** Of a complex array that can be written to, a part is a view. */
function partOf(lane: 0 | 1): Primitive {
  return (context, node, z: ArrayValue) => {
    const { form, shape } = z;
    if (DTYPES[z.dtype].lanes === 1) {
      if (lane === 0) return { ...z, node };
      return elementwise(context, node, [z], [form, z.dtype], () => promote([constant(0)], z.dtype));
    }
    const dtype = typeOfCell(z.dtype) as DType;
    if (form === "number") return pythonNumber(context, node, [z.at([])[lane]], dtype);
    if (!z.view || !context.isProgram) return elementwise(context, node, [z], [form, dtype], (parts) => [parts[lane]]);
    const [base, loops, two] = [store(context, z, "a view is taken of its parts"), loopsOver(shape), constant(2)];
    const { slot } = base.view.memory;
    const layout = layoutOf(positionOf(slot, base.view.locate(coordinatesOf(loops))), loops);
    const [strides, offset] = [
      layout?.strides.map((stride) => times(stride, two)),
      layout && times(layout.offset, two),
    ];
    const view = newArray(slot, dtype, shape, strides, offset && plus(offset, constant(lane)));
    return derived(context, base, { node, dtype, shape }, "same", [view]);
  };
}

export const ELEMENTWISE: readonly Row[] = [
  ...Object.entries(OPERATORS).map(([name, operator]): Row => [
    `np.${name}(x1: operand, x2: operand)`,
    (context, node, x: ArrayValue, y: ArrayValue): Value => binary(context, node, operator, x, y),
    "ufunc",
  ]),
  ...Object.entries({ positive: "+", negative: "-", invert: "~", abs: "abs" } as const).map(([name, operator]): Row => [
    `np.${name}(x: operand)`,
    (context, node, x: ArrayValue): Value => unary(context, node, operator, x),
    "ufunc",
  ]),
  ...OF_FLOATS.split(" ").map((name): Row => [`np.${name}(x: operand)`, ofFloats(name, name as Operator), "ufunc"]),
  ...INVERSES.split(" ").map((name): Row => [
    `np.arc${name}(x: operand)`,
    ofFloats(`arc${name}`, `a${name}` as Operator),
    "ufunc",
  ]),
  ...(["floor", "ceil", "trunc"] as const).map((name): Row => [`np.${name}(x: operand)`, rounding(name), "ufunc"]),
  ["np.arctan2(x1: operand, x2: operand)", ofFloats("arctan2", "atan2"), "ufunc"],
  ["np.hypot(x1: operand, x2: operand)", ofFloats("hypot", "hypot"), "ufunc"],
  ["np.isnan(x: operand)", floatTest("isnan", (x) => test(x, "!=", x), anyOf), "ufunc"],
  ["np.isfinite(x: operand)", floatTest("isfinite", isFinite, allOf), "ufunc"],
  ["np.where(*args)", where],
  ["np.real(val: operand)", partOf(0)],
  ["np.imag(val: operand)", partOf(1)],
];
