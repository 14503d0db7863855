/**
 * Reads the packed form of a definition, which is its tree in prefix order. A node is one of these:
 *
 * - a digit, for the parameter in that place
 * - a word in lower case, for any other name
 * - a mark, which has a layout, and then the fields that the layout leaves open
 *
 * So `return a.reshape(shape)` in `f(a, shape)` might be `AGH0reshape 1)`.
 */
import type { Span } from "../../../runtime/errors/error.js";
import type { Statement } from "../../parser/ast.js";

/** The fields of a node. Each is a `Field`, or else has the same value in every node of this layout. */
export type Layout = Readonly<Record<string, unknown>>;

/** A list of nodes ends at a `)`. A text is in backticks, unless it is a word or one character. */
export const Field = { node: 0, list: 1, text: 2 } as const;

const TOKEN = /[a-z_]+|`[^`]*`|\S/g;

export function parameterNames(signature: string): string[] {
  return Array.from(signature.matchAll(/[(,] ?\**(\w+)/g), ([, name]) => name);
}

/** Every node gets `span`. */
export function unpack(
  layouts: Readonly<Record<string, Layout>>,
  signature: string,
  body: string,
  span: Span,
): Statement[] {
  const parameters = parameterNames(signature);
  const tokens = body.match(TOKEN) ?? [];
  let at = 0;

  function readNode(): unknown {
    const token = tokens[at++];
    if (!Object.hasOwn(layouts, token)) return { kind: "name", span, name: parameters[Number(token)] ?? token };
    const node: Record<string, unknown> = { span };
    for (const [name, field] of Object.entries(layouts[token])) node[name] = readField(field);
    return node;
  }

  function readField(field: unknown): unknown {
    if (field === Field.node) return readNode();
    if (field === Field.text) return tokens[at++].replaceAll("`", "");
    if (field !== Field.list) return field;
    const items: unknown[] = [];
    while (at < tokens.length && tokens[at] !== ")") items.push(readNode());
    at++;
    return items;
  }

  return readField(Field.list) as Statement[];
}
