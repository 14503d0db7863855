/** Recipes: how to plan an index once the types of its operands are known. An expression is the usual one. */
import type { Expression, HoleNode, Mode, NameNode, Node, SubscriptNode } from "../parser/ast.js";
import type { Context } from "./context.js";
import { evaluate } from "./expressions/evaluate.js";
import type { Plan } from "./lower.js";
import type { Program } from "../ir/program.js";
import { planSubscript, type Subscript } from "./indexing/subscript.js";
import type { Slot, Term } from "../ir/term.js";
import type { Update } from "./statements/update.js";

export interface Recipe {
  /** The text that errors point into; empty if the index was not written as an expression. */
  readonly source: string;
  /** What stands for each operand, by slot. */
  readonly operands: readonly (HoleNode | NameNode)[];
  /** The links of the chain. Each is planned on the shape that the one before it leaves. */
  readonly chain: readonly ((context: Context, shape: readonly Term[]) => Subscript)[];
  /** The operand whose shape is indexed, if that is not the source's. */
  readonly shapeSlot?: Slot;
  /** These make other programs of the plan than `readProgram` and `updateProgram` do. */
  readonly read?: (plan: Plan) => Program;
  readonly update?: (plan: Plan, update: Update) => Program;
}

export interface ExpressionRecipe extends Recipe {
  /** The name before the first subscript, if there is one. */
  readonly root: NameNode | undefined;
}

function childrenOf(node: Node): readonly Node[] {
  if ("items" in node) return node.items;
  if ("args" in node) return node.args;
  if (node.kind === "slice") return [node.start, node.stop, node.step].filter((part) => part !== null);
  if (node.kind === "subscript") return [node.target, node.index];
  if (node.kind === "binary") return [node.left, node.right];
  return node.kind === "unary" ? [node.operand] : node.kind === "shape" ? [node.target] : [];
}

export function keyOf(operand: HoleNode | NameNode): string {
  return operand.kind === "hole" ? String(operand.index) : operand.name;
}

/** The holes in their order, then each name where it is first written. */
function operandsOf(indices: readonly Node[]): (HoleNode | NameNode)[] {
  const holes: HoleNode[] = [];
  const names = new Map<string, NameNode>();
  const visit = (node: Node): void => {
    if (node.kind === "hole") holes[node.index] = node;
    else if (node.kind === "name" && !names.has(node.name)) names.set(node.name, node);
    else for (const child of childrenOf(node)) visit(child);
  };
  indices.forEach(visit);
  return [...holes, ...names.values()];
}

/** `mode` is that of the first subscript, unless it names its own. */
export function recipeOf({ source, root }: Expression, mode: Mode): ExpressionRecipe {
  const subscripts: SubscriptNode[] = [];
  let node: Node = root;
  for (; node.kind === "subscript"; node = node.target) subscripts.unshift(node);
  const chain = subscripts.map((link, k) => (context: Context, shape: readonly Term[]): Subscript => {
    const own = k === 0 && link.mode === "numpy" ? mode : link.mode;
    return planSubscript(context, shape.length, evaluate(context, link.index), own);
  });
  const operands = operandsOf(subscripts.map(({ index }) => index));
  return { source, operands, chain, root: node.kind === "name" ? node : undefined };
}
