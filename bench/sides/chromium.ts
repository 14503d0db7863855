/** A side in headless Chromium. */
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { chromiumPath, visit } from "../../scripts/browser.js";
import { serve } from "../../scripts/server.js";
import type { Side } from "./protocol.js";

const PAGE = `<!doctype html><title>ndidx</title>
<script type="importmap">{ "imports": { "fflate": "/fflate/esm/browser.js" } }</script>`;

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** `folder` has the operands, and gets the page. With `threads`, the page is isolated and uses a workspace. */
export async function startChromium(folder: string, threads?: number): Promise<Side> {
  if (!chromiumPath) throw new Error("there is no Chromium on PATH, and CHROMIUM names none");
  await build({ entryPoints: [pathOf("page.ts")], outdir: join(folder, "bench"), bundle: true, format: "esm" });
  await writeFile(join(folder, "index.html"), PAGE);
  const site = await serve(
    {
      "/dist/": pathOf("../../dist"),
      "/fflate/": pathOf("../../node_modules/fflate"),
      "/": folder,
    },
    { isolated: threads !== undefined },
  );
  const tab = await visit(`${site.url}/index.html?threads=${threads ?? ""}`).catch(async (error: unknown) => {
    await site.close();
    throw error;
  });
  return {
    name: threads === undefined ? "Chromium" : `Chromium on ${threads}`,
    async ask(name, ...args): Promise<never> {
      if (name === "version") return tab.page.context().browser()?.version() as never;
      return tab.page.evaluate(
        `import("/bench/page.js").then(({ runner }) => runner.${name}(...${JSON.stringify(args)}))`,
      );
    },
    async close(): Promise<void> {
      await tab.close();
      await site.close();
    },
  };
}
