import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { findBun, findDeno } from "../support/hosts.js";
import { describeWith } from "../support/needs.js";
import { TWO_THREADS } from "../workspace/pages/facts.js";

const project = join(import.meta.dirname, "../..");
const scratch = mkdtempSync(join(tmpdir(), "ndidx-install-"));
afterAll(() => rmSync(scratch, { recursive: true }));

// Left in, the variables of a git hook or of `npm test` would point git and npm back at the project.
const inherited = /^(GIT_(DIR|INDEX_FILE|WORK_TREE)|npm_config_local_prefix)$/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));

async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout ?? ""}`, { cause: error });
  }
}

/** The working tree's files that git would take, so that nothing here can rebuild the `dist/` that other specs use. */
async function copyProject(name) {
  const copy = join(scratch, name);
  await run(scratch, "git", "init", "--quiet", copy);
  const listing = await run(
    project,
    "git",
    `--git-dir=${copy}/.git`,
    "--work-tree=.",
    "ls-files",
    "-z",
    "--others",
    "--exclude-standard",
  );
  for (const file of listing.split("\0").filter(Boolean)) cpSync(join(project, file), join(copy, file));
  return copy;
}

async function tarball() {
  const copy = await copyProject("packed");
  cpSync(join(project, "dist"), join(copy, "dist"), { recursive: true });
  // npm 10 runs `prepare` in spite of --ignore-scripts.
  await run(copy, "npm", "pkg", "delete", "scripts.prepare");
  const [{ filename }] = JSON.parse(await run(copy, "npm", "pack", "--ignore-scripts", "--json"));
  return join(copy, filename);
}

/** What the build needs. npm would also unpack the browsers and hosts of the specs, which takes most of a minute. */
const BUILD_TOOLS =
  /^(?:@babel\/types|@types\/node|@typescript\/.*|@webgpu\/types|@tensorflow\/tfjs-core|chevrotain|esbuild|prettier|tsdown|tsx|typescript|zarrita)$/;

async function gitUrl() {
  const copy = await copyProject("repository");
  const { devDependencies } = JSON.parse(readFileSync(join(copy, "package.json"), "utf8"));
  const others = Object.keys(devDependencies).filter((name) => !BUILD_TOOLS.test(name));
  await run(copy, "npm", "pkg", "delete", ...others.map((name) => `devDependencies.${name}`));
  const settings = ["user.name=ndidx", "user.email=ndidx@example.invalid", "commit.gpgsign=false"];
  await run(copy, "git", "add", "--all");
  await run(copy, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "-m", "Snapshot");
  return `git+${pathToFileURL(copy)}`;
}

const CONSUMER = `
import { arange, IndexingError, type Tensor } from "ndidx";
import { decodeNpy, encodeNpy } from "ndidx/npy";
import { workspace } from "ndidx/workspace";

const picked: Tensor = arange(24).reshape([2, 3, 4]).idx\`[0, :, \${[3, 0]}]\`;
using w = await workspace({ bytes: 1024 });
const decoded = decodeNpy(encodeNpy(w.tensor(picked)));
let refusal: string | undefined;
try {
  decodeNpy(new Uint8Array(3));
} catch (error) {
  if (error instanceof IndexingError) refusal = error.code;
}
// @ts-expect-error: a shape holds numbers, so the declarations are more than \`any\`
const _size: string = picked.shape[0];
console.log(JSON.stringify({ values: decoded.toArray(), sameClass: decoded.constructor === picked.constructor, refusal }));
`;

/** Deno gets no permission. */
const HOSTS = [
  ["Node", process.execPath, []],
  ["Deno", findDeno(), ["run", "--no-prompt", "--no-remote"]],
  ["Bun", findBun(), ["--no-install"]],
];

const THREADS = `
import { trial } from "./trial.js";

const { w, facts } = await trial();
globalThis.held = w;
(await trial()).w.dispose();
console.log(JSON.stringify(facts));
`;

describe.each([
  ["a tarball", tarball],
  ["a git URL", gitUrl],
])("installed in an empty folder from %s", (_name, locate) => {
  const folder = join(scratch, `from-${locate.name}`);

  beforeAll(async () => {
    expect(existsSync(join(project, "dist/index.js")), "dist/ is built").toBe(true);
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
    await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await locate());
  }, 300_000);

  it("has a typed library, whose entries share their classes", async () => {
    writeFileSync(join(folder, "consumer.ts"), CONSUMER);
    const tsc = join(project, "node_modules/typescript/bin/tsc");
    const flags = ["--strict", "--skipDefaultLibCheck", "--module", "nodenext", "--target", "es2022"];
    await run(folder, process.execPath, tsc, ...flags, "consumer.ts");
    expect(JSON.parse(await run(folder, process.execPath, "consumer.js"))).toEqual({
      values: [
        [3, 7, 11],
        [0, 4, 8],
      ],
      sameClass: true,
      refusal: "file",
    });
  });

  it("has the command", async () => {
    const args = ["run", "a[::-1, [2, 0]]", "--arg", "a=int32[2,3]", "--json"];
    const printed = JSON.parse(await run(folder, join(folder, "node_modules/.bin/ndidx"), ...args));
    expect(printed).toEqual({
      dtype: "int32",
      shape: [2, 2],
      values: [
        [5, 3],
        [2, 0],
      ],
    });
  });

  it("runs a recipe", async () => {
    cpSync(join(project, "examples/normals.mjs"), join(folder, "normals.mjs"));
    const inCheckout = await run(project, process.execPath, "examples/normals.mjs");
    expect(inCheckout).toMatch(/\d/);
    expect(await run(folder, process.execPath, "normals.mjs")).toBe(inCheckout);
  });

  for (const [host, program, flags] of locate === tarball ? HOSTS : []) {
    describeWith(program, host)(`on ${host}`, () => {
      it("has workers that do tiles, and that let the process end with no dispose", async () => {
        cpSync(join(project, "spec/workspace/pages/trial.js"), join(folder, "trial.js"));
        writeFileSync(join(folder, "threads.js"), THREADS);
        const own = { ...env, DENO_NO_UPDATE_CHECK: "1", DENO_DIR: join(scratch, "deno") };
        const options = { cwd: folder, env: own, timeout: 50_000 };
        const { stdout, stderr } = await promisify(execFile)(program, [...flags, "threads.js"], options);
        expect([JSON.parse(stdout), stderr]).toEqual([TWO_THREADS, ""]);
      });
    });
  }

  it("carries the licence of what it bundles, and does not install it again", () => {
    expect(readdirSync(join(folder, "node_modules/ndidx/dist/licenses"))).toEqual(["chevrotain.txt"]);
    expect(readdirSync(join(folder, "node_modules"))).not.toContain("chevrotain");
  });
});
