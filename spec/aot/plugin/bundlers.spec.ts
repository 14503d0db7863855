import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import * as vite from "vite";
import { describe, expect, it } from "vitest";
import webpack from "webpack";
import ndidx from "../../../dist/plugin.js";
import { project } from "../../support/project.js";

/** Each bundles `entry` into out/main.cjs, with a source map. `plugins` go after ours. */
const BUNDLERS = {
  vite: (folder, entry, options, plugins = []) =>
    vite.build({
      root: folder,
      configFile: false,
      logLevel: "silent",
      plugins: [ndidx.vite(options), ...plugins],
      build: {
        outDir: "out",
        minify: false,
        sourcemap: true,
        lib: { entry, formats: ["cjs"], fileName: () => "main.cjs" },
      },
    }),
  async rollup(folder, entry, options) {
    const { resolve } = createRequire(join(folder, entry));
    const packages = { name: "packages", resolveId: (id) => (/^\w/.test(id) ? resolve(id) : null) };
    const bundle = await rollup({
      input: join(folder, entry),
      plugins: [packages, ndidx.rollup(options)],
      logLevel: "silent",
    });
    await bundle.write({ file: join(folder, "out/main.cjs"), format: "cjs", sourcemap: true });
  },
  esbuild: (folder, entry, options, plugins = []) =>
    esbuild.build({
      absWorkingDir: folder,
      entryPoints: [entry],
      outfile: "out/main.cjs",
      bundle: true,
      sourcemap: true,
      logLevel: "silent",
      loader: { ".js": "jsx" },
      plugins: [ndidx.esbuild(options), ...plugins],
    }),
  async webpack(folder, entry, options, rules = []) {
    const stats = await promisify(webpack)({
      mode: "none",
      context: folder,
      entry: `./${entry}`,
      module: { rules },
      devtool: "source-map",
      output: { path: join(folder, "out"), filename: "main.cjs" },
      plugins: [ndidx.webpack(options)],
    });
    if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  },
};

const outputOf = (folder) => JSON.parse(execFileSync(process.execPath, ["out/main.cjs"], { cwd: folder }));
const read = (folder, file) => readFileSync(join(folder, file), "utf8");

const SAMPLE = {
  "main.mjs": `
import { arange, IndexingError } from "ndidx";
import { gather } from "ndidx/tf";
import { early } from "./cycle.mjs";
export function lastRow() { return arange(6).reshape([2, 3]).idx\`[-1]\`.toArray(); }
const t = arange(6).reshape([2, 3]);
const clock = { zone: "UTC", at(strings, ...holes) { return String.raw(strings, ...holes) + this.zone; } };
let text;
try { text = t.idx("[0, 1]").item(); } catch (error) { text = error instanceof IndexingError && error.code; }
console.log(JSON.stringify({
  early,
  read: t.idx\`[::-1, \${[2, 0]}]\`.toArray(),
  write: t.at\`a[a > 3]\`.set(0).toArray(),
  gathered: gather(t, [1]).toArray(),
  other: [clock.at\`noon \`, clock.at\`[\${12}]\`],
  text,
}));`,
  // This calls into main.mjs before any of that has run.
  "cycle.mjs": 'import { lastRow } from "./main.mjs";\nexport const early = lastRow();',
  "bad.mjs": "export const f = (t) =>\n  t.idx`[0, ?]`;",
};

const EXPECTED = {
  early: [3, 4, 5],
  read: [
    [5, 3],
    [2, 0],
  ],
  write: [
    [0, 1, 2],
    [3, 0, 0],
  ],
  gathered: [[3, 4, 5]],
  other: ["noon UTC", "[12]UTC"],
};

describe.each(Object.entries(BUNDLERS))("%s", (_name, bundle) => {
  it("builds a sample that runs with no parser", async () => {
    const folder = project(SAMPLE);
    await bundle(folder, "main.mjs", { parser: false });
    expect(outputOf(folder)).toEqual({ ...EXPECTED, text: "unsupported" });
    expect(read(folder, "out/main.cjs")).not.toMatch(/chevrotain/i);
    expect(JSON.parse(read(folder, "out/main.cjs.map")).sourcesContent).toContain(SAMPLE["main.mjs"]);
  });

  it("fails at the file, line and column of a syntax error", async () => {
    await expect(bundle(project(SAMPLE), "bad.mjs")).rejects.toThrow("bad.mjs:2:13: ");
  });

  it("leaves excluded files alone", async () => {
    const folder = project(SAMPLE);
    await bundle(folder, "bad.mjs", { exclude: "**/bad.mjs" });
    expect(read(folder, "out/main.cjs.map")).toContain("[0, ?]");
  });
});

describe.each(["esbuild", "webpack"])("%s", (name) => {
  it.each(["?v=1", "#top"])("knows a module by its file, though %s follows that", async (suffix) => {
    const folder = project({ ...SAMPLE, "entry.mjs": `import "./bad.mjs${suffix}";` });
    await expect(BUNDLERS[name](folder, "entry.mjs", { include: "**/bad.mjs" })).rejects.toThrow("bad.mjs:2:13: ");
    await BUNDLERS[name](folder, "entry.mjs", { exclude: /bad\.mjs$/ });
  });
});

it("keeps the parser unless told otherwise", async () => {
  const folder = project(SAMPLE);
  await BUNDLERS.esbuild(folder, "main.mjs");
  expect(outputOf(folder)).toEqual({ ...EXPECTED, text: 1 });
  expect(read(folder, "out/main.cjs")).toMatch(/chevrotain/i);
});

it("keeps to esbuild's loaders, and off other plugins' modules", async () => {
  const folder = project({
    "main.ts":
      'import { arange } from "ndidx"; import { f } from "./f.js"; import k from "made.js";\nconsole.log(f(arange(9).idx`[${k as number}:]`));',
    "f.js":
      "const React = { createElement: (_tag, _props, child) => child };\nexport const f = (t) => <b>{JSON.stringify(t.idx`[1]`.item())}</b>;",
  });
  const made = {
    name: "made",
    setup(build) {
      build.onResolve({ filter: /^made/ }, ({ path }) => ({ path, namespace: "made" }));
      build.onLoad({ filter: /./, namespace: "made" }, () => ({ contents: "export default 4" }));
    },
  };
  await BUNDLERS.esbuild(folder, "main.ts", { parser: false }, [made]);
  expect(outputOf(folder)).toBe(5);
});

describe.each(["App.vue", "App.svelte"])("%s, after the plugin that takes out its script", (file) => {
  const scripts = {
    name: "scripts",
    transform: (code, id) => (id.endsWith(file) ? code.split(/<\/?script>/)[1] : null),
  };
  const component = (index) => ({
    [file]: `<p>\n</p>\n<script>\nimport { arange } from "ndidx";\nconsole.log(String(arange(5).idx\`${index}\`.item()));\n</script>`,
  });

  it("is rewritten", async () => {
    const folder = project(component("[-2]"));
    await BUNDLERS.vite(folder, file, { parser: false }, [scripts]);
    expect(outputOf(folder)).toBe(3);
  });

  it("has errors reported at their place in the component", async () => {
    await expect(BUNDLERS.vite(project(component("[?]")), file, {}, [scripts])).rejects.toThrow(`${file}:5:35: `);
  });
});

it("joins its source map to that of a component's loader, under webpack", async () => {
  const component =
    '<script>\nimport { arange } from "ndidx";\nconsole.log(String(arange(5).idx`[1]`.item()));\n</script>';
  const folder = project({
    "App.vue": component,
    "loader.cjs": `module.exports = function (text) {
      const map = { version: 3, names: [], sources: [this.resourcePath], sourcesContent: [text], mappings: ";AACA;AACA" };
      this.callback(null, text.split(/<.?script>/)[1], map);
    };`,
  });
  await BUNDLERS.webpack(folder, "App.vue", { parser: false }, [{ test: /\.vue$/, loader: "./loader.cjs" }]);
  expect(outputOf(folder)).toBe(1);
  expect(JSON.parse(read(folder, "out/main.cjs.map")).sourcesContent).toContain(component);
});

it.each([{ parse: false }, { parser: "no" }])("refuses the options %o", (options) => {
  expect(() => ndidx.vite(options)).toThrow(expect.objectContaining({ code: "value" }));
});
