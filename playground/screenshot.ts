/** `npm run playground:screenshot` makes the picture in the README. */
import { join } from "node:path";
import { openPlayground } from "./site.js";

const playground = await openPlayground();
try {
  const { page } = playground;
  await page.setViewportSize({ width: 1200, height: 760 });
  await page.locator("#result td").nth(3).hover();
  await page.screenshot({ path: join(import.meta.dirname, "../docs/playground.png") });
} finally {
  await playground.close();
}
