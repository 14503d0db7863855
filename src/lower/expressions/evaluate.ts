/** Gives each node of the syntax tree its value. */
import { isInteger } from "../../../runtime/array/dtypes.js";
import { zeroStep } from "../../../runtime/errors/faults.js";
import { toInt } from "../../../runtime/scalar/math.js";
import type { Node, NumberNode, SubscriptNode } from "../../parser/ast.js";
import { constant, FALSE, TRUE } from "../../ir/build.js";
import { placeOf, refusal, type Context } from "../context.js";
import { functionOf } from "../functions/table.js";
import { binary, unary } from "./operators.js";
import { toArray } from "./sequences.js";
import { transformsOf } from "../indexing/steps.js";
import { planSubscript } from "../indexing/subscript.js";
import { locateThrough } from "../indexing/transform.js";
import { arrayValue, describe, isSequence, itemNode, numberValue } from "../value.js";
import type { ArrayValue, SequenceValue, Value } from "../value.js";

function integerLiteral(node: NumberNode): Value {
  const { text } = node;
  return numberValue(node, "int64", constant(text.length < 16 ? Number(text) : toInt(BigInt(text)), "int"));
}

function subscriptArray(context: Context, node: SubscriptNode, array: ArrayValue, index: Value): ArrayValue {
  const { steps, gives } = planSubscript(context, array.shape.length, index, node.mode);
  const transforms = transformsOf(context, array.shape, steps);
  const { shape } = transforms[transforms.length - 1];
  return arrayValue(node, gives === "scalar" ? "scalar" : "array", array.dtype, shape, (coordinates) =>
    array.at(locateThrough(transforms, coordinates).coordinates),
  );
}

/** A list or a tuple takes one integer or a slice, and is no array afterwards. */
function subscriptSequence(context: Context, node: SubscriptNode, sequence: SequenceValue, index: Value): Value {
  const { kind, items } = sequence;
  if (index.kind === "slice" && node.mode === "numpy") {
    const [{ shape, locate }] = transformsOf(
      context,
      [constant(items.length)],
      planSubscript(context, 1, index, "numpy").steps,
    );
    if (shape[0].kind !== "constant" || locate([constant(1)]).coordinates[0].kind !== "constant") {
      throw refusal(context, index.node, "unsupported", `a ${kind} can only be sliced by numbers that are written out`);
    }
    if (!Number.isFinite(shape[0].min)) throw zeroStep(placeOf(context, index.node));
    const [first, second] = [0, 1].map((k) => locate([constant(k)]).coordinates[0].min);
    const picked = new Array<Value>(shape[0].min);
    for (let k = 0; k < picked.length; k++) picked[k] = items[first + k * (second - first)];
    return { kind, node, items: picked };
  }
  if (node.mode !== "numpy" || index.kind !== "array" || index.shape.length > 0 || !isInteger(index.dtype)) {
    throw refusal(context, index.node, "index-type", `a ${kind} takes an integer or a slice, not ${describe(index)}`);
  }
  const [term] = index.at([]);
  const item = term.kind === "constant" ? items.at(term.min) : undefined;
  if (item) return { ...item, node };
  const array = subscriptArray(context, node, toArray(context, sequence), index);
  return items.every((own) => own.kind === "array" && own.form === "number") ? { ...array, form: "number" } : array;
}

function subscript(context: Context, node: SubscriptNode): Value {
  const target = evaluate(context, node.target);
  const index = evaluate(context, node.index);
  if (isSequence(target)) return subscriptSequence(context, node, target, index);
  if (target.kind === "array" && target.form !== "number") return subscriptArray(context, node, target, index);
  throw refusal(context, target.node, "index-type", `${describe(target)} cannot be subscripted`);
}

function operand(context: Context, node: Node, name: string): Value {
  const valueAt = context.operands.get(name);
  if (!valueAt) throw refusal(context, node, "unknown-name", `${name} has no value`);
  return valueAt(node);
}

export function evaluate(context: Context, node: Node): Value {
  switch (node.kind) {
    case "integer":
      return integerLiteral(node);
    case "float":
      return numberValue(node, "float64", constant(Number(node.text), "float64"));
    case "boolean":
      return numberValue(node, "bool", node.value ? TRUE : FALSE);
    case "none":
      return { kind: "none", node };
    case "ellipsis":
      return { kind: "ellipsis", node };
    case "subject":
      throw refusal(context, node, "syntax", "only the whole expression can start with a subscript");
    case "name":
      return operand(context, node, node.name);
    case "hole":
      return operand(context, node, String(node.index));
    case "list":
    case "tuple":
      return { kind: node.kind, node, items: node.items.map((item) => evaluate(context, item)) };
    case "slice": {
      const [start, stop, step] = [node.start, node.stop, node.step].map((part) =>
        part ? evaluate(context, part) : undefined,
      );
      return { kind: "slice", node, start, stop, step };
    }
    case "unary":
      return unary(context, node, evaluate(context, node.operand));
    case "binary":
      return binary(context, node, evaluate(context, node.left), evaluate(context, node.right));
    case "call": {
      const lower = functionOf(context, node);
      const args = node.args.map((arg) => evaluate(context, arg));
      return lower(context, node, args);
    }
    case "shape": {
      const target = evaluate(context, node.target);
      if (target.kind !== "array" || target.form === "number") {
        throw refusal(context, node, "value", `${describe(target)} has no shape`);
      }
      return {
        kind: "tuple",
        node,
        items: target.shape.map((size, k) => numberValue(itemNode(node, k), "int64", size)),
      };
    }
    case "subscript":
      return subscript(context, node);
  }
}
