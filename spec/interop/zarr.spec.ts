import { setImmediate } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as zarr from "zarrita";
import { arange, IndexingError, tensor } from "../../src/api/index.js";
import { idx } from "../../src/interop/zarr.js";
import { cases } from "../support/cases.js";
import { expectRead } from "../support/expect.js";
import { product, range, ravel, unravel } from "../support/grid.js";
import { ALL_DTYPES } from "../support/operands.js";
import { FILLED } from "../support/reference.js";
import { BYTES } from "./zarr-support.js";

const json = (value) => new TextEncoder().encode(JSON.stringify(value));

/** A store that lists the chunks that it is asked for. */
class Store extends Map {
  reads: string[] = [];
  get(key, _options?) {
    if (key.startsWith("/c")) this.reads.push(key);
    return super.get(key);
  }
}

async function stored(t, chunkShape, codecs = [BYTES]) {
  const store = new Store();
  const array = await zarr.create(store, { shape: [...t.shape], chunkShape, dtype: t.dtype, codecs });
  const grid = t.shape.map((size, axis) => Math.ceil(size / chunkShape[axis]));
  const order = codecs.find(({ name }) => name === "transpose")?.configuration.order;
  for (const k of range(product(grid))) {
    const block = unravel(k, grid);
    const picks = block.map((n, axis) => `np.arange(${n * chunkShape[axis]}, ${(n + 1) * chunkShape[axis]})`);
    const chunk = t.idx(`a.oindex[${picks.join() || "..."}]`, {}, { bounds: "clip" });
    const data = (order ? chunk.transpose(order) : chunk).copy().data;
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    store.set(["/c", ...block].join("/"), codecs.at(-1).name === "gzip" ? gzipSync(bytes) : bytes);
  }
  return array;
}

const grid = arange(120).reshape([12, 10]);

describe("random expressions", () => {
  const dtypes = ALL_DTYPES.filter((dtype) => !/object|complex|float16/.test(dtype));
  it.each([
    [false, 200],
    [true, 8],
  ])("select what NumPy's rules do, from just the chunks that hold it (large: %s)", async (large, numRuns) => {
    const drawn = cases({ dtypes, large, bounds: ["raise", "raise", "clip", "wrap", "fill"] });
    const property = fc.asyncProperty(drawn, fc.nat(2), async (example, n) => {
      const { operand, source, bindings, bounds, expected } = example;
      const chunks = operand.shape.map((size, axis) => Math.ceil(size / 8) + ((n + axis) % 3));
      fc.pre(!chunks.includes(0));
      const array = await stored(tensor(operand), chunks);
      const [outcome] = await Promise.allSettled([idx(array, source, bindings, { bounds })]);
      expectRead(example, () => {
        if (outcome.status === "rejected") throw outcome.reason;
        return outcome.value;
      });
      if ("errors" in expected || /\ba\b/.test(source.slice(1))) return;
      const keyOf = (at) => ["/c", ...unravel(at, operand.shape).map((c, k) => Math.floor(c / chunks[k]))].join("/");
      const needed = new Set(expected.positions.filter((at) => at !== FILLED).map(keyOf));
      expect(array.store.reads.toSorted()).toEqual([...needed].sort());
    });
    await fc.assert(property, { numRuns, seed: Number(process.env.SEED ?? 1), includeErrorInReport: true });
  });
});

describe("the array's own name in its index", () => {
  it.each([
    ["a[a > 50]", 9],
    ["a[(a > 5) & (a % 7 == 0)]", 9],
    ["a[a[:, 0] > 100]", 5],
    ["a[len(a) - 1, a.shape[1] - 1]", 1],
    ["a[:a[0, 2], 0]", 1],
    ["a[a[0, :3], a[0, a[0, 1:4]]]", 1],
    ["a[a[a < 3]]", 9],
    ["a[np.where(a[::-1, 1] > 90, 0, 11), 9]", 5],
    ["a[:, a[0] < 0]", 3],
    ["a[np.nonzero(a[0, :2] > a[0, 0])[0], 0]", 1],
  ])("%s reads %i chunks, each once", async (source, count) => {
    const array = await stored(grid, [4, 4]);
    expect((await idx(array, source)).toArray()).toEqual(grid.idx(source).toArray());
    expect(array.store.reads).toHaveLength(count);
    expect(new Set(array.store.reads).size).toBe(count);
  });

  it.each([
    "a[a > 200][[3, 0]]",
    "a[a[0, :0]][[5]]",
    "a[a[1, :4], ::-1][:, a[0] > 4]",
    "a[[a[0, 1], a[2, 0]], a[0, 3]]",
    "a.oindex[a[:, 0] > a[::-1, 1], a[0, :3] * 4]",
    "a[:, a[0, 2]:][a[:, a[0, 2]:] % 3 == 0]",
    "a[a[:, :1] > a[0] * 9]",
    "a[a[0, 0] == 0, a[:2, :2]]",
    "a[a[a[:, 0] < 20][:, 1]]",
  ])("gives what a tensor gives for %s, with indices outside their axes", async (source) => {
    const options = { bounds: "fill", fill: -1 } as const;
    const [result, expected] = [
      await idx(await stored(grid, [5, 3]), source, {}, options),
      grid.idx(source, {}, options),
    ];
    expect([result.shape, result.toArray()]).toEqual([expected.shape, expected.toArray()]);
  });

  it("is checked like any other index", async () => {
    await expect(idx(await stored(grid, [4, 4]), "a[a[1]]")).rejects.toThrow(/index 12 is out of bounds/);
  });

  it("makes a mask of more than one box", async () => {
    const t = tensor(new Uint8Array(2100 * 2051), { shape: [2100, 2051] });
    t.at("a[[0, 1999, 2000, 2099], [5, 2050, 0, 2050]]").assign([1, 2, 3, 4]);
    expect((await idx(await stored(t, [1000, 700]), "a[a > 0]")).toArray()).toEqual([1, 2, 3, 4]);
  });
});

describe("formats", () => {
  const source = "a[::-3, [7, 0, 7]]";
  const expected = grid.idx(source).toArray();

  it.each([
    ["compressed", [BYTES, { name: "gzip", configuration: { level: 1 } }]],
    ["transposed", [{ name: "transpose", configuration: { order: [1, 0] } }, BYTES]],
  ])("reads %s chunks", async (_, codecs) => {
    expect((await idx(await stored(grid, [5, 4], codecs), source)).toArray()).toEqual(expected);
  });

  it("reads of a shard its index and the chunks needed", async () => {
    const chunks = range(6).map((k) => (([i, j]) => grid.idx`[${4 * i}:, ${5 * j}:][:4, :5]`)(unravel(k, [3, 2])));
    const index = BigUint64Array.from(range(6).flatMap((k) => [BigInt(80 * k), 80n]));
    const shard = Buffer.concat([...chunks.map((c) => c.copy().data), index].map((c) => new Uint8Array(c.buffer)));
    const ranges: unknown[] = [];
    const getRange = async (_, query) => {
      ranges.push(query);
      const { offset = shard.length - query.suffixLength, length = query.suffixLength } = query;
      return Uint8Array.from(shard.subarray(offset, offset + length));
    };
    const configuration = { chunk_shape: [4, 5], codecs: [BYTES], index_codecs: [BYTES] };
    const array = await zarr.create(Object.assign(new Map(), { getRange }), {
      shape: [12, 10],
      chunkShape: [12, 10],
      dtype: "int32",
      codecs: [{ name: "sharding_indexed", configuration }],
    });
    expect((await idx(array, "a[[9, 1], 7]")).toArray()).toEqual([97, 17]);
    expect(ranges).toEqual([{ suffixLength: 96 }, ...[1, 5].map((k) => ({ offset: 80 * k, length: 80 }))]);
  });

  it.each([
    [">i2", "F", 9, [0, 1, 0, 3, 0, 2, 0, 4], [1, 2, 3, 4, 9, 9]],
    ["|S1", "C", "", [97, 98, 99, 100], ["a", "b", "c", "d", "", ""]],
    ["<i8", "C", null, [...new Uint8Array(BigInt64Array.of(1n, 2n, 3n, 4n).buffer)], [1n, 2n, 3n, 4n, 0n, 0n]],
  ])("reads version 2 of %s in order %s, with a missing chunk", async (dtype, order, fill_value, bytes, items) => {
    const metadata = { zarr_format: 2, shape: [3, 2], chunks: [2, 2], compressor: null, filters: null };
    const store = new Map([
      ["/.zarray", json({ ...metadata, dtype, order, fill_value })],
      ["/0.0", Uint8Array.from(bytes)],
    ]);
    const result = await idx(await zarr.open(store, { kind: "array" }), "[...]");
    expect(result.reshape([-1]).toArray()).toEqual(items);
  });
});

describe("fetching", () => {
  it("takes 3 rows of a 1,000,000 × 1,000,000 array from their own chunks", async () => {
    const store = new Store();
    const options = { shape: [1e6, 1e6], chunkShape: [10, 1e4], dtype: "uint8", fillValue: 7 } as const;
    const array = await zarr.create(store, options);
    store.set("/c/50000/99", new Uint8Array(1e5).fill(1));
    const rows = await idx(array, "a[[3, 500001, -1]]");
    expect(rows.shape).toEqual([3, 1e6]);
    expect(rows.idx`[:, [0, -10001, -10000]]`.toArray()).toEqual([7, 1, 7].map((last) => [7, 7, last]));
    const keys = [0, 50000, 99999].flatMap((row) => range(100).map((column) => `/c/${row}/${column}`));
    expect(store.reads).toEqual(keys);
    expect(rows.data).toHaveLength(ravel([3, 0], [4, 1e6]));
  });

  async function slow(get) {
    const array = await stored(grid, [2, 2]);
    const own = array.store.get.bind(array.store);
    array.store.get = async (key, options) => (key.startsWith("/c") && (await get(key, options)), own(key));
    return array;
  }

  it("keeps to its concurrency, and reports each chunk", async () => {
    let [open, most] = [0, 0];
    const array = await slow(async () => {
      most = Math.max(most, ++open);
      await setImmediate();
      open--;
    });
    const seen: unknown[] = [];
    await idx(array, "[...]", {}, { concurrency: 3, onProgress: (progress) => seen.push(progress) });
    expect(most).toBe(3);
    expect(seen).toEqual(range(30).map((k) => ({ done: k + 1, total: 30 })));
  });

  it("stops at an abort, even if the store never answers", async () => {
    const signals: AbortSignal[] = [];
    const array = await slow((_, { signal }) => new Promise(() => signals.push(signal)));
    const controller = new AbortController();
    const pending = idx(array, "[...]", {}, { signal: controller.signal });
    await setImmediate();
    controller.abort("enough");
    await expect(pending).rejects.toBe("enough");
    await expect(idx(array, "[...]", {}, { signal: controller.signal })).rejects.toBe("enough");
    expect(signals.map(({ aborted }) => aborted)).toEqual(range(8).map(() => true));
  });

  it("stops at an abort while it waits for the metadata", async () => {
    const signals: AbortSignal[] = [];
    const controller = new AbortController();
    const store = { get: (_, { signal }) => new Promise(() => signals.push(signal)) };
    const pending = idx(store, "[...]", {}, { signal: controller.signal });
    await setImmediate();
    controller.abort("enough");
    await expect(pending).rejects.toBe("enough");
    expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
  });

  it("stops at a failed fetch, and gives its cause", async () => {
    const cause = new Error("no route");
    const array = await slow((key) => key === "/c/0/2" && Promise.reject(cause));
    const error = await idx(array, "[...]", {}, { concurrency: 1 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(IndexingError);
    expect(error).toMatchObject({ code: "file", cause, message: "cannot read chunk [0, 2]: no route" });
    expect(array.store.reads).toHaveLength(2);
  });

  it("refuses a chunk that is cut short", async () => {
    const array = await stored(grid, [4, 4]);
    array.store.set("/c/0/0", new Uint8Array(8));
    await expect(idx(array, "[0]")).rejects.toMatchObject({ code: "file" });
  });

  it.each([{ concurrency: 0 }, { signal: 1 }, { onProgress: 1 }, { out: 1 }])("refuses the options %j", async (bad) => {
    await expect(idx(await stored(grid, [12, 10]), "[0]", {}, bad)).rejects.toMatchObject({ code: "value" });
  });
});
