/** Parses the definitions of `library/` into `src/lower/functions/library.ts`, in the form that `unpack.ts` reads. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { Field, parameterNames, unpack, type Layout } from "../src/lower/functions/unpack.js";
import { parseScript } from "../src/parser/parse.js";

const FOLDER = new URL("../library/", import.meta.url);
export const TARGET = new URL("../src/lower/functions/library.ts", import.meta.url);

/** A decorator, a signature, and the indented lines after it. */
const DEFINITION = /^(?:@(\w+)\n)?def (.*):\n((?: .*\n)+)/gm;

const MARKS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ!#$%&'(*+,-./:;<=>?@[]^{|}~";
const WORD = /^[a-z_]+$/;

type Tree = Readonly<Record<string, unknown>>;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null && !Array.isArray(value);

/** What a layout says of a field. */
function fieldOf(name: string, value: unknown): unknown {
  if (isTree(value)) return Field.node;
  if (Array.isArray(value) && value.some(isTree)) return Field.list;
  return typeof value === "string" && name !== "kind" && name !== "mode" ? Field.text : value;
}

/** Adds to `layouts` if the node is the first of its kind. */
function tokensOf(node: Tree, parameters: readonly string[], layouts: Record<string, Layout>): string[] {
  if (node.kind === "name") {
    const place = parameters.indexOf(node.name as string);
    if (place >= 0 && place < 10) return [String(place)];
    if (WORD.test(node.name as string)) return [node.name as string];
  }
  const fields = Object.entries(node).filter(([name]) => name !== "span");
  const layout = Object.fromEntries(fields.map(([name, value]) => [name, fieldOf(name, value)]));
  const mark = [...MARKS].find((mark) => !layouts[mark] || isDeepStrictEqual(layouts[mark], layout));
  if (!mark) throw new Error("the library has more layouts than there are marks");
  layouts[mark] = layout;
  const inner = (child: unknown): string[] => tokensOf(child as Tree, parameters, layouts);
  const rest = fields.flatMap(([name, value]) => {
    if (layout[name] === Field.node) return inner(value);
    if (layout[name] === Field.list) return [...(value as unknown[]).flatMap(inner), ")"];
    if (layout[name] !== Field.text) return [];
    const text = value as string;
    return [WORD.test(text) || /^\S$/.test(text) ? text : `\`${text}\``];
  });
  return [mark, ...rest];
}

function pack(signature: string, body: string, layouts: Record<string, Layout>): string {
  const { statements } = parseScript([body]);
  const tokens = statements.flatMap((statement) => tokensOf({ ...statement }, parameterNames(signature), layouts));
  const packed = tokens
    .map((token, k) => (k && WORD.test(token) && WORD.test(tokens[k - 1]) ? ` ${token}` : token))
    .join("");
  const [{ span }] = statements;
  const expected: unknown = JSON.parse(JSON.stringify(statements), (name, value: unknown) =>
    name === "span" ? span : value,
  );
  if (!isDeepStrictEqual(unpack(layouts, signature, packed, span), expected))
    throw new Error(`${signature} cannot be packed; has one of its strings a backtick?`);
  return packed;
}

export function libraryText(): string {
  const layouts: Record<string, Layout> = {};
  const rowOf = ([, kind, signature, body]: RegExpMatchArray): string =>
    `    ${JSON.stringify([signature, pack(signature, body, layouts), ...(kind ? [kind] : [])])},`;
  const groups = readdirSync(FOLDER)
    .filter((name) => name.endsWith(".nd"))
    .sort();
  const rows = groups.map((name) => {
    const definitions = [...readFileSync(new URL(name, FOLDER), "utf8").matchAll(DEFINITION)];
    return `  ${name.replace(".nd", "")}: [\n${definitions.map(rowOf).join("\n")}\n  ],`;
  });
  const marks = Object.entries(layouts).map(([mark, layout]) => `  "${mark}": ${JSON.stringify(layout)},\n`);
  return [
    "// Made from library/ by scripts/build-library.ts. Do not edit.",
    'import type { Row } from "./row.js";',
    'import type { Layout } from "./unpack.js";',
    `export const DEFINITIONS: Readonly<Record<string, readonly Row[]>> = {\n${rows.join("\n")}\n};`,
    `export const LAYOUTS: Readonly<Record<string, Layout>> = {\n${marks.join("")}};\n`,
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(TARGET, libraryText());
