/** Small projects that depend on the built package. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll } from "vitest";

const root = resolve(import.meta.dirname, "../..");
const home = realpathSync(mkdtempSync(join(tmpdir(), "ndidx-project-")));
symlinkSync(join(root, "node_modules"), join(home, "node_modules"));
afterAll(() => rmSync(home, { recursive: true, force: true }));

/** A folder with these files. It lasts until the spec file is done. */
export function project(files: Readonly<Record<string, string>>): string {
  const folder = mkdtempSync(join(home, "app-"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/ndidx"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
