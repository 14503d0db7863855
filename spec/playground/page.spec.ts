import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { EXAMPLES } from "../../playground/state.js";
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
    await page.getByRole("tab", { name: "Plan" }).focus();
    for (const sign of [/begin_mask +0 +1 += 0b10 = 2/, /tf\.strided_slice\(x, \[1, 0\]/, /source is a/, /@compute/]) {
      expect(await text("#stage")).toMatch(sign);
      await page.keyboard.press("ArrowRight");
    }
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
    expect([await text("#source-type"), await result()]).toEqual(["é: int8[5]", "2 4"]);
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
    expect([await text("#result-type"), await text("#place")]).toEqual(["float32[500000, 1000000]", "Not run"]);
    await type("a", "int32[500,500]");
    expect(await text("#result-note")).toContain("576 of 125,000");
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
    for (const { title } of EXAMPLES) {
      await page.getByRole("button", { name: title }).press("Enter").then(settled);
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      expect([title, await text("#problem"), width]).toEqual([title, "", 360]);
    }
  });
});
