// The package as it would be published: what checkers say of it, and what its entries do on import.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { publint } from "publint";
import { afterAll, describe, expect, it } from "vitest";

const project = join(import.meta.dirname, "../..");
const manifest = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
const entries = Object.keys(manifest.exports).filter((entry) => entry !== "./package.json");
const fileOf = (entry) => join(project, manifest.exports[entry].default);

// Packing the project itself could rebuild the dist/ that other specs use.
const copy = mkdtempSync(join(tmpdir(), "ndidx-shape-"));
cpSync(join(project, "dist"), join(copy, "dist"), { recursive: true });
writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
afterAll(() => rmSync(copy, { recursive: true }));

it("is clean under publint", async () => {
  const { messages } = await publint({ pkgDir: copy, level: "warning", pack: false });
  expect(messages).toEqual([]);
});

it("has types that are right for an ES module", () => {
  const attw = join(project, "node_modules/@arethetypeswrong/cli/dist/index.js");
  const check = () => execFileSync(process.execPath, [attw, "--pack", copy], { cwd: project });
  expect(check).not.toThrow();
});

describe.each([".", "./tf", "./webgpu", "./workspace", "./runtime", "./npy", "./zarr"])("the entry %s", (entry) => {
  it("bundles for a browser, so it imports nothing of Node's", async () => {
    const { errors } = await build({
      entryPoints: [fileOf(entry)],
      bundle: true,
      write: false,
      platform: "browser",
      format: "esm",
    });
    expect(errors).toEqual([]);
  });
});

it("keeps the workspace's code out of a bundle that only indexes", async () => {
  const bundleOf = async (contents) => {
    const options = { stdin: { contents, resolveDir: project }, bundle: true, write: false, format: "esm" };
    return (await build(options)).outputFiles[0].text;
  };
  const marks = ["Atomics", "SharedArrayBuffer", "worker_threads", "new Worker", "scope that has ended"];
  const marksIn = (text) => marks.filter((mark) => text.includes(mark));
  expect(marksIn(await bundleOf('export { workspace } from "ndidx/workspace";'))).toEqual(marks);
  expect(marksIn(await bundleOf('import { arange } from "ndidx"; export default arange(4).idx`[1:]`;'))).toEqual([]);
});

it("changes no global and no built-in prototype on import", () => {
  const own = [".", "./tf", "./webgpu", "./workspace", "./runtime", "./npy", "./zarr", "./node"].map(fileOf);
  const script = `
    const keys = () => [globalThis, Object.prototype, Array.prototype, Symbol].flatMap(Reflect.ownKeys).map(String);
    const before = new Set(keys());
    for (const file of ${JSON.stringify(own)}) await import(file);
    console.log(JSON.stringify(keys().filter((key) => !before.has(key))));`;
  expect(
    JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" })),
  ).toEqual([]);
});

it.each(entries.filter((entry) => !["./runtime", "./plugin"].includes(entry)))(
  "has every export of %s in the API reference",
  async (entry) => {
    const reference = readFileSync(join(project, "docs/api.md"), "utf8");
    const names = Object.keys(await import(fileOf(entry)));
    expect(names.filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(reference))).toEqual([]);
  },
);
