/** A syntax tree as Python text with the same meaning, in one spelling and with no needless parentheses. */
import type { Node, SliceNode } from "./ast.js";
import { CHOICE, COMPARISON, NOT, PRECEDENCE, UNARY } from "./operators.js";

const PRIMARY = PRECEDENCE["**"] + 1;

/** The subject prints as nothing, and a hole as `${…}`. */
export function printNode(node: Node): string {
  switch (node.kind) {
    case "integer":
      return node.text;
    case "float":
      return node.text === "NaN" ? "np.nan" : node.text === "Infinity" ? "np.inf" : node.text;
    case "imaginary":
      return `${node.text}j`;
    case "string":
      return printString(node.text);
    case "boolean":
      return node.value ? "True" : "False";
    case "none":
      return "None";
    case "ellipsis":
      return "...";
    case "subject":
      return "";
    case "name":
    case "global":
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
    case "dict":
      return `{${node.entries.map(({ name, value }) => `${printString(name)}: ${printNode(value)}`).join(", ")}}`;
    case "starred":
      return `*${enclose(node.operand, COMPARISON + 1)}`;
    case "unary":
      return (node.operator === "not" ? "not " : node.operator) + enclose(node.operand, levelOf(node));
    case "binary":
    case "logical": {
      const level = levelOf(node);
      const left = enclose(node.left, level === COMPARISON || node.operator === "**" ? level + 1 : level);
      return `${left} ${node.operator} ${enclose(node.right, node.operator === "**" ? UNARY : level + 1)}`;
    }
    case "chain":
      return node.items
        .map((item, k) => (k ? ` ${node.operators[k - 1]} ` : "") + enclose(item, COMPARISON + 1))
        .join("");
    case "choice":
      return `${enclose(node.ifTrue, CHOICE + 1)} if ${enclose(node.condition, CHOICE + 1)} else ${printNode(node.ifFalse)}`;
    case "call": {
      const keywords = node.keywords.map(({ name, value }) => `${name}=${printNode(value)}`);
      return `${printNode(node.callee)}(${[...node.args.map(printNode), ...keywords].join(", ")})`;
    }
    case "attribute":
      return printTarget(node.target, `.${node.name}`);
    case "subscript":
      return printTarget(node.target, `${node.mode === "numpy" ? "" : `.${node.mode}`}[${printIndex(node.index)}]`);
  }
}

/** A string has no escapes, so the quotes are those that it does not hold. */
function printString(text: string): string {
  const quote = /[\\\r\n]/.test(text) ? '"""' : (['"', "'"].find((own) => !text.includes(own)) ?? '"""');
  return quote + text + quote;
}

function levelOf(node: Node): number {
  if (node.kind === "binary" || node.kind === "logical") return PRECEDENCE[node.operator];
  if (node.kind === "unary") return node.operator === "not" ? NOT : UNARY;
  return node.kind === "chain" ? COMPARISON : node.kind === "choice" ? CHOICE : PRIMARY;
}

/** The text of `node`, in parentheses if it binds less tightly than `lowest`. */
function enclose(node: Node, lowest: number): string {
  return levelOf(node) < lowest ? `(${printNode(node)})` : printNode(node);
}

function printTarget(target: Node, trailer: string): string {
  // A dot straight after an integer would be read as its decimal point.
  if (target.kind === "integer" && trailer.startsWith(".")) return `(${target.text})${trailer}`;
  return enclose(target, PRIMARY) + trailer;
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
