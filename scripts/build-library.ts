/** Parses the definitions of `library/` into `src/lower/functions/library.ts`. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseScript } from "../src/parser/parse.js";

const FOLDER = new URL("../library/", import.meta.url);
export const TARGET = new URL("../src/lower/functions/library.ts", import.meta.url);

/** A decorator, a signature, and the indented lines after it. */
const DEFINITION = /^(?:@(\w+)\n)?def (.*):\n((?: .*\n)+)/gm;

export function libraryText(): string {
  const layouts = new Map<string, number>();
  const pack = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return [-1, ...value.map(pack)];
    const fields = Object.entries(value).filter(([name]) => name !== "kind" && name !== "span");
    const layout = JSON.stringify(["kind" in value ? value.kind : "", ...fields.map(([name]) => name)]);
    if (!layouts.has(layout)) layouts.set(layout, layouts.size);
    return [layouts.get(layout), ...fields.map(([, field]) => pack(field))];
  };
  const rowOf = ([, kind, signature, body]: RegExpMatchArray): string => {
    const packed = JSON.stringify(pack(parseScript([body]).statements));
    return `    [${JSON.stringify(signature)}, \`${packed.replaceAll("\\", "\\\\")}\`${kind ? `, "${kind}"` : ""}],`;
  };
  const groups = readdirSync(FOLDER)
    .filter((name) => name.endsWith(".nd"))
    .sort();
  const rows = groups.map((name) => {
    const definitions = [...readFileSync(new URL(name, FOLDER), "utf8").matchAll(DEFINITION)];
    return `  ${name.replace(".nd", "")}: [\n${definitions.map(rowOf).join("\n")}\n  ],`;
  });
  return [
    "// Made from library/ by scripts/build-library.ts. Do not edit.",
    'import type { Layout, Row } from "./row.js";',
    `export const DEFINITIONS: Readonly<Record<string, readonly Row[]>> = {\n${rows.join("\n")}\n};`,
    `export const LAYOUTS: readonly Layout[] = [\n${[...layouts.keys()].map((layout) => `  ${layout},\n`).join("")}];\n`,
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(TARGET, libraryText());
