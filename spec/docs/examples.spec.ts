// The `js` blocks of each page run in order, as one module, against the built package. A line that ends in
// `// => value` has to give that value (a tensor gives its `toArray()`), and one that ends in `// throws code` has to
// throw that error. A page that imports `ndidx/webgpu` gets a `navigator.gpu`. Its `npx ndidx compile` lines run first.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { installWebGpu } from "../../scripts/software-gpu.js";
import { describeWith } from "../support/needs.js";

const root = resolve(import.meta.dirname, "../..");
const home = mkdtempSync(join(tmpdir(), "ndidx-docs-"));
symlinkSync(join(root, "node_modules"), join(home, "node_modules"));
afterAll(() => rmSync(home, { recursive: true, force: true }));

const PRELUDE = `
import __assert from "node:assert/strict";
const __plain = (x) => (x?.toArray ? x.toArray() : ArrayBuffer.isView(x) ? [...x] : x);
`;

// The driver's variables come from this process. An open device would keep the page's process alive.
// A bare import runs where it stands, since tfjs's back end looks for `navigator.gpu` as it loads.
const withNavigator = (code) => `
import { tsImport as __import } from "tsx/esm/api";
await (await __import(${JSON.stringify(join(root, "scripts/software-gpu.ts"))}, import.meta.url)).installWebGpu();
${code.replace(/^import (".*");$/gm, "await import($1);")}
process.exit();
`;

function withChecks(line) {
  const [, code, value] = /^(.*); \/\/ => (.*)$/.exec(line) ?? [];
  if (code) return `__assert.deepEqual(__plain(${code}), ${value});`;
  const [, failing, error] = /^(.*); \/\/ throws ([\w-]+)$/.exec(line) ?? [];
  return failing ? `await __assert.rejects(async () => ${failing}, { code: "${error}" });` : line;
}

const read = (page) => readFileSync(join(root, page), "utf8");
const blocksOf = (page) => [...read(page).matchAll(/^```js\n(.*?)^```$/gms)].map(([, block]) => block);
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);

const withExamples = pages.filter((page) => blocksOf(page).length > 0);
const needsDevice = (page) => blocksOf(page).some((block) => block.includes('from "ndidx/webgpu"'));

function runPage(page) {
  const folder = join(home, page.replace("/", "-"));
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/ndidx"));
  cpSync(join(root, "examples/data"), join(folder, "examples/data"), { recursive: true });
  for (const [, args] of read(page).matchAll(/^npx ndidx (compile .*)$/gm)) {
    execFileSync("sh", ["-c", `"$0" "$1" ${args}`, process.execPath, join(root, "dist/cli.js")], { cwd: folder });
  }
  const code = blocksOf(page).join("\n").split("\n").map(withChecks).join("\n");
  writeFileSync(join(folder, "page.mjs"), PRELUDE + (needsDevice(page) ? withNavigator(code) : code));
  execFileSync(process.execPath, ["page.mjs"], { cwd: folder, stdio: "pipe", timeout: 60_000 });
}

describeWith(await (await installWebGpu()).requestAdapter(), "a WebGPU adapter")("the examples run on a device", () => {
  it.each(withExamples.filter(needsDevice))("in %s", (page) => {
    expect(() => runPage(page)).not.toThrow();
  });
});

describe("the examples run as they are written", () => {
  it.each(withExamples.filter((page) => !needsDevice(page)))("in %s", (page) => {
    expect(() => runPage(page)).not.toThrow();
  });

  it("in the README's first command", () => {
    const [, args] = /^npm ci && npx ndidx (.*)$/m.exec(read("README.md"));
    const folder = mkdtempSync(join(home, "command-"));
    cpSync(join(root, "examples/data"), join(folder, "examples/data"), { recursive: true });
    const output = execFileSync("sh", ["-c", `"$0" "$1" ${args}`, process.execPath, join(root, "dist/cli.js")], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(output).toMatch(/^tensor\(\[\[\[\[/);
  });
});

it.each(pages)("every link in %s leads to a file", (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:|#)([\w./-]+\.\w+)(#[\w-]+)?\)/g)].map(([, target]) => target);
  for (const target of targets) expect(() => readFileSync(join(root, page, "..", target))).not.toThrow();
});
