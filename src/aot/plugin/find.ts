/** Finds the templates that may be index expressions in JavaScript, TypeScript or JSX. */
import { parse, type ParserPlugin } from "@babel/parser";
import type { Node, TaggedTemplateExpression } from "@babel/types";

const TAGS: readonly string[] = ["idx", "oindex", "vindex", "at"];

/** Spares most files the parse. Matching too much does no harm. */
export const MAY_HAVE_TAG = new RegExp(String.raw`(?:\.\s*|["'])(?:${TAGS.join("|")})["'\])!\s]*[\x60</]`);

export interface Template {
  readonly node: TaggedTemplateExpression;
  /** Whether it heads what follows a `new`, which would take a call's arguments for its own. */
  readonly afterNew: boolean;
}

function syntaxOf(file: string): ParserPlugin[] {
  // In a .ts file, `<T>x` is a cast and no element.
  if (/\.[cm]?ts$/.test(file)) return ["typescript"];
  return /\.(?:[cm]?jsx?|html?)$/.test(file) ? ["jsx", "flow"] : ["jsx", "typescript"];
}

function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null | undefined)?.type === "string";
}

function isIndexTag(tag: Node): boolean {
  if (tag.type === "TSNonNullExpression") return isIndexTag(tag.expression);
  if (tag.type !== "MemberExpression") return false;
  const { computed, property } = tag;
  if (computed) return property.type === "StringLiteral" && TAGS.includes(property.value);
  return property.type === "Identifier" && TAGS.includes(property.name);
}

/** The keys that lead from a chain of members and tags towards its head. */
const TO_HEAD: Partial<Record<Node["type"], string>> = {
  MemberExpression: "object",
  TaggedTemplateExpression: "tag",
  TSNonNullExpression: "expression",
};

/** In the order of their texts, less those that `ndidx-ignore` marks. Throws a `SyntaxError` if `code` is no program. */
export function findTemplates(code: string, file: string): Template[] {
  const { program, comments } = parse(code, {
    sourceType: "unambiguous",
    // What a program may do where, such as return at the top of CommonJS, is for the bundler to judge.
    errorRecovery: true,
    attachComment: false,
    plugins: [...syntaxOf(file), "decorators", "decoratorAutoAccessors"],
  });
  const marks = (comments ?? []).filter(({ value }) => /^\s*ndidx-ignore\b/.test(value));
  const ignoredLines = new Set(marks.map(({ loc }) => loc!.end.line + 1));

  const found: Template[] = [];
  const pending: { node: Node; afterNew: boolean }[] = [{ node: program, afterNew: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, afterNew } = next;
    if (node.type === "TaggedTemplateExpression" && isIndexTag(node.tag)) {
      if (!ignoredLines.has(node.quasi.loc!.start.line)) found.push({ node, afterNew });
    }
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      const isHead = node.type === "NewExpression" ? key === "callee" : afterNew && key === TO_HEAD[node.type];
      for (const child of [value].flat()) if (isNode(child)) pending.push({ node: child, afterNew: isHead });
    }
  }
  return found.sort((a, b) => a.node.quasi.start! - b.node.quasi.start!);
}
