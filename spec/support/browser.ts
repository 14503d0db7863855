/** Specs that need Chromium. */
import { chromiumPath } from "../../scripts/browser.js";
import { describeWith } from "./needs.js";

export { visit } from "../../scripts/browser.js";

export const describeBrowser = describeWith(chromiumPath, "Chromium (on PATH, or named by CHROMIUM)");
