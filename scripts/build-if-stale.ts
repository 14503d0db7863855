/** Runs `npm run build`, unless neither its inputs nor `dist/` have changed since this last ran it. */
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const STAMP = join(ROOT, "node_modules/.cache/ndidx/built");

const FOLDERS = ["grammar", "library", "runtime", "scripts", "src", "dist"];
const FILES = ["package.json", "package-lock.json", "tsconfig.json", "tsdown.config.ts"];

function digest(): string {
  const listed = FOLDERS.filter((folder) => existsSync(join(ROOT, folder))).flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
  const hash = createHash("sha256");
  for (const name of [...FILES, ...listed.sort()]) {
    const stats = statSync(join(ROOT, name), { throwIfNoEntry: false });
    if (stats?.isFile()) hash.update(`${name}\0${stats.size}\0`).update(readFileSync(join(ROOT, name)));
  }
  return hash.digest("hex");
}

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== digest()) {
  execSync("npm run build", { cwd: ROOT, stdio: "inherit" });
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, digest());
}
