/** Writes the table of functions into docs/programs.md: `npm run docs`. */
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { ARRAY_ATTRIBUTES } from "../src/lower/expressions/attributes.js";
import { ALIASES, functions, isNumPyMethod, nameOf, rowsByGroup } from "../src/lower/functions/table.js";

export const PAGE = fileURLToPath(new URL("../docs/programs.md", import.meta.url));

const BLOCK = /(?<=<!-- functions -->).*(?=<!-- \/functions -->)/s;

const HEADINGS: Readonly<Record<string, string>> = {
  indices: "for indices",
  writes: "that write",
  moves: "moves",
  makers: "makers",
  elements: "by element",
  axes: "along axes",
};

/** The names that start with `prefix`, without it. A name that ends in `[]` is subscripted, not called. */
function under(prefix: string, names: readonly string[]): string[] {
  return names.flatMap((name) => (name.startsWith(prefix) ? name.slice(prefix.length).replace("[]", "[…]") : []));
}

function functionTable(): string {
  const all = [...functions().keys()];
  const methods = under(".", all);
  const rows: [string, readonly string[]][] = [
    ...Object.entries(HEADINGS).map(([group, heading]): [string, string[]] => [
      `\`np.\`, ${heading}`,
      under("np.", rowsByGroup()[group].map(nameOf)),
    ]),
    ["`np.`, other names", Object.keys(ALIASES)],
    ["attributes", ARRAY_ATTRIBUTES],
    ["methods", methods.filter(isNumPyMethod)],
    ["Python's own", all.filter((name) => /^[a-z]\w*$/.test(name))],
    ["`math.`", under("math.", all)],
    ["`torch.`", under("torch.", all)],
    ["PyTorch's methods", methods.filter((name) => !isNumPyMethod(name))],
  ];
  const listed = new Set(rows.flatMap(([, names]) => names));
  const missing = under("np.", all).filter((name) => !listed.has(name));
  if (missing.length > 0) throw new Error(`no heading has ${missing.join(", ")}`);
  const lines = rows.map(([heading, names]) => `| ${heading} | \`${names.toSorted().join(" ")}\` |`);
  // Prettier would pad every row to the length of the longest.
  return ["<!-- prettier-ignore -->", "| kind | names |", "| --- | --- |", ...lines].join("\n");
}

/** The page as it should be. */
export async function pageText(): Promise<string> {
  const text = readFileSync(PAGE, "utf8").replace(BLOCK, () => `\n\n${functionTable()}\n\n`);
  return format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await pageText());
