/** Finds the templates that may be index expressions or programs in JavaScript, TypeScript or JSX. */
import { parse, type ParserPlugin } from "@babel/parser";
import type { Node, Program, TaggedTemplateExpression } from "@babel/types";

const TAGS: readonly string[] = ["idx", "oindex", "vindex", "at"];

const PROGRAM_TAG = "nd";

const MEMBER = String.raw`(?:\.\s*|["'])(?:${[...TAGS, PROGRAM_TAG].join("|")})["'\])!\s]*[\x60</]`;

/** Spares most files the parse. Matching too much does no harm. */
export const MAY_HAVE_TAG = new RegExp(String.raw`${MEMBER}|\b${PROGRAM_TAG}(?:[)!\s]*[\x60</]|\s+as\b)`);

export interface Template {
  readonly node: TaggedTemplateExpression;
  /** `nd` is this package's if the file imports it from there. A `namesake` may be another library's. */
  readonly tag: "index" | "nd" | "namesake";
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

/** What a file calls this package's `nd`: such as `nd`, `run` after `nd as run`, or `ndidx.nd` after `* as ndidx`. */
function importedNames({ body }: Program): string[] {
  const specifiers = body.flatMap((node) =>
    node.type === "ImportDeclaration" && node.source.value === "ndidx" ? node.specifiers : [],
  );
  return specifiers.flatMap((own) => {
    if (own.type === "ImportNamespaceSpecifier") return `${own.local.name}.${PROGRAM_TAG}`;
    return own.type === "ImportSpecifier" && nameOf(own.imported) === PROGRAM_TAG ? own.local.name : [];
  });
}

function nameOf(node: Node): string | undefined {
  return node.type === "Identifier" ? node.name : node.type === "StringLiteral" ? node.value : undefined;
}

function tagOf(tag: Node, imported: readonly string[]): Template["tag"] | undefined {
  if (tag.type === "TSNonNullExpression") return tagOf(tag.expression, imported);
  if (tag.type === "Identifier")
    return imported.includes(tag.name) ? "nd" : tag.name === PROGRAM_TAG ? "namesake" : undefined;
  if (tag.type !== "MemberExpression" || tag.computed !== (tag.property.type === "StringLiteral")) return undefined;
  const name = nameOf(tag.property) as string;
  if (name !== PROGRAM_TAG) return TAGS.includes(name) ? "index" : undefined;
  return imported.includes(`${nameOf(tag.object)}.${name}`) ? "nd" : "namesake";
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

  const imported = importedNames(program);
  const found: Template[] = [];
  const pending: { node: Node; afterNew: boolean }[] = [{ node: program, afterNew: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, afterNew } = next;
    if (node.type === "TaggedTemplateExpression") {
      const tag = tagOf(node.tag, imported);
      if (tag && !ignoredLines.has(node.quasi.loc!.start.line)) found.push({ node, tag, afterNew });
    }
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      const isHead = node.type === "NewExpression" ? key === "callee" : afterNew && key === TO_HEAD[node.type];
      for (const child of [value].flat()) if (isNode(child)) pending.push({ node: child, afterNew: isHead });
    }
  }
  return found.sort((a, b) => a.node.quasi.start! - b.node.quasi.start!);
}
