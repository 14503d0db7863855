/** Which names a text uses, and how often. */
import type { HoleNode, NameNode, Node, Statement } from "../parser/ast.js";

/** Of a value that has a name: how often its elements are read, and the number of the last statement that names it. */
export interface Use {
  count: number;
  last: number;
  /** How many of those reads take the same element as another, as the second in `x * x` does. */
  shared?: number;
  /** Whether it is the target of `op=`, or has an item assigned to, under this name or one that it is given later. */
  isChanged?: boolean;
}

export interface Uses {
  /** The holes in their order, then each name that has a value from outside, where it is first written. */
  readonly operands: readonly (HoleNode | NameNode)[];
  /** By an operand, or by a name that is assigned to. */
  readonly uses: ReadonlyMap<Node, Use>;
}

/** The nodes whose value is one of their children, or holds them. */
const HOLDERS: readonly Node["kind"][] = ["tuple", "list", "dict", "choice"];

/** The attributes and functions that look at an array's shape or dtype, and at none of its elements. */
const OUTLINE: readonly string[] = [
  "shape",
  "ndim",
  "size",
  "dtype",
  "len",
  "_is",
  "_kind",
  "_is_int_beside",
  "_sum_type",
  "_mean_type",
  "_counted",
  "_count",
  "np.result_type",
];

export function childrenOf(node: Node): readonly Node[] {
  if ("items" in node) return node.items;
  if ("left" in node) return [node.left, node.right];
  if ("operand" in node) return [node.operand];
  switch (node.kind) {
    case "slice":
      return [node.start, node.stop, node.step].filter((part) => part !== null);
    case "subscript":
      return [node.target, node.index];
    case "attribute":
      return [node.target];
    case "choice":
      return [node.condition, node.ifTrue, node.ifFalse];
    case "call":
      return [node.callee, ...node.args, ...node.keywords.map(({ value }) => value)];
    case "dict":
      return node.entries.map(({ value }) => value);
    default:
      return [];
  }
}

/** `np.linalg.norm`, if the node is a name with nothing but attributes after it. */
export function pathOf(node: Node): string | undefined {
  if (node.kind === "name" || node.kind === "global") return node.name;
  const parent = node.kind === "attribute" && pathOf(node.target);
  return parent ? `${parent}.${node.name}` : undefined;
}

export function keyOf(operand: HoleNode | NameNode): string {
  return operand.kind === "hole" ? String(operand.index) : operand.name;
}

/** If nothing but operators joins numbers and one name: that name, or "" where there are only numbers. */
function soleNameOf(node: Node, known: Map<Node, string | undefined>): string | undefined {
  if (node.kind === "name") return node.name;
  if (node.kind === "integer" || node.kind === "float") return "";
  if (node.kind === "unary") return soleNameOf(node.operand, known);
  if (node.kind !== "binary" || node.operator === "@") return undefined;
  if (!known.has(node)) {
    const [left, right] = [soleNameOf(node.left, known), soleNameOf(node.right, known)];
    known.set(node, left === "" ? right : right === "" || left === right ? left : undefined);
  }
  return known.get(node);
}

export function usesOf(statements: readonly Statement[]): Uses {
  const holes: HoleNode[] = [];
  const free: NameNode[] = [];
  const uses = new Map<Node, Use>();
  const current = new Map<string, Use>();
  const soleNames = new Map<Node, string | undefined>();
  /** For each assignment, the names that may then hold one object: those in its value, and its targets. */
  const aliases: { sources: Use[]; targets: Use[] }[] = [];
  let last = 0;

  const declare = (node: NameNode): Use => {
    const use = { count: 0, last };
    uses.set(node, use);
    current.set(node.name, use);
    return use;
  };
  const read = (node: Node, weight: number): void => {
    if (node.kind === "hole") holes[node.index] = node;
    else if (node.kind === "name") {
      if (!current.has(node.name)) free.push(node);
      const use = current.get(node.name) ?? declare(node);
      [use.count, use.last] = [use.count + weight, last];
    }
    const name = node.kind === "attribute" ? node.name : node.kind === "call" ? pathOf(node.callee) : undefined;
    const isOutline =
      OUTLINE.includes(name as string) && childrenOf(node).every((child) => pathOf(child) ?? child.kind === "string");
    // Only one side of a choice runs.
    childrenOf(node).forEach((child, k) =>
      read(child, isOutline ? 0 : node.kind === "choice" && k ? weight / 2 : weight),
    );
    const isOfOneName = node.kind === "binary" && soleNameOf(node.left, soleNames) && soleNameOf(node.right, soleNames);
    const use = isOfOneName && current.get(soleNameOf(node, soleNames) ?? "");
    if (use) use.shared = (use.shared ?? 0) + weight;
  };
  const change = (target: Node): void => {
    read(target, 1);
    const whole = target.kind === "subscript" ? target.target : target;
    if (whole.kind === "name") (current.get(whole.name) as Use).isChanged = true;
  };
  const assign = (target: Node): void => {
    if (target.kind === "name") declare(target);
    else if (target.kind === "subscript") change(target);
    else childrenOf(target).forEach(assign);
  };
  const heldBy = (node: Node): Use[] => {
    if (node.kind === "name") return [current.get(node.name) as Use];
    return HOLDERS.includes(node.kind) ? childrenOf(node).flatMap(heldBy) : [];
  };
  for (const statement of statements) {
    if (statement.kind === "augment") change(statement.target);
    read(statement.value, 1);
    if (statement.kind === "assign") {
      const sources = heldBy(statement.value);
      statement.targets.forEach(assign);
      aliases.push({ sources, targets: statement.targets.flatMap(heldBy) });
    }
    last++;
  }
  for (const { sources, targets } of aliases.reverse())
    if (targets.some(({ isChanged }) => isChanged)) for (const source of sources) source.isChanged = true;
  return { operands: [...holes, ...free], uses };
}
