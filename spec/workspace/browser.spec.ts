// The built package in Chromium, as bundlers leave it. A worker's script is the text of functions that they rewrite.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import webpack from "webpack";
import { serve } from "../../scripts/server.js";
import { describeBrowser, visit } from "../support/browser.js";
import { project } from "../support/project.js";
import { ONE_THREAD, TWO_THREADS } from "./pages/facts.js";

const root = join(import.meta.dirname, "../..");

function pageWith(policy = "") {
  const meta = policy && `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
  return `<!doctype html>${meta}<link rel="icon" href="data:,"><body><script type="module" src="./main.js"></script>`;
}

/** An app that has a copy of the package, since Vite does not pre-bundle one that is linked. */
function newApp() {
  const folder = project({ "package.json": '{ "type": "module" }', "index.html": pageWith() });
  const installed = join(folder, "node_modules/ndidx");
  rmSync(installed);
  for (const name of ["dist", "package.json"]) cpSync(join(root, name), join(installed, name), { recursive: true });
  cpSync(join(import.meta.dirname, "pages"), folder, { recursive: true });
  return folder;
}

async function served(folder, isolated = true) {
  const site = await serve({ "/": folder }, { isolated });
  onTestFinished(() => site.close());
  return site.url;
}

/** Vite's options for an app, with a logger that adds to `warnings`. */
function viteOptions(folder, warnings) {
  const add = (message) => void warnings.push(message);
  const customLogger = { ...vite.createLogger("silent"), warn: add, warnOnce: add, error: add };
  return { root: folder, configFile: false, logLevel: "warn", customLogger } as const;
}

describeBrowser("in Chromium", () => {
  let [app, browser] = [];
  beforeAll(async () => {
    app = newApp();
    browser = await visit("about:blank");
  });
  afterAll(() => browser?.close());

  async function outcomeAt(url) {
    const { page, problems } = browser;
    await page.goto("about:blank");
    const known = problems.length;
    await page.goto(url);
    const outcome = page.locator("body[data-outcome]").getAttribute("data-outcome");
    const text = await outcome.catch(() => expect.fail(`the app did not finish: ${problems.slice(known).join("\n")}`));
    return { ...JSON.parse(text), problems: problems.slice(known) };
  }

  async function expectTwoThreads(url) {
    expect(await outcomeAt(`${url}/index.html`)).toEqual({ facts: TWO_THREADS, makesImages: false, problems: [] });
    expect(await outcomeAt(`${url}/index.html#worker`)).toEqual({ facts: TWO_THREADS, problems: [] });
  }

  describe("bundled by esbuild, minified and with names kept", () => {
    let out;
    beforeAll(async () => {
      out = join(app, "esbuild");
      const { warnings } = await esbuild.build({
        entryPoints: ["main.js", "worker.js"].map((name) => join(app, name)),
        outdir: out,
        bundle: true,
        minify: true,
        keepNames: true,
        format: "esm",
      });
      expect(warnings).toEqual([]);
      writeFileSync(join(out, "index.html"), pageWith());
    });

    async function outcomeUnder(policy) {
      writeFileSync(join(out, "policy.html"), pageWith(policy));
      return outcomeAt(`${await served(out)}/policy.html`);
    }

    it("an isolated page has two threads, and so has a web worker of it", async () => {
      await expectTwoThreads(await served(out));
    });

    it("an ordinary page has one thread, and ImageData takes its storage", async () => {
      const url = `${await served(out, false)}/index.html`;
      expect(await outcomeAt(url)).toEqual({ facts: ONE_THREAD, makesImages: true, problems: [] });
      expect(await outcomeAt(`${url}#worker`)).toEqual({ facts: ONE_THREAD, problems: [] });
    });

    it("a policy that allows WebAssembly and blob workers is enough for two threads", async () => {
      const { facts } = await outcomeUnder("script-src 'self' 'wasm-unsafe-eval'; worker-src blob:");
      expect(facts).toEqual(TWO_THREADS);
    });

    it.each([
      ["blob workers", "script-src 'self' 'wasm-unsafe-eval'"],
      ["WebAssembly", "script-src 'self'; worker-src blob:"],
      ["scripts from strings", "require-trusted-types-for 'script'"],
    ])("a policy that forbids %s costs only speed", async (_name, policy) => {
      expect(await outcomeUnder(policy)).toMatchObject({ facts: ONE_THREAD, makesImages: true });
    });
  });

  it("a build of Vite's has two threads, with no warning but that of its size", async () => {
    const warnings = [];
    await vite.build(viteOptions(app, warnings));
    // With the parser and the compiler, a bundle is about as large as Vite's limit of 500 kB.
    expect(warnings.filter((warning) => !warning.includes("Some chunks are larger"))).toEqual([]);
    await expectTwoThreads(await served(join(app, "dist")));
  });

  it("Vite's development server has two threads, with no warning", async () => {
    const warnings = [];
    const headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
    const server = await vite.createServer({ ...viteOptions(app, warnings), server: { port: 0, headers } });
    onTestFinished(() => server.close());
    await server.listen();
    await expectTwoThreads(server.resolvedUrls.local[0].slice(0, -1));
    expect(Object.keys(server.environments.client.depsOptimizer.metadata.optimized)).toContain("ndidx/workspace");
    expect(warnings).toEqual([]);
  });

  it("a production build of webpack's has two threads, with no warning", async () => {
    const out = join(app, "webpack");
    const stats = await promisify(webpack)({
      mode: "production",
      context: app,
      entry: "./main.js",
      output: { path: out, publicPath: "/" },
      performance: false,
      // Minifying would take half a minute.
      optimization: { minimize: false },
    });
    expect([...stats.compilation.errors, ...stats.compilation.warnings]).toEqual([]);
    writeFileSync(join(out, "index.html"), readFileSync(join(app, "index.html")));
    await expectTwoThreads(await served(out));
  });
});
