/** How ndidx finds out what a host forbids. Each case is a process of its own, on the built package. */
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { configure } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { project } from "../support/project.js";

const folder = project({
  "app.mjs": `
const asked = { eval: 0, wasm: 0 };
globalThis.Function = new Proxy(Function, { construct: (target, args) => (asked.eval++, new target(...args)) });
WebAssembly.Module = function () {
  asked.wasm++;
  throw new WebAssembly.CompileError("forbidden");
};
const { arange, configure } = await import("ndidx");
if (process.argv[2]) configure(JSON.parse(process.argv[2]));
const a = arange(500000);
const results = [a.idx("a[a > 499997]"), a.at("a[a > 9]").set(0).idx("[9:11]"), a.at("a[a]").add(1).idx("[[0, -1]]")];
console.log(JSON.stringify({ asked, results: results.map((result) => result.toArray()) }));
`,
});

it.each([
  ["", { eval: 1, wasm: 1 }],
  ['{ "eval": false }', { eval: 0, wasm: 1 }],
  ['{ "eval": false, "wasm": false }', { eval: 0, wasm: 0 }],
])("a host that forbids eval and WebAssembly, after configure(%s), is asked %j times", (settings, asked) => {
  const args = ["--disallow-code-generation-from-strings", "app.mjs", settings];
  const output = execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(JSON.parse(output)).toEqual({
    asked,
    results: [
      [499998, 499999],
      [9, 0],
      [1, 500000],
    ],
  });
});

it.each([{ eval: "no" }, { simd: false }, null])("configure refuses %j", (settings) => {
  expectError(() => configure(settings), "value");
});
