// A Vite app in Chromium, under a policy that forbids eval and WebAssembly.
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, expect, it } from "vitest";
import ndidx from "../../../dist/plugin.js";
import { describeBrowser, visit } from "../../support/browser.js";
import { project } from "../../support/project.js";
import { serve } from "../../../scripts/server.js";

const APP = {
  "index.html": `<!doctype html>
<meta http-equiv="Content-Security-Policy" content="script-src 'self'">
<script type="module" src="/main.ts"></script>`,
  "main.ts": `
import { arange, configure } from "ndidx";

const blocked: string[] = [];
document.addEventListener("securitypolicyviolation", ({ blockedURI }) => {
  if (blockedURI === "inline") document.body.dataset.outcome = JSON.stringify({ results, blocked });
  else blocked.push(blockedURI);
});
if (location.hash === "#configured") configure({ eval: false, wasm: false });

const results = [2, 20_000].map((rows: number) => {
  const t = arange(rows * 4).reshape([rows, 4]);
  return [
    t.idx\`[::-1, \${[3, 0]}]\`,
    t.idx\`a[(a > 2) & (a < \${rows * 3})]\`,
    t.at\`[:, [1, 1]]\`.add(10),
  ].map((result) => [...result.toTypedArray()]);
});

// Reports come in order, so the one for this script is the last. It also shows that the policy holds.
document.head.append(Object.assign(document.createElement("script"), { text: "0" }));`,
};

const EXPECTED = [2, 20_000].map((rows) => {
  const all = Array.from({ length: rows * 4 }, (_, k) => k);
  return [
    all
      .filter((k) => k % 4 === 0)
      .reverse()
      .flatMap((k) => [k + 3, k]),
    all.filter((k) => k > 2 && k < rows * 3),
    all.map((k) => (k % 4 === 1 ? k + 20 : k)),
  ];
});

describeBrowser("under script-src 'self'", () => {
  let site;
  beforeAll(async () => {
    const root = project(APP);
    await build({ root, configFile: false, logLevel: "silent", plugins: [ndidx.vite({ parser: false })] });
    site = await serve({ "/": join(root, "dist") });
  });
  afterAll(() => site?.close());

  async function outcomeAt(hash) {
    const { page, problems, close } = await visit(`${site.url}/index.html${hash}`);
    try {
      const outcome = page.locator("body[data-outcome]").getAttribute("data-outcome");
      return JSON.parse(await outcome.catch(() => expect.fail(`the app did not finish: ${problems.join("\n")}`)));
    } finally {
      await close();
    }
  }

  it("an app runs on small and large inputs, and each probe is reported once", async () => {
    const { results, blocked } = await outcomeAt("");
    expect(results).toEqual(EXPECTED);
    expect(blocked.sort()).toEqual(["eval", "wasm-eval"]);
  });

  it("with the probes switched off, nothing is reported", async () => {
    expect(await outcomeAt("#configured")).toEqual({ results: EXPECTED, blocked: [] });
  });
});
