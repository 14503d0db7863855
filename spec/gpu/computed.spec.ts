/** Computed indices against NumPy's own answers. A sample of each group runs; `EFFORT=100` runs them all. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { arange, tensor } from "../../src/api/index.js";
import { itemsOf } from "../support/expect.js";
import { describeGpu, expectRejection, gpu, uploaded } from "../support/gpu.js";
import { product } from "../support/grid.js";
import { seeded } from "../support/random.js";

const fixture = JSON.parse(readFileSync(new URL("../api/fixtures/computed.json", import.meta.url), "utf8"));

const bytesOf = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));
const arrays = {};
for (const [name, [dtype, shape, hex]] of Object.entries(fixture.arrays)) {
  arrays[name] = tensor({ data: new DTYPES[dtype].Storage(bytesOf(hex).buffer), dtype, shape });
}
for (const [name, shape] of Object.entries(fixture.counting)) arrays[name] = arange(product(shape)).reshape(shape);
const bindings = gpu && uploaded(arrays);

const sample = (rows) =>
  seeded(Number(process.env.SEED ?? 1))
    .shuffled(rows)
    .slice(0, 3 * Number(process.env.EFFORT ?? 1));

async function run(source) {
  const [root] = source.match(/^\w+/);
  return (await bindings[root].idx(source, bindings)).read();
}

/** All that the device may refuse. It may not get them wrong. */
const BEYOND_THE_DEVICE = /on float64|integer of more than \d+ bits|cannot sort|structure of the index/;

async function runOrSkip(source, skip) {
  try {
    return await run(source);
  } catch (error) {
    skip(error.code === "unsupported" && BEYOND_THE_DEVICE.test(error.message), error.message);
    throw error;
  }
}

describeGpu("a computed index on the device", () => {
  describe.each(Object.entries(fixture.masks))("%s", (_, masks) => {
    it.for(sample(Object.entries(masks)))("%s", async ([mask, hex], { skip }) => {
      const bits = [...bytesOf(hex)].flatMap((byte) => [...byte.toString(2).padStart(8, "0")]);
      const kept = bits.flatMap((bit, position) => (bit === "1" ? [position] : []));
      expect((await runOrSkip(`${bits.length === 8 ? "v" : "g"}[${mask}]`, skip)).toArray()).toEqual(kept);
    });
  });

  describe.each(Object.entries({ ...fixture.reads, "past 64 bits": fixture.past64Bits }))("%s", (_, rows) => {
    it.for(sample(rows))("%s", async ([source, shape, values], { skip }) => {
      const result = await runOrSkip(source, skip);
      expect([result.shape, itemsOf(result).join(" ")]).toEqual([shape, values]);
    });
  });

  it.each(sample(Object.entries(fixture.refused)))("refuses %s", (source, codes) =>
    expectRejection(() => run(source), codes.split(" ")),
  );
});
