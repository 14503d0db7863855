/** The built page in Chromium, for the specs and the screenshot. It runs on Node. */
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { visit, type Visit } from "../scripts/browser.js";
import { serve } from "../scripts/server.js";

/** Builds into a temporary folder, and serves that from a sub-path, as a static host may. */
export async function openPlayground(): Promise<Visit> {
  const outDir = await mkdtemp(join(tmpdir(), "ndidx-playground-"));
  await build({ configFile: join(import.meta.dirname, "vite.config.ts"), logLevel: "error", build: { outDir } });
  const site = await serve({ "/some/path/": outDir });
  const opened = await visit(`${site.url}/some/path/index.html`);
  const close = async (): Promise<void> => {
    await opened.close();
    await site.close();
    await rm(outDir, { recursive: true });
  };
  return { ...opened, close };
}
