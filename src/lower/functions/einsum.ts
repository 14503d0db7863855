/** `np.einsum`: each operand gets an axis for every label, and their product is summed over those that the result lacks. */
import { checkRank } from "../../../runtime/array/layout.js";
import { ONE, test } from "../../ir/build.js";
import type { Node } from "../../parser/ast.js";
import { placeOf, refusal, violateIf, type Context } from "../context.js";
import { asArray, converted } from "../expressions/conversions.js";
import { binary } from "../expressions/operators.js";
import { commonType } from "../expressions/promote.js";
import { range } from "../indexing/subscript.js";
import { moved } from "../memory.js";
import { integerValue, tupleValue, type ArrayValue, type SequenceValue, type Value } from "../value.js";
import type { Row } from "./row.js";

const TERM = /^([a-z]*)(?:(\.\.\.)([a-z]*))?$/i;

/** A letter, or of an axis under `...` its distance from the last of them. */
type Label = string | number;

function labelsOf(context: Context, node: Node, term: string, unnamed: (letters: number) => number): Label[] {
  const [, before, dots, after = ""] = TERM.exec(term) ?? [];
  if (before === undefined)
    throw refusal(context, node, "value", "a subscript of einsum has letters and at most one ...");
  return [...before, ...range(dots ? Math.max(unnamed(before.length + after.length), 0) : 0).reverse(), ...after];
}

/** A view with an axis for each of `all`. A label that the array has twice takes a diagonal. */
function aligned(context: Context, array: ArrayValue, labels: readonly Label[], all: readonly Label[]): ArrayValue {
  const { node, shape } = array;
  if (labels.length !== shape.length)
    throw refusal(context, node, "value", `this array has rank ${shape.length}, but ${labels.length} subscripts`);
  labels.forEach((label, axis) => {
    const [first, size] = [shape[labels.indexOf(label)], shape[axis]];
    const words = ["broadcast", `the axes ${label} have sizes {} and {}`] as const;
    if (size !== first) violateIf(context, node, test(size, "!=", first), words, first, size);
  });
  const sizes = all.map((label) => shape[labels.indexOf(label)] ?? ONE);
  return moved(node, array, sizes, (at) => labels.map((label) => at[all.indexOf(label)]));
}

function einsum(context: Context, node: Node, subscripts: Value, { items }: SequenceValue): Value {
  const refuse = (summary: string): Error => refusal(context, subscripts.node, "value", summary);
  if (subscripts.kind !== "string") throw refuse('einsum takes a string first, such as "ij,jk->ik"');
  const [left, right, ...others] = subscripts.text.replaceAll(" ", "").split("->");
  const [terms, arrays] = [left.split(","), items.map((item) => asArray(context, item))];
  if (others.length > 0 || terms.length !== arrays.length) throw refuse("there has to be one subscript for each array");
  const inputs = terms.map((term, k) =>
    labelsOf(context, subscripts.node, term, (own) => arrays[k].shape.length - own),
  );
  const given = inputs.flat();
  const distinct = [...new Set(given)];
  const isLone = (label: Label): boolean =>
    typeof label === "string" && given.indexOf(label) === given.lastIndexOf(label);
  const unnamed = distinct.filter((label) => typeof label === "number").length;
  const output = labelsOf(
    context,
    subscripts.node,
    right ?? `...${distinct.filter(isLone).sort().join("")}`,
    () => unnamed,
  );
  const all = [...output, ...distinct.filter((label) => !output.includes(label))];
  if (all.length > distinct.length) throw refuse("each subscript of the result has to be an array's, and stand once");
  if (all.slice(output.length).some((label) => typeof label === "number")) throw refuse("the result needs a ... too");
  checkRank(all.length, placeOf(context, node));
  const factors = arrays.map((array, k) => aligned(context, array, inputs[k], all));
  if (factors.length === 1 && all.length === output.length) return factors[0];
  const dtype = commonType(arrays);
  const product = factors
    .map((factor) => (factor.dtype === dtype ? factor : converted(context, factor.node, factor, dtype)))
    .reduce((x, y) => binary(context, node, "*", x, y));
  const axes = range(all.length - output.length).map((k) => integerValue(node, output.length + k));
  return context.call(node, "np.sum", [product, tupleValue(node, axes), { kind: "dtype", node, dtype }]);
}

export const EINSUM: Row = ["np.einsum(subscripts, *operands, optimize=False)", einsum];
