/** A syntax tree as Python text with the same meaning, in one spelling and with no needless parentheses. */
import type { Node, SliceNode } from "./ast.js";
import { COMPARISON, PRECEDENCE, UNARY } from "./operators.js";

const PRIMARY = UNARY + 1;
const BUILTINS: readonly string[] = ["slice", "len", "abs"];

/** The subject prints as nothing, and a hole as `${…}`. */
export function printNode(node: Node): string {
  switch (node.kind) {
    case "integer":
      return node.text;
    case "float":
      return node.text === "NaN" ? "np.nan" : node.text === "Infinity" ? "np.inf" : node.text;
    case "boolean":
      return node.value ? "True" : "False";
    case "none":
      return "None";
    case "ellipsis":
      return "...";
    case "subject":
      return "";
    case "name":
      return node.name;
    case "hole":
      return "${…}";
    case "list":
      return `[${node.items.map(printNode).join(", ")}]`;
    case "tuple":
      return `(${joinTuple(node.items.map(printNode))})`;
    case "slice":
      return `slice(${boundsOf(node)
        .map((bound) => (bound ? printNode(bound) : "None"))
        .join(", ")})`;
    case "unary":
      return node.operator + enclose(printNode(node.operand), node.operand, UNARY);
    case "binary": {
      const level = PRECEDENCE[node.operator];
      const left = enclose(printNode(node.left), node.left, level === COMPARISON ? level + 1 : level);
      return `${left} ${node.operator} ${enclose(printNode(node.right), node.right, level + 1)}`;
    }
    case "call":
      return `${BUILTINS.includes(node.name) ? "" : "np."}${node.name}(${node.args.map(printNode).join(", ")})`;
    case "shape":
      return printTarget(node.target, ".shape");
    case "subscript":
      return printTarget(node.target, `${node.mode === "numpy" ? "" : `.${node.mode}`}[${printIndex(node.index)}]`);
  }
}

/** The `text` of `node`, in parentheses if it binds less tightly than `lowest`. */
function enclose(text: string, node: Node, lowest: number): string {
  const level = node.kind === "binary" ? PRECEDENCE[node.operator] : node.kind === "unary" ? UNARY : PRIMARY;
  return level < lowest ? `(${text})` : text;
}

function printTarget(target: Node, trailer: string): string {
  // A dot straight after an integer would be read as its decimal point.
  if (target.kind === "integer" && trailer.startsWith(".")) return `(${target.text})${trailer}`;
  return enclose(printNode(target), target, PRIMARY) + trailer;
}

function joinTuple(items: readonly string[]): string {
  return items.length === 1 ? `${items[0]},` : items.join(", ");
}

function boundsOf({ start, stop, step }: SliceNode): (Node | null)[] {
  return step ? [start, stop, step] : [start, stop];
}

function printIndex(index: Node): string {
  return index.kind === "tuple" && index.items.length > 0 ? joinTuple(index.items.map(printItem)) : printItem(index);
}

function printItem(item: Node): string {
  if (item.kind !== "slice") return printNode(item);
  return boundsOf(item)
    .map((bound) => (bound ? printNode(bound) : ""))
    .join(":");
}
