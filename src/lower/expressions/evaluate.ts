/** Gives each node of the syntax tree its value. */
import { toInt } from "../../../runtime/scalar/math.js";
import { constant, not, test, TRUE, typeOfCell } from "../../ir/build.js";
import type { CallNode, ChainNode, Entry, LogicalNode, Node, UnaryNode } from "../../parser/ast.js";
import { refusal, type Context } from "../context.js";
import { globalValue } from "../functions/names.js";
import { pinned } from "../memory.js";
import { arrayValue, booleanValue, describe, floatValue, numberValue, type ArrayValue, type Value } from "../value.js";
import { attributeOf } from "./attributes.js";
import { operate } from "./containers.js";
import { itemsOf, knownTruth, truthOf } from "./conversions.js";
import { unary } from "./operators.js";
import { subscript } from "./subscripts.js";

const FIXES = {
  and: "combine masks with &, as in (a > 1) & (a < 5)",
  or: "combine masks with |, as in (a < 1) | (a > 5)",
  not: "invert a mask with ~, as in ~(a > 1)",
  if: "choose with np.where(condition, x, y), or test x.any() or x.all()",
};

function itemsIn(context: Context, nodes: readonly Node[]): Value[] {
  return nodes.flatMap((node) =>
    node.kind === "starred" ? itemsOf(context, evaluate(context, node.operand)) : evaluate(context, node),
  );
}

function entriesIn(context: Context, entries: readonly Entry[]): Map<string, Value> {
  return new Map(entries.map(({ name, value }) => [name, evaluate(context, value)]));
}

function call(context: Context, node: CallNode): Value {
  const { callee } = node;
  const target = evaluate(context, callee.kind === "attribute" ? callee.target : callee);
  const isMethod = callee.kind === "attribute" && (target.kind === "array" || target.kind === "list");
  const called = callee.kind === "attribute" && !isMethod ? member(context, callee, target) : target;
  const [args, keywords] = [itemsIn(context, node.args), entriesIn(context, node.keywords)];
  if (isMethod && target.kind === "array" && target.form !== "number")
    return context.call(node, `.${callee.name}`, [target, ...args], keywords);
  if (isMethod)
    throw refusal(
      context,
      callee,
      "value",
      `${describe(target)} has no method ${callee.name}`,
      "make it an array with np.array(…)",
    );
  if (called.kind === "global") return context.call(node, called.text, args, keywords);
  if (called.kind === "dtype") return context.call(node, "_construct", [called, ...args], keywords);
  const fix = callee.kind === "name" ? "does a binding hide the function?" : undefined;
  throw refusal(context, callee, "value", `${describe(called)} cannot be called`, fix);
}

function member(context: Context, node: Node & { readonly name: string }, target: Value): Value {
  if (target.kind === "global") return globalValue(context, node, `${target.text}.${node.name}`);
  return attributeOf(context, node, target, node.name);
}

function prefixed(context: Context, node: UnaryNode): Value {
  const [{ operator }, operand] = [node, evaluate(context, node.operand)];
  if (operator === "not") return booleanValue(node, not(truthOf(context, operand, FIXES.not)));
  if (operand.kind === "array") return unary(context, node, operator, operand);
  const isIndexSlip = context.scope.kind === "subscript" && !("items" in operand);
  throw refusal(
    context,
    node,
    isIndexSlip ? "index-type" : "value",
    `${operator} is not defined on ${describe(operand)}`,
  );
}

function logical(context: Context, node: LogicalNode): Value {
  const [{ operator }, left] = [node, evaluate(context, node.left)];
  if (operator === "and" || operator === "or")
    return knownTruth(context, left, FIXES[operator]) === (operator === "or") ? left : evaluate(context, node.right);
  const right = evaluate(context, node.right);
  if (![left, right].some(({ kind }) => kind === "none" || kind === "ellipsis"))
    throw refusal(context, node, "syntax", '"is" only tests for None', "compare with ==");
  return booleanValue(node, (left.kind === right.kind) === (operator === "is"));
}

function chain(context: Context, node: ChainNode): Value {
  const items = node.items.map((item) => evaluate(context, item));
  if (items.some((item) => item.kind === "array" && item.shape.length > 0))
    throw refusal(context, node, "syntax", ...node.slip);
  const links = node.operators.map(
    (operator, k) => operate(context, node, operator, items[k], items[k + 1]) as ArrayValue,
  );
  const all = links.reduce((others, link) => test(others, "&", truthOf(context, link, FIXES.and)), TRUE);
  return { ...booleanValue(node, all), form: links[links.length - 1].form };
}

function named(context: Context, node: Node, name: string): Value {
  return context.scope.names.get(name)?.(node) ?? globalValue(context, node, name);
}

function valueOf(context: Context, node: Node): Value {
  switch (node.kind) {
    case "integer":
      return numberValue(
        node,
        "int64",
        constant(node.text.length < 16 ? Number(node.text) : toInt(BigInt(node.text)), "int"),
      );
    case "float":
      return floatValue(node, Number(node.text));
    case "imaginary":
      return numberValue(node, "complex128", constant(0, "float64"), constant(Number(node.text), "float64"));
    case "boolean":
      return booleanValue(node, node.value);
    case "string":
      return { kind: "string", node, text: node.text };
    case "none":
    case "ellipsis":
      return { kind: node.kind, node };
    case "subject":
      throw refusal(context, node, "syntax", "only the whole expression can start with a subscript");
    case "starred":
      throw refusal(context, node, "syntax", "* unpacks only among items or arguments");
    case "name":
      return named(context, node, node.name);
    case "hole":
      return named(context, node, String(node.index));
    case "global":
      return globalValue(context, node, node.name);
    case "list":
    case "tuple":
      return { kind: node.kind, node, items: itemsIn(context, node.items) };
    case "dict":
      return { kind: "dict", node, entries: entriesIn(context, node.entries) };
    case "slice": {
      const [start, stop, step] = [node.start, node.stop, node.step].map((part) =>
        part ? evaluate(context, part) : undefined,
      );
      return { kind: "slice", node, start, stop, step };
    }
    case "unary":
      return prefixed(context, node);
    case "binary":
      return operate(context, node, node.operator, evaluate(context, node.left), evaluate(context, node.right));
    case "logical":
      return logical(context, node);
    case "chain":
      return chain(context, node);
    case "choice":
      return evaluate(
        context,
        knownTruth(context, evaluate(context, node.condition), FIXES.if) ? node.ifTrue : node.ifFalse,
      );
    case "call":
      return call(context, node);
    case "attribute":
      return member(context, node, evaluate(context, node.target));
    case "subscript":
      return subscript(context, node, evaluate(context, node.target), evaluate(context, node.index));
  }
}

/** An array may wait to be computed until it is used. A scalar is computed at once, before any write can change it. */
export function settled(context: Context, value: Value): Value {
  if (!context.isProgram || value.kind !== "array" || value.shape.length > 0 || value.view) return value;
  const element = value.at([]).map((part) => pinned(context, part));
  return arrayValue(value.node, value.form, value.dtype, [], () => element);
}

export function evaluate(context: Context, node: Node): Value {
  const value = valueOf(context, node);
  const isComputed = context.scope.kind === "program" && (node.kind === "binary" || node.kind === "call");
  if (isComputed && value.kind === "array" && value.form !== "number" && typeOfCell(value.dtype) === "float64")
    context.doubles.push(node);
  return settled(context, value);
}
