/** `ndidx/tfjs` on tfjs's WebGL backend, which keeps integers in floats. */
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { serve } from "../../scripts/server.js";
import { describeBrowser, visit } from "../support/browser.js";
import { cases, forAll } from "../support/cases.js";
import { range } from "../support/grid.js";

const ROOT = join(import.meta.dirname, "../..");

/** What the driver and tfjs say about any large job. */
const NOTICES = /GPU stall|High memory usage|software WebGL/;

describeBrowser("ndidx/tfjs on WebGL", () => {
  let site, tab;
  const check = (name, argument?) => tab.page.evaluate(([n, a]) => window.checks[n](a), [name, argument]);

  /** `positionOf` says where in the subject each element of the result is. It runs in the page, so it names nothing. */
  async function expectExact(options, positionOf) {
    const report = await tab.page.evaluate(`checks.compare(${JSON.stringify(options)}, ${positionOf})`);
    expect(report).toMatchObject({ wrong: 0, leaked: 0 });
    expect(report.written).toBeGreaterThan(0);
    return report;
  }

  beforeAll(async () => {
    site = await serve({
      "/dist/": join(ROOT, "dist"),
      "/tensorflow/": join(ROOT, "node_modules/@tensorflow"),
      "/": join(import.meta.dirname, "pages"),
    });
    tab = await visit(`${site.url}/tfjs-webgl.html`);
    await tab.page.waitForFunction("window.checks");
  });
  afterEach(async () => {
    expect(tab.problems.filter((problem) => !NOTICES.test(problem))).toEqual([]);
    expect(await check("backend"), "the backend, and its flag for packing").toEqual(["webgl", true]);
  });
  afterAll(() => Promise.all([tab?.close(), site?.close()]));

  describe("a packed [512, 50257]", () => {
    beforeAll(() => check("load", { shape: [512, 50257], packed: true }));

    it("gives one element of each row, and the gradient", async () => {
      const source = "[np.arange(512), np.arange(512) * 7919 % 50257]";
      const { shaders } = await expectExact({ source, shape: [512] }, (k) => k * 50257 + ((k * 7919) % 50257));
      expect(shaders).toContain("GatherNDProgram");
    });

    it("gives late rows, and copies no others", async () => {
      const options = { source: "[400:402]", shape: [2, 50257], gradient: false };
      const { written } = await expectExact(options, (k) => 400 * 50257 + k);
      expect(written).toBe(2 * 50257);
    });
  });

  describe("a packed axis of 2^24 + 43", () => {
    beforeAll(() => check("load", { shape: [2 ** 24 + 43], packed: true }));

    it("is reversed", () =>
      expectExact({ source: "[::-1]", shape: [2 ** 24 + 43], gradient: false }, (k) => 2 ** 24 + 42 - k));

    it("takes a mask that was made on the GPU", async () =>
      expect(await check("maskBelow", 11)).toEqual([...range(11), ...range(11)]));

    it("is sliced, and takes a packed gradient as long", () =>
      expectExact({ source: "[3:]", shape: [2 ** 24 + 40] }, (k) => 3 + k));
  });

  it.each([
    ["no repeats", "np.arange(60000) * 7 % 60000", (k) => (k * 7) % 60000],
    ["one index", "np.arange(60000) * 0 + 9", () => 9],
    ["uneven repeats", "59999 // (1 + np.arange(60000))", (k) => Math.floor(59999 / (1 + k))],
  ])("adds up a gradient with %s in a few passes", async (_, index, positionOf) => {
    await check("load", { shape: [60000], packed: false });
    const { shaders, written } = await expectExact({ source: `[${index}]`, shape: [60000] }, positionOf);
    expect(shaders).toContain("GatherProgram");
    // In these, each element that is written passes over all the picks.
    expect(shaders.filter((name) => /Scatter|Segment/.test(name))).toEqual([]);
    expect(written).toBeLessThan(20 * 60000);
  });

  it("has a second derivative", async () =>
    expect(await check("secondDerivative")).toEqual([
      [0, 40, 30],
      [3, 3, 2],
    ]));

  it("does not round int32 elements that are still on the host", async () => {
    const values = [1, 2 ** 24 + 1, 2 ** 31 - 1, -(2 ** 24) - 3, 5];
    expect(await check("integers", values)).toEqual([values.toReversed(), values]);
  });

  it("keeps indices below 2^11 where textures hold float16", async () => {
    const flags = { WEBGL_RENDER_FLOAT32_ENABLED: false };
    await check("load", { shape: [3, 5003, 2], packed: true, period: 2039, flags });
    await expectExact({ source: "[:, ::-1]", shape: [3, 5003, 2], flags }, (k) => {
      const [outer, middle, inner] = [Math.floor(k / 10006), Math.floor(k / 2) % 5003, k % 2];
      return outer * 10006 + (5002 - middle) * 2 + inner;
    });
  });

  it("slices a tensor that only a packed texture holds, and refuses to gather from it", async () => {
    const flags = { WEBGL_MAX_TEXTURE_SIZE: 32 };
    await check("load", { shape: [35, 41], packed: false, flags });
    await expectExact({ source: "[:, 1:]", shape: [35, 40], flags }, (k) => k + 1 + Math.floor(k / 40));
    await expectExact({ source: "[30:][[4, 4], [0, 40]]", shape: [2], flags }, (k) => 34 * 41 + 40 * k);
    await expect(expectExact({ source: "[[1, 0]]", shape: [2, 41], flags }, () => 0)).rejects.toThrow(
      /IndexingError: this index needs 1435 elements in one texture, and WebGL holds 1024/,
    );
  });

  it("agrees with the reference on random indices", async () => {
    const drawn = [];
    forAll(cases({ dtypes: ["float32"] }), 15, (one) => {
      fc.pre(!("errors" in one.expected));
      drawn.push(one);
    });
    for (const [n, { operand, source, bindings, expected }] of drawn.entries()) {
      await check("load", { shape: operand.shape, packed: n % 2 === 0 });
      const report = await tab.page.evaluate(
        ([options, positions]) => window.checks.compare(options, (k) => positions[k]),
        [{ source, bindings, shape: expected.shape }, expected.positions],
      );
      expect(report, source).toMatchObject({ wrong: 0, leaked: 0 });
    }
  });
});
