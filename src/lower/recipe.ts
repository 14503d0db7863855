/** Recipes: how to plan an index once the types of its operands are known. An expression is the usual one. */
import type { Expression, HoleNode, Mode, NameNode, Node, SubscriptNode } from "../parser/ast.js";
import type { Context } from "./context.js";
import { evaluate } from "./expressions/evaluate.js";
import type { Plan } from "./lower.js";
import type { Program } from "../ir/program.js";
import { planSubscript, type Subscript } from "./indexing/subscript.js";
import type { Slot, Term } from "../ir/term.js";
import { usesOf } from "./uses.js";
import type { Update } from "./statements/update.js";

export interface Recipe {
  /** The text that errors point into; empty if the index was not written as an expression. */
  readonly source: string;
  /** What stands for each operand, by slot. */
  readonly operands: readonly (HoleNode | NameNode)[];
  /** The links of the chain. Each is planned on the shape that the one before it leaves. */
  readonly chain: readonly ((context: Context, shape: readonly Term[]) => Subscript)[];
  /** By name: the operands that are tuples or slices, written out over others. */
  readonly composites?: ReadonlyMap<string, Node>;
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

/** `mode` is that of the first subscript, unless it names its own. */
export function recipeOf({ source, root }: Expression, mode: Mode): ExpressionRecipe {
  const subscripts: SubscriptNode[] = [];
  let node: Node = root;
  for (; node.kind === "subscript"; node = node.target) subscripts.unshift(node);
  const chain = subscripts.map((link, k) => (context: Context, shape: readonly Term[]): Subscript => {
    const own = k === 0 && link.mode === "numpy" ? mode : link.mode;
    return planSubscript(context, shape.length, evaluate(context, link.index), own);
  });
  const { operands } = usesOf(subscripts.map(({ index }) => ({ kind: "evaluate", value: index, span: index.span })));
  return { source, operands, chain, root: node.kind === "name" ? node : undefined };
}
