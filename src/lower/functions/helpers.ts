/** What definitions need beside the language itself. */
import { apply, constant, FALSE, not, ONE, test, times, TRUE, ZERO } from "../../ir/build.js";
import type { Check } from "../../ir/program.js";
import type { Term } from "../../ir/term.js";
import { rewriter } from "../../ir/walk.js";
import type { BinaryOperator, Node } from "../../parser/ast.js";
import { limitElements, refusal, violateIf, type Context } from "../context.js";
import { elementwise } from "../expressions/broadcast.js";
import { operate } from "../expressions/containers.js";
import {
  asArray,
  axesOf,
  axisOf,
  checkCast,
  itemsOf,
  knownInteger,
  sizeOf,
  truthOf,
} from "../expressions/conversions.js";
import { promote, promoteTypes } from "../expressions/promote.js";
import { toArray } from "../expressions/sequences.js";
import { reused, store } from "../memory.js";
import { arrayValue, booleanValue, describe, integerValue, tupleValue } from "../value.js";
import type { ArrayValue, DTypeValue, Element, SequenceValue, TextValue, Value } from "../value.js";
import type { Row } from "./row.js";

/** A message may begin with its code, as in "broadcast: …", and has its fix after "; ". */
function require(context: Context, node: Node, condition: Value, { text }: TextValue, { items }: SequenceValue): Value {
  const [, code = "value", message] = /^(?:(broadcast|unsupported|out-of-bounds|index-type): )?(.*)$/.exec(
    text,
  ) as string[];
  const termOf = (value: Value): Term => (value as ArrayValue).at([])[0];
  const details = items.map((item) => (item.kind === "tuple" ? item.items.map(termOf) : termOf(item)));
  const words = [code, message.replace("; ", "\n")] as NonNullable<Check["words"]> & string[];
  const fails = not(truthOf(context, condition, ""));
  if (fails === TRUE && details.length === 0)
    throw refusal(context, node, words[0], ...(words[1].split("\n") as [string]));
  violateIf(context, node, fails, words, ...details);
  return { kind: "none", node };
}

/** A target works out both sides of a choice. So where an array may be empty, its loads have to give something. */
export function unlessEmpty(size: Term, element: Element): Element {
  if (size.min > 0) return element;
  const isFilled = test(size, ">", ZERO);
  const guard = (term: Term): Term =>
    ["load", "entry", "nonzero"].includes(term.kind) && term.type !== "object"
      ? apply("where", term.type, isFilled, term, term.type === "bool" ? FALSE : constant(0, term.type))
      : term;
  return element.map(
    rewriter(guard, ({ variables, kind }) => variables.length === 0 && kind !== "load" && size !== ZERO),
  );
}

/** `np.take`, for indices that are known to lie on the axis, unless that is empty. */
function pick(
  context: Context,
  node: Node,
  given: ArrayValue,
  at: Value,
  chosen: ArrayValue,
  mayBeEmpty: ArrayValue,
): Value {
  const axis = knownInteger(context, at);
  const a = reused(context, given, "its elements are picked more than once");
  const indices = a.shape.length > 1 ? reused(context, chosen, "it is broadcast") : chosen;
  const rank = indices.shape.length;
  const shape = a.shape.toSpliced(axis, 1, ...indices.shape);
  limitElements(context, node, shape);
  return arrayValue(node, "array", a.dtype, shape, (coordinates) => {
    const [index] = indices.at(coordinates.slice(axis, axis + rank));
    const element = a.at(coordinates.toSpliced(axis, rank, apply("cast", "size", index)));
    return mayBeEmpty.at([])[0] === TRUE ? unlessEmpty(a.shape[axis], element) : element;
  });
}

/** `np.take_along_axis`, for indices of the array's shape that are known to lie on the axis. */
function permute(context: Context, node: Node, a: ArrayValue, at: Value, indices: ArrayValue): Value {
  const axis = knownInteger(context, at);
  return arrayValue(node, "array", a.dtype, a.shape, (coordinates) =>
    a.at(coordinates.with(axis, apply("cast", "size", indices.at(coordinates)[0]))),
  );
}

/** Integers as an array. Unlike `np.asarray`, it makes them of an empty list too. */
function indices(context: Context, node: Node, value: Value): Value {
  const array = toArray(context, value);
  if (!/int|bool/.test(array.dtype))
    throw refusal(
      context,
      value.node,
      "index-type",
      `indices are integers, not ${describe(array)}`,
      "add .astype(int)",
    );
  return { ...asArray(context, array, array.dtype === "bool" ? "int64" : undefined), node };
}

function complex(context: Context, node: Node, real: ArrayValue, imaginary: ArrayValue): Value {
  const form = real.form === "number" && imaginary.form === "number" ? "number" : "scalar";
  const dtype = promoteTypes(real.dtype, "complex64");
  return elementwise(context, node, [real, imaginary], [form, dtype], ([x], [y]) => promote([x, y], dtype));
}

export const HELPERS: readonly Row[] = [
  ["_require(condition, message, *details)", require],
  ["_pick(a, axis, indices, may_be_empty=False)", pick],
  ["_permute(a, axis, indices)", permute],
  ["_indices(x)", indices],
  ["_complex(real, imag)", complex],
  [
    "_axis(axis, ndim)",
    (context, node, axis: Value, rank: Value): Value =>
      integerValue(node, axisOf(context, axis, knownInteger(context, rank))),
  ],
  [
    "_count(a, axis)",
    (context, node, { shape }: ArrayValue, axis: Value): Value =>
      integerValue(
        node,
        axesOf(context, axis, shape.length).reduce((count, own) => times(count, shape[own]), ONE),
      ),
  ],
  [
    "_each(f, items, *rest)",
    (context, node, f: TextValue, items: Value, rest: SequenceValue): Value =>
      tupleValue(
        node,
        itemsOf(context, items).map((item) => context.call(node, f.text, [item, ...rest.items])),
      ),
  ],
  [
    "_fold(operator, items, start)",
    (context, node, { text }: TextValue, items: Value, start: Value): Value =>
      itemsOf(context, items).reduce(
        (total, item) => operate(context, node, text as BinaryOperator, total, item),
        start,
      ),
  ],
  [
    // The kind of an array is its form: number, scalar or array.
    "_is(x, kinds)",
    (_, node, x: Value, { text }: TextValue): Value =>
      booleanValue(node, text.split(" ").includes(x.kind === "array" ? x.form : x.kind)),
  ],
  [
    "_kind(x, letters)",
    (_, node, x: Value, { text }: TextValue): Value => booleanValue(node, "dtype" in x && text.includes(x.dtype[0])),
  ],
  [
    "_check_cast(given, wanted, casting)",
    (context, node, from: DTypeValue, to: DTypeValue, casting: Value): Value => {
      checkCast(context, node, from.dtype, to.dtype, casting);
      return { kind: "none", node };
    },
  ],
  [
    "_limit(*sizes)",
    (context, node, { items }: SequenceValue): Value => {
      limitElements(
        context,
        node,
        items.map((item) => sizeOf(context, item)),
      );
      return { kind: "none", node };
    },
  ],
  ["_stored(a, why)", (context, _, a: ArrayValue, { text }: TextValue): Value => store(context, a, text)],
];
