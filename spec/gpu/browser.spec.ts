/** The built package in a page, with no bundler. */
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { describeBrowser, visit } from "../support/browser.js";
import { range } from "../support/grid.js";
import { serve } from "../../scripts/server.js";

const LONG = range(90_000).map((i) => i % 1000);
const LONG_READS = [
  ["mask", LONG.filter((x) => x > 10 && x < 700).join()],
  ["columns", LONG.map((_, i) => LONG[i + 2 - 2 * (i % 3)]).join()],
];

describeBrowser("a page in Chromium", () => {
  let site, tab;
  const check = (name, argument?) => tab.page.evaluate(`checks.${name}(${JSON.stringify(argument)})`);

  beforeAll(async () => {
    site = await serve({ "/dist/": join(import.meta.dirname, "../../dist"), "/": join(import.meta.dirname, "pages") });
    tab = await visit(`${site.url}/checks.html`);
    expect(tab.problems).toEqual([]);
    await tab.page.waitForFunction("window.checks");
  });
  afterEach(() => expect(tab.problems).toEqual([]));
  afterAll(() => Promise.all([tab?.close(), site?.close()]));

  it.each([
    ["reads on the CPU", "read", "[[3,7,11],[0,4,8]]"],
    ["writes through to an ImageData", "canvas", '["uint8",[2,3,4],[30,20,10,255]]'],
    ["reads a chain on the device", "chain", "[[11,8],[3,0]]"],
    ["finds NaN unequal to itself on the device", "nan", "[1,3]"],
    ["lets the last of repeated bytes win on the device", "lastSet", "[0,9,8]"],
    ["adds up repeats in a variable on the device", "variable", "[1,0,2.5]"],
    ["uploads from a resizable buffer", "resizable", "[0,1]"],
    ["runs a program on the device", "program", "[-2,-3,-3.5]"],
    ["records a program into an encoder", "recorded", "[0,3,4]"],
    ["reports a bad index on the device", "badIndex", '"out-of-bounds"'],
  ])("%s", async (_, name, expected) => expect(JSON.stringify(await check(name))).toBe(expected));

  it("reads long arrays through WebAssembly", async () => {
    for (const [name, expected] of LONG_READS) expect((await check("longRead", name)) === expected, name).toBe(true);
    expect(await check("routines")).toBeGreaterThan(0);
  });

  it.each(LONG_READS)("reads a long array on the device: %s", async (name, expected) => {
    expect((await check("longDeviceRead", name)) === expected).toBe(true);
  });
});
