// The built package in the ways that Node can be run. spec/package/install.spec.ts has Deno and Bun.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { project } from "../support/project.js";
import { ONE_THREAD, TWO_THREADS } from "./pages/facts.js";

/** The workspace is held to the end, so the process ends only if idle workers let it. */
const MAIN = `
const { trial } = await import("./trial.js");
const { w, facts } = await trial();
globalThis.held = w;
console.log(JSON.stringify(facts));
`;

const folder = project({
  "package.json": '{ "type": "module" }',
  "trial.js": readFileSync(join(import.meta.dirname, "pages/trial.js"), "utf8"),
  "main.js": MAIN,
  "main.cjs": `(async () => { ${MAIN} })();`,
  "in-worker.js": 'import { Worker } from "node:worker_threads"; new Worker("./main.js");',
  "old-node.js": `delete process.getBuiltinModule; ${MAIN}`,
  "no-sharing.js": `delete globalThis.SharedArrayBuffer; ${MAIN}`,
  "no-clone.js": `delete globalThis.structuredClone; ${MAIN}`,
  "preload.cjs": 'if (!require("node:worker_threads").isMainThread) throw new Error("preloaded in a worker");',
});

function run(args, variables = {}) {
  const options = { cwd: folder, env: { ...process.env, ...variables }, encoding: "utf8", timeout: 50_000 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  expect(status, stderr).toBe(0);
  return { facts: JSON.parse(stdout), stderr };
}

it.each([
  ["where eval is forbidden", ["--disallow-code-generation-from-strings", "main.js"]],
  ["in a module from the command line", ["--input-type=module", "-e", MAIN]],
  ["in a CommonJS module", ["main.cjs"]],
  ["inside a worker thread", ["in-worker.js"]],
  ["without process.getBuiltinModule", ["old-node.js"]],
  ["without structuredClone", ["no-clone.js"]],
])("two threads work %s", (_name, args) => {
  expect(run(args)).toEqual({ facts: TWO_THREADS, stderr: "" });
});

it("workers do not load what NODE_OPTIONS preloads", () => {
  expect(run(["main.js"], { NODE_OPTIONS: "--require ./preload.cjs" })).toEqual({ facts: TWO_THREADS, stderr: "" });
});

it("without shared memory there is one thread", () => {
  expect(run(["no-sharing.js"])).toEqual({ facts: ONE_THREAD, stderr: "" });
});

it("without WebAssembly there is one thread, and one warning", () => {
  const { facts, stderr } = run(["--jitless", "main.js"]);
  expect(facts).toEqual(ONE_THREAD);
  expect(stderr.match(/^ndidx: .*/gm)).toEqual([expect.stringContaining("needs WebAssembly")]);
});
