// Inline scripts and workers, which bundlers do not treat as they do other modules.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build, createServer } from "vite";
import { describe, expect, it } from "vitest";
import webpack from "webpack";
import ndidx from "../../../dist/plugin.js";
import { serve } from "../../../scripts/server.js";
import { describeBrowser, visit } from "../../support/browser.js";
import { project } from "../../support/project.js";

const NO_PARSER = "this bundle has no parser";

/** Gives element `k` of `arange(10)`, then what becomes of an expression in a string. */
const probe = (k) => `
import { arange } from "ndidx";
const answer = [arange(10).idx\`[\${${k}}]\`.item()];
try { arange(1).idx("[0]"); answer.push("parsed"); } catch ({ code }) { answer.push(code); }`;

/** A page that shows its own answer, then those of the ports. */
const page = (imports, ports) => `<!doctype html>
<body>
<script type="module">${imports}${probe(0)}
const hear = (port) => new Promise((resolve) => (port.onmessage = ({ data }) => resolve(data)));
Promise.all([answer, ...[${ports}].map(hear)]).then((all) => (document.body.dataset.outcome = JSON.stringify(all)));
</script>`;

const worker = (file, kind = "Worker") => `new ${kind}(new URL("./${file}", import.meta.url), { type: "module" })`;
const BY_ADDRESS = [worker("plain.js"), `${worker("shared.js", "SharedWorker")}.port`, worker("outer.js")];

const WORKERS = {
  "plain.js": `${probe(1)}\npostMessage(answer);`,
  "shared.js": `${probe(2)}\nself.onconnect = ({ ports }) => ports[0].postMessage(answer);`,
  "outer.js": `${worker("inner.js")}.onmessage = ({ data }) => postMessage(data);`,
  "inner.js": `${probe(3)}\npostMessage(answer);`,
};

const VITE_APP = {
  ...WORKERS,
  "imported.ts": `${probe("4 as number")}\npostMessage(answer);`,
  "inlined.js": `${probe(5)}\npostMessage(answer);`,
  "index.html": page('import Imported from "./imported.ts?worker"; import Inlined from "./inlined.js?worker&inline";', [
    ...BY_ADDRESS,
    "new Imported()",
    "new Inlined()",
  ]),
};

const WEBPACK_APP = { ...WORKERS, "index.html": page("", BY_ADDRESS) };

const settings = (root, options, more = {}) =>
  ({ root, configFile: false, logLevel: "silent", plugins: [ndidx.vite(options)], ...more }) as const;

const BUNDLERS = {
  vite: (root, options, more = {}) => build(settings(root, options, more)),
  async webpack(root, options, more = {}) {
    const stats = await promisify(webpack)({
      mode: "none",
      context: root,
      entry: { index: "./index.html" },
      output: { path: join(root, "dist") },
      plugins: [ndidx.webpack(options)],
      ...more,
    });
    if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  },
};

/** Runs `use` with Vite's development server, to which ndidx is a linked package that it does not bundle. */
async function withServer(root, options, use) {
  const server = { host: "127.0.0.1", port: 0, watch: null, fs: { strict: false } };
  const running = await createServer(settings(root, options, { server, optimizeDeps: { noDiscovery: true } }));
  try {
    return await use(await running.listen());
  } finally {
    await running.close();
  }
}

function scriptsIn(root) {
  const files = readdirSync(join(root, "dist"), { recursive: true, encoding: "utf8" });
  return files.filter((file) => /\.m?js$/.test(file)).map((file) => readFileSync(join(root, "dist", file), "utf8"));
}

describeBrowser("an inline script and each kind of worker run with no parser", () => {
  const answers = (count) => Array.from({ length: count }, (_, k) => [k, "unsupported"]);

  async function outcomeAt(url) {
    const { page, problems, close } = await visit(url);
    try {
      const outcome = page.locator("body[data-outcome]").getAttribute("data-outcome");
      return JSON.parse(await outcome.catch(() => expect.fail(`the app did not finish: ${problems.join("\n")}`)));
    } finally {
      await close();
    }
  }

  it.each([
    ["vite", VITE_APP, 6, { worker: { plugins: () => [ndidx.vite({ parser: false })] } }],
    ["webpack", WEBPACK_APP, 4, {}],
  ])("once built by %s", async (name, app, count, more) => {
    const root = project(app);
    await BUNDLERS[name](root, { parser: false }, more);
    expect(scriptsIn(root).filter((script) => /NoViableAlt/.test(script))).toHaveLength(0);
    const site = await serve({ "/": join(root, "dist") });
    expect(await outcomeAt(`${site.url}/index.html`).finally(site.close)).toEqual(answers(count));
  });

  it("from Vite's development server", async () => {
    const outcome = withServer(project(VITE_APP), { parser: false }, ({ resolvedUrls }) =>
      outcomeAt(resolvedUrls.local[0]),
    );
    expect(await outcome).toEqual(answers(6));
  });
});

const FAULT = "self.f = (t) => t.idx`[0,\n  ?]`;";
const html = (script) => `<!doctype html>\n<!-- t.idx\`[0,\n  ?]\` -->\n<script type="module">\n${script}\n</script>`;

/** The files, the one at fault, the fault's place, and how a browser asks the development server for the module. */
const FAULTS = [
  ["an inline script", { "index.html": html(FAULT) }, "index.html", "6:3", "/index.html?html-proxy&index=0.js"],
  [
    "an inline script with CRLF",
    { "index.html": html(FAULT).replaceAll("\n", "\r\n") },
    "index.html",
    "6:3",
    "/index.html?html-proxy&index=0.js",
  ],
  ["a worker", { "index.html": html(worker("w.js")), "w.js": FAULT }, "w.js", "2:3", "/w.js?worker_file&type=module"],
  [
    "a module with a query",
    { "index.html": html('import "./m.js?a=b/c"'), "m.js": FAULT },
    "m.js",
    "2:3",
    "/m.js?a=b/c",
  ],
] as const;

describe.each(FAULTS)("a syntax error in %s", (_, files, file, place, address) => {
  const request = (root, options) =>
    withServer(root, options, async (server) => {
      await server.transformIndexHtml("/index.html", files["index.html"]);
      await server.transformRequest(address);
    });

  describe.each(Object.entries({ ...BUNDLERS, "vite dev": request }))("under %s", (_, bundle) => {
    it("is reported at its place, if include names the file", async () => {
      await expect(bundle(project(files), { include: `**/${file}` })).rejects.toThrow(`${file}:${place}: `);
    });

    it("passes if exclude names the file, or include does not", async () => {
      await bundle(project(files), { exclude: new RegExp(`${file}$`) });
      await bundle(project(files), { include: file.endsWith(".js") ? "**/*.html" : "**/*.js" });
    });
  });
});

it("still holds patterns against an id's query", async () => {
  const root = project({ "index.html": html('import "./m.js?legacy"'), "m.js": FAULT });
  await BUNDLERS.vite(root, { exclude: /\?legacy/ });
  await expect(BUNDLERS.vite(root, { include: /\?legacy/ })).rejects.toThrow("m.js:2:3: ");
});

it("keeps the options of two of its plugins apart under webpack", async () => {
  const root = project({ "index.html": html('import "./m.js"'), "m.js": FAULT });
  const [own, other] = ["**/m.js", "**/other.js"].map((include) => () => ndidx.webpack({ include }));
  for (const plugins of [
    [own(), other()],
    [other(), own()],
  ]) {
    await expect(BUNDLERS.webpack(root, {}, { plugins })).rejects.toThrow("m.js:2:3: ");
  }
});

it("leaves a component's source alone where webpack's rule for scripts was copied to it", async () => {
  const root = project({ "index.html": html('import "./App.vue"'), "App.vue": FAULT });
  const copier = ({ options: { module } }) => {
    const rule = module.rules.find(({ test }) => test?.test?.("a.ts"));
    module.rules = [{ ...rule, test: /\.vue$/ }];
  };
  await BUNDLERS.webpack(root, {}, { plugins: [ndidx.webpack(), { apply: copier }] });
});

describe("worker.plugins", () => {
  const app = { "index.html": html(worker("plain.js")), "plain.js": WORKERS["plain.js"] };

  it.each([
    ["another plugin", () => [{ name: "other" }, null, false], true],
    ["ndidx for Rollup", () => [ndidx.rollup()], true],
    ["ndidx with no parser", () => [ndidx.vite({ parser: false })], false],
    ["ndidx with its parser", () => [ndidx.vite()], true],
  ])("may list %s", async (_, listed, hasParser) => {
    const root = project(app);
    const stamp = { name: "stamp", transform: (code) => code.replace('"parsed"', '"stamped"') };
    await BUNDLERS.vite(root, { parser: false }, { worker: { plugins: () => [listed(), stamp] } });
    const script = scriptsIn(root).find((text) => text.includes("stamped"));
    expect([/NoViableAlt/.test(script), script.includes(NO_PARSER)]).toEqual([hasParser, !hasParser]);
    expect(script.includes(".idx`[${1}]`")).toBe(false);
  });

  const faulty = { "index.html": html(worker("w.js")), "w.js": FAULT };

  it.each([
    ["for Vite", (options) => ndidx.vite(options)],
    ["for Rollup", (options) => ndidx.rollup(options)],
    ["in a promise", (options) => Promise.resolve(ndidx.vite(options))],
  ])("keeps the exclude of ndidx listed %s", async (_, listed) => {
    await BUNDLERS.vite(project(faulty), {}, { worker: { plugins: () => [listed({ exclude: "**/w.js" })] } });
  });

  it("gets each of the page's instances of ndidx", async () => {
    const plugins = ["**/other.js", "**/w.js"].map((include) => ndidx.vite({ include }));
    await expect(BUNDLERS.vite(project(faulty), {}, { plugins })).rejects.toThrow("w.js:2:3: ");
  });
});
