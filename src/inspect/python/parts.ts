/** The dtype and the shape of each part of an index. A plan keeps them only for whole items. */
import { oracleOf } from "../../engine/site.js";
import type { Context } from "../../lower/context.js";
import { evaluate } from "../../lower/expressions/evaluate.js";
import { operandValue } from "../../lower/operands.js";
import { startLowering } from "../../lower/start.js";
import { itemNode, type Value } from "../../lower/value.js";
import type { CallNode, Node } from "../../parser/ast.js";
import type { Subject } from "../subject.js";

export interface Parts {
  /** For asking lowering about the values. Its stages are never run. */
  readonly context: Context;
  readonly valueOf: (node: Node) => Value;
  /** Each node that was asked for and all that is inside it, children first. */
  readonly values: ReadonlyMap<Node, Value>;
}

/** The node with each of its operands replaced. The name of a function is none. */
export function withChildren(node: Node, replace: (child: Node) => Node): Node {
  switch (node.kind) {
    case "list":
    case "tuple":
    case "chain":
      return { ...node, items: node.items.map(replace) };
    case "slice": {
      const [start, stop, step] = [node.start, node.stop, node.step].map((part) => part && replace(part));
      return { ...node, start, stop, step };
    }
    case "unary":
      return { ...node, operand: replace(node.operand) };
    case "binary":
      return { ...node, left: replace(node.left), right: replace(node.right) };
    case "call": {
      const callee = withChildren(node.callee, replace) as CallNode["callee"];
      const keywords = node.keywords.map((keyword) => ({ ...keyword, value: replace(keyword.value) }));
      return { ...node, callee, args: node.args.map(replace), keywords };
    }
    case "attribute":
      return { ...node, target: replace(node.target) };
    case "subscript":
      return { ...node, target: replace(node.target), index: replace(node.index) };
    default:
      return node;
  }
}

/** Each node is evaluated once: its children stand in it as operands whose values were found before. */
export function partsOf({ plan, names, scalars }: Subject): Parts {
  const operands = new Map(names.map((name, slot) => [name, operandValue(slot, plan.operands[slot])]));
  const scope = { kind: "subscript", names: operands } as const;
  const context = startLowering({ source: plan.source, scope, freeSlot: plan.freeSlot, oracle: oracleOf(scalars) });
  const values = new Map<Node, Value>();

  function standIn(child: Node): Node {
    if (child.kind === "starred") return { ...child, operand: standIn(child.operand) };
    const value = valueOf(child);
    const name = `part ${operands.size}`;
    operands.set(name, () => value);
    return { kind: "name", span: child.span, name };
  }

  function valueOf(node: Node): Value {
    let value = values.get(node);
    if (value) return value;
    value = { ...evaluate(context, withChildren(node, standIn)), node };
    if (value.kind === "tuple" && (node.kind === "call" || node.kind === "attribute")) {
      value = { ...value, items: value.items.map((item, k) => ({ ...item, node: itemNode(node, k) })) };
    }
    values.set(node, value);
    return value;
  }

  return { context, valueOf, values };
}
