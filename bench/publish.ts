/** Puts figures into docs/performance.md. */
import { readFile, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";

const PAGE = fileURLToPath(new URL("../docs/performance.md", import.meta.url));

/** Replaces what is between the markers of that name. */
export async function writeBlock(name: string, markdown: string): Promise<void> {
  const page = await readFile(PAGE, "utf8");
  const [open, close] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${PAGE} has no ${open} followed by ${close}`);
  const text = [page.slice(0, start) + open, markdown, page.slice(end)].join("\n\n");
  await writeFile(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
