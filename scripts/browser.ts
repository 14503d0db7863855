/** Pages in headless Chromium, with WebGPU on its own copy of SwiftShader. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Page } from "playwright-core";

const onPath = ["chromium", "chromium-browser"].flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
);
export const chromiumPath = process.env.CHROMIUM || onPath.find(existsSync);

export interface Visit {
  readonly page: Page;
  /** Uncaught errors, and the console's errors and warnings, so far. */
  readonly problems: readonly string[];
  close(): Promise<void>;
}

export async function visit(url: string): Promise<Visit> {
  const browser = await chromium.launch({
    executablePath: chromiumPath,
    args: ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"],
    // These point at the driver for Node, whose libraries would shadow the browser's.
    env: { ...process.env, VK_ICD_FILENAMES: undefined, LD_LIBRARY_PATH: undefined },
  });
  try {
    const page = await browser.newPage();
    const problems: string[] = [];
    page.on("pageerror", ({ message }) => problems.push(message));
    page.on("console", (entry) => ["error", "warning"].includes(entry.type()) && problems.push(entry.text()));
    await page.goto(url);
    return { page, problems, close: () => browser.close() };
  } catch (error) {
    await browser.close();
    throw error;
  }
}
