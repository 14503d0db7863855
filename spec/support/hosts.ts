/** The programs of the packages `bun` and `deno`. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

const modules = join(import.meta.dirname, "../../node_modules");

/** A program is at `path` in one of the packages of `scope`, unless an install script has moved it to `installed`. */
function findProgram(installed: string, scope: string, path: string): string | undefined {
  const folder = join(modules, scope);
  const packed = (existsSync(folder) ? readdirSync(folder) : []).map((name) => join(folder, name, path));
  return [join(modules, installed), ...packed].find((program) => spawnSync(program, ["--version"]).status === 0);
}

export const findBun = (): string | undefined => findProgram("bun/bin/bun.exe", "@oven", "bin/bun");
export const findDeno = (): string | undefined => findProgram("deno/deno", "@deno", "deno");
