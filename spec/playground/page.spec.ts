import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { EXAMPLES } from "../../playground/examples.js";
import { RECIPES } from "../../playground/recipes.js";
import { openPlayground } from "../../playground/site.js";
import { tensor } from "../../src/api/index.js";
import { encodeNpy } from "../../src/io/npy.js";
import { describeBrowser } from "../support/browser.js";

describeBrowser("the playground", () => {
  let playground, page;
  beforeAll(async () => ({ page } = playground = await openPlayground()));
  afterAll(() => playground?.close());
  afterEach(() => expect(playground.problems).toEqual([]));

  const settled = () => page.waitForSelector("#outputs[aria-busy=false]");
  const text = (selector) => page.locator(selector).textContent();
  const texts = (selector) => page.locator(selector).allTextContents();
  const result = async () => (await texts("#result td")).join(" ");
  const type = (label, value) => page.getByLabel(label, { exact: true }).fill(value).then(settled);
  const choose = (name, buffer) =>
    page.getByLabel("File for a", { exact: true }).setInputFiles({ name, mimeType: "", buffer }).then(settled);
  const pixels = (id) =>
    page.$eval(`#${id} canvas`, (c) => [...c.getContext("2d").getImageData(0, 0, c.width, c.height).data]);

  async function open(e, operands = {}, settings = {}) {
    const args = Object.entries(operands).map((entry) => ["arg", entry.join("=")]);
    const query = String(new URLSearchParams([["e", e], ...args, ...Object.entries<string>(settings)]));
    await page.evaluate((hash) => {
      history.replaceState(null, "", `#${hash}`);
      dispatchEvent(new Event("hashchange"));
    }, query);
    await settled();
  }

  async function expectStages(signs) {
    await page.getByRole("tab", { name: "Plan" }).focus();
    for (const sign of signs) {
      expect(await text("#stage")).toMatch(sign);
      await page.keyboard.press("ArrowRight");
    }
  }

  it("opens on a plain slice", async () => {
    await settled();
    expect([await page.getByLabel("Expression").inputValue(), await result()]).toEqual([
      "a[1:3, ::2]",
      "8 10 12 14 16 18 20 22",
    ]);
  });

  it("opens a link that version 0.1 made", async () => {
    const fragment =
      "e=a%5B%3A%3A-2%2C+cols%5D&arg=a%3Dint32%5B4%2C8%5D&arg=cols%3D%5B6%2C+9%5D&bounds=clip&on=CPU&show=WGSL";
    await page.goto(`${page.url().split("#")[0]}#${fragment}`);
    await page.waitForSelector("#tab-WGSL[aria-selected=true]").then(settled);
    expect([await result(), await text("#stage")]).toEqual(["30 31 14 15", expect.stringContaining("@compute")]);
  });

  it("lights the picked cells, with their order and repeats", async () => {
    await open("a[1, cols]", { a: "int32[2,3]", cols: "[2, 0, 2]" });
    const lit = await page.$$eval("#source .picked", (cells) =>
      cells.map(({ textContent, dataset }) => [textContent, dataset.order, dataset.repeats]),
    );
    expect(lit).toEqual([
      ["3", "1", undefined],
      ["5", "0", "2"],
    ]);
    expect([await result(), await text("#place")]).toEqual(["5 3 5", "Ran on the CPU"]);
  });

  it("takes a mask from the values, not from their positions", async () => {
    await open("a[a > 5]", { a: "[9, 1, 7]" });
    expect(await texts("#source .picked")).toEqual(["9", "7"]);
  });

  it("traces a result cell, by pointer and by keyboard", async () => {
    await open("a[::-1, [0, 9]]", { a: "int32[2,3]" }, { bounds: "fill" });
    await page.locator("#result td").first().hover();
    expect([await text("#origin"), await texts("#source .traced")]).toEqual(["result[0, 0] is a[1, 0]", ["3"]]);
    await page.mouse.move(0, 0);
    await page.getByLabel("Run on").press("Tab");
    await page.keyboard.press("ArrowDown");
    expect([await text("#origin"), await texts("#source .traced")]).toEqual(["result[1, 0] is a[0, 0]", ["0"]]);
    await page.keyboard.press("ArrowRight");
    expect(await text("#origin")).toBe("result[1, 1] is filled: out of bounds");
  });

  it("shows each stage, with arrows between the tabs", async () => {
    await open("a[1:, [0]]");
    const plans = [/begin_mask +0 +1 += 0b10 = 2/, /tf\.strided_slice\(x, \[1, 0\]/];
    await expectStages([...plans, /= a\[/, /= a\.data\[/, /source is a/, /\(module/, /@compute/]);
  });

  it("shows the stages of a program, and its plan where TensorFlow was chosen", async () => {
    await open("b = a * 2\nb + 1", { a: "float32[4,8]" }, { show: "TensorFlow" });
    await expectStages([
      /line 2: b \+ 1/,
      /a\[i0, i1\]/,
      /a\.data\[/,
      /function run/,
      /f32x4\.add/,
      /@compute/,
      /line 1/,
    ]);
  });

  it.each(["a[0, :, ids]", "a[0, :, ids] + 1"])("says why the axis of %s moved", async (source) => {
    await open(source, { a: "int32[2,3,4]", ids: "[3, 0]" });
    expect(await text("#stage")).toMatch(/integer\s+`0`\s+counts/);
  });

  it("marks the cells that each line writes, also with the value that they had", async () => {
    await open("a[1] = 0\nv = a[::-1]\nv[k:] *= 1", { a: "int32[4]", k: "2" });
    const marks = (id) => page.$$eval(`#${id} td`, (cells) => cells.map(({ dataset }) => dataset.lines ?? ""));
    expect([await marks("source"), await marks("result")]).toEqual(Array(2).fill(["3", "1,3", "", ""]));
    expect([await texts("#source td"), await result()]).toEqual([["0", "1", "2", "3"], "0 0 2 3"]);
    await page.locator("#result td").nth(1).hover();
    expect(await text("#origin")).toBe("a[1] is written by a[1] = 0, then v[k:] *= 1");
    await page.mouse.move(0, 0);
  });

  it("draws each part of a program's value, as text, and has no row for np", async () => {
    await open("a[0]");
    await type("Expression", 'n = len(a)\nreturn {"<b>": np.sum(a, 1), "n": (n, a[0, :1])}');
    expect(await texts(".operand > label[for]")).toEqual(["a"]);
    expect(await texts("#result figcaption")).toEqual(["<b>: int64[4]", "n[0]: 4", "n[1]: int32[1]"]);
    expect([await result(), await page.locator("b").count()]).toEqual(["28 92 156 220 0", 0]);
    expect(await texts("#lines div")).toHaveLength(2);
  });

  it("runs a program that cannot be planned, and points at a later line's error", async () => {
    await open("b = np.sort(a)\na + 1 if b[1] > 0 else a", { a: "int32[2]" });
    expect([await result(), await text("#stage")]).toEqual(["1 2", expect.stringContaining("depends on this value")]);
    await type("Expression", "b = a + 1\nb[7] = 0");
    expect([await text("#mirror mark"), await text("#place")]).toEqual(["7", "Not run"]);
  });

  it("copies the call, and selects it where the clipboard is closed", async () => {
    await open("a[:, cols]");
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    const copy = page.getByRole("button", { name: "Copy as JavaScript" });
    await copy.click();
    await page.getByText("Copied").waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('a.idx("[:, cols]", { cols })');
    await page.evaluate("void Object.defineProperty(navigator, 'clipboard', { configurable: true })");
    await copy.click();
    expect(await page.evaluate(() => String(getSelection()))).toBe('a.idx("[:, cols]", { cols })');
    await type("Expression", "a[:,");
    expect(await copy.isDisabled()).toBe(true);
  });

  it("has a row for each name, and points at errors as they are typed", async () => {
    await open("a[0]");
    await type("Expression", "t[::2, ids]");
    expect(await texts(".operand > label[for]")).toEqual(["t", "ids"]);
    await type("ids", "[1, 70]");
    expect([await text("#mirror mark"), await text("#problem")]).toEqual(["ids", expect.stringContaining("index 70")]);
    await type("ids", "[1,");
    expect(await page.locator("[aria-invalid=true]").getAttribute("id")).toBe("operand-ids");
    await type("Expression", "t[1 2]");
    expect(await text("#mirror mark")).toBe("2");
    await type("Expression", "t[1, 2]");
    expect([await texts("#mirror mark"), await text("#problem"), await result()]).toEqual([[], "", "10"]);
  });

  it("keeps its state in the URL", async () => {
    await open("a[0]");
    await type("Expression", "é[(é > 1) & (é != 3)][[0, 5]]");
    await page.getByLabel("Bounds").selectOption("clip");
    await type("é", "int8[5]");
    await page.waitForURL(/int8/);
    await page.reload().then(settled);
    expect([await text("#source figcaption"), await result()]).toEqual(["é: int8[5]", "2 4"]);
  });

  it("runs on WebGPU and says so, and never falls back to the CPU", async () => {
    const worker = page.workers().at(-1);
    await worker.evaluate("void Object.defineProperty(navigator, 'gpu', { configurable: true })");
    await open("a[a % 3 == 0]", { a: "int32[2,4]" }, { on: "WebGPU" });
    expect([await result(), await text("#place")]).toEqual(["", "Not run"]);
    expect(await text("#problem")).toContain("no WebGPU");
    await worker.evaluate("delete navigator.gpu");
    await type("a", "int32[7]");
    expect([await result(), await text("#place")]).toEqual(["0 3 6", expect.stringMatching(/^Ran on WebGPU/)]);
    await type("Expression", "a[1::3] = 9; a[:2] + 1");
    expect([await result(), await text("#place")]).toEqual([
      "0 9 2 3 9 5 6 1 10",
      expect.stringMatching(/^Ran on WebGPU/),
    ]);
  });

  it("reads a .npy, and shows names and strings as text", async () => {
    await open("a[::-1]");
    await choose("<b>.npy", Buffer.from(encodeNpy(tensor(["<i>x</i>", "y"], { dtype: "object" }))));
    expect(await result()).toMatch(/y.*<i>x<\/i>/);
    await choose("<b>x.png", Buffer.from("no image"));
    expect(await text("#problem")).toContain("<b>x.png is neither");
    await open("a[<b>", { "<i>": "<b>" });
    expect([await text("#mirror"), await page.locator("b, i").count()]).toEqual(["a[<b> ", 0]);
  });

  it("shows a dropped image and its result as images", async () => {
    await open("a[:, 1:, ::-1]");
    await page.evaluate(async () => {
      const context = new OffscreenCanvas(2, 1).getContext("2d");
      context.putImageData(new ImageData(Uint8ClampedArray.of(0, 0, 0, 255, 10, 20, 30, 255), 2), 0, 0);
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([await context.canvas.convertToBlob()], "two.png"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    });
    await settled();
    expect(await pixels("source")).toEqual([0, 0, 0, 56, 10, 20, 30, 255]);
    expect(await pixels("result")).toEqual([30, 20, 10, 255]);
  });

  it("plans what is too large to fill, and draws a corner of what is large", async () => {
    await open("a[::2]", { a: "float32[1000000,1000000]" });
    expect([await text("#result figcaption"), await text("#place")]).toEqual(["float32[500000, 1000000]", "Not run"]);
    await type("a", "int32[500,500]");
    expect(await text("#result .note")).toContain("576 of 125,000");
    await type("Expression", "np.ones((50000, 50000)) + 1");
    expect([await text("#result .note"), await text("#place")]).toEqual([
      expect.stringContaining("too large"),
      "Not run",
    ]);
  });

  it("replaces a worker that is stuck", async () => {
    await open("a[0]");
    await page.workers().at(-1).evaluate("void addEventListener('message', () => setTimeout(() => { for (;;); }))");
    await type("Expression", "a[1]");
    const replaced = page.waitForEvent("worker");
    await page.getByLabel("Expression").fill("a[2]");
    await type("Expression", "a[0, 1]");
    await replaced;
    expect(await result()).toBe("1");
  });

  it("fits each example on a screen of 360 pixels", async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    for (const { title } of [...EXAMPLES, ...RECIPES]) {
      await page.getByRole("button", { name: title, exact: true }).press("Enter").then(settled);
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      expect([title, await text("#problem"), width]).toEqual([title, "", 360]);
    }
  });
});
