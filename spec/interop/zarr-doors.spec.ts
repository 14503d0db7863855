// What `idx` takes for an array, and what programs add to zarrita: stores, codecs and wrappers.
import { afterEach, describe, expect, it, vi } from "vitest";
import * as zarr from "zarrita";
import { idx } from "../../src/interop/zarr.js";
import {
  BYTES,
  contentOf,
  encode,
  expectedOf,
  RangeStore,
  storeOf,
  version2,
  version3,
  writtenStores,
} from "./zarr-support.js";

const all = async (array) => (await idx(array, "a[...]")).toArray();
const open = (store) => zarr.open(store, { kind: "array" });
const written = (name) => writtenStores().find((candidate) => candidate.name === name);

describe("metadata", () => {
  const deep = JSON.parse(`${"[".repeat(100)}${"]".repeat(100)}`);
  it.each([
    ["bytes that are true but not 1", version2({ dtype: "|b1" }, [2, 0]), [true, false]],
    ["bytes that are not UTF-8", version2({ dtype: "|S2" }, [0xe9, 0, 0xc3, 0xa9]), ["é", "Ã©"]],
    ["a fill of bytes left as text", version2({ dtype: "|S3", fill_value: "n/a" }), ["n/a", "n/a"]],
    ["a fill longer than its strings", version2({ dtype: "<U2", fill_value: "😀bc" }), ["😀b", "😀b"]],
    ["a bad fill that no chunk needs", version2({ fill_value: "NaN" }, [1, 2]), [1, 2]],
    ["chunks of size 0", version2({ shape: [0] }), []],
    ["bare names", version3({ codecs: ["bytes"], chunk_key_encoding: "default" }, [1, 2]), [1, 2]],
    ["an extension that need not be understood", version3({ note: { must_understand: false } }, [1, 2]), [1, 2]],
    ["deep attributes", version3({ attributes: { deep } }, [1, 2]), [1, 2]],
    [
      "objects in JSON",
      version2({ dtype: "|O", shape: [2, 1], filters: [{ id: "json2" }] }, encode('[["a"],[NaN],"|O",[2,1]]')),
      [["a"], [NaN]],
    ],
    [
      "values that were cast",
      version3(
        {
          data_type: "float32",
          fill_value: 1,
          codecs: [
            { name: "scale_offset", configuration: { scale: 2, offset: 1 } },
            { name: "cast_value", configuration: { data_type: "uint8", scalar_map: { decode: [[255, "NaN"]] } } },
            BYTES,
          ],
        },
        [3, 255],
      ),
      [2.5, NaN],
    ],
  ])("with %s is read", async (_, store, expected) => {
    expect(await all(store)).toEqual(expected);
  });

  it("gives bytes that are true the value 1", async () => {
    expect([...(await idx(version2({ dtype: "|b1" }, [2, 0]), "a[...]")).data]).toEqual([1, 0]);
  });

  it.each([
    ["v2:S4", "abcd"],
    ["v2:U2", "é"],
    ["string", "none"],
    ["uint64", 2n ** 64n - 1n],
    ["float32", NaN],
    ["bool", true],
  ])("of zarr.create is read for %s", async (dtype, fillValue) => {
    const array = await zarr.create(new Map(), { shape: [1], chunkShape: [1], dtype, fillValue });
    expect(await all(array)).toEqual([fillValue]);
  });

  it("is that of the version that was opened, if a store has both", async () => {
    const store = new Map([...version2({}, [1, 2]), ...version3({}, [3, 4])]);
    expect(await all(await zarr.open.v2(store))).toEqual([1, 2]);
    expect(await all(await zarr.open.v3(store))).toEqual([3, 4]);
    expect(await all(store)).toEqual([3, 4]);
  });

  it("is fetched once for an array", async () => {
    const array = await open(version3({}, [1, 2]));
    await all(array);
    const get = vi.spyOn(array.store, "get");
    await all(array);
    expect(get.mock.calls.map(([key]) => key)).toEqual(["/c/0"]);
  });

  it("stops the call if it cannot be fetched", async () => {
    const [array, cause] = [await open(version3({}, [1, 2])), new Error("no route")];
    vi.spyOn(array.store, "get").mockRejectedValueOnce(cause);
    await expect(all(array)).rejects.toMatchObject({ code: "file", cause });
    expect(await all(array)).toEqual([1, 2]);
  });

  describe("that is consolidated", () => {
    const own = version2({ dtype: "<i8", fill_value: 2n ** 53n + 1n }).get("/.zarray");
    const text = `{"zarr_consolidated_format":1,"metadata":{"x/.zarray":${new TextDecoder().decode(own)}}}`;
    const member = async (...files) =>
      open(
        zarr.root(await zarr.withConsolidatedMetadata(new Map([["/.zmetadata", encode(text)], ...files]))).resolve("x"),
      );

    it("keeps the digits of a fill value", async () => {
      expect(await all(await member(["/x/.zarray", own]))).toEqual([2n ** 53n + 1n, 2n ** 53n + 1n]);
    });

    it("is refused if they are nowhere else", async () => {
      await expect(all(await member())).rejects.toThrow("its last digits were lost");
    });
  });
});

describe("a store", () => {
  /** A FetchStore whose requests are answered from `files`, below /group/x. */
  function served(files, missing: number, requests: string[] = []) {
    const fetch = async ({ url, headers }) => {
      const bytes = files.get(new URL(url).pathname.replace("/group/x", ""));
      const [, from, to] = /(\d*)-(\d+)/.exec(headers.get("range")) ?? [];
      requests.push(`${new URL(url).pathname} ${to ? "in part" : "whole"}`);
      if (!bytes) return new Response(null, { status: missing });
      return to
        ? new Response(from ? bytes.subarray(+from, +to + 1) : bytes.subarray(-to), { status: 206 })
        : new Response(bytes);
    };
    return zarr.root(new zarr.FetchStore("http://localhost/group", { fetch, useSuffixRequest: true })).resolve("x");
  }

  it.each([
    ["v3 a transpose before a shard", 2],
    ["v3 transposes around nested shards", 3],
  ])("gives of %s only the indexes and one inner chunk", async (name, count) => {
    const [stored, requests] = [written(name), []];
    const element = await idx(served(storeOf(stored), 404, requests), "a[1, 1, 4]");
    expect(element.item()).toBe(Buffer.from(stored.bytes, "base64").readInt16LE(2 * (12 + 6 + 4)));
    expect(requests).toEqual(["/group/x/zarr.json whole", ...Array(count).fill("/group/x/c/0/0/0 in part")]);
  });

  it("gives the digits of a fill value that its consolidated metadata lost", async () => {
    const files = version3({ data_type: "uint64", fill_value: 2n ** 64n - 2n });
    const metadata = `{"group/x":${new TextDecoder().decode(files.get("/zarr.json"))}}`;
    const root = encode(`{"zarr_format":3,"node_type":"group","consolidated_metadata":{"metadata":${metadata}}}`);
    const store = await zarr.withConsolidatedMetadata({
      get: (key) => (key === "/zarr.json" ? root : undefined),
      getRange: (_, range) => served(files, 404).store.getRange("/x/zarr.json", range),
    });
    expect(await all(zarr.root(store).resolve("group/x"))).toEqual([2n ** 64n - 2n, 2n ** 64n - 2n]);
  });

  it("may forbid the metadata of the other version", async () => {
    const location = served(version2({}, [1, 2]), 403);
    expect(await all(location)).toEqual([1, 2]);
    expect(await all(await zarr.open.v2(location, { attrs: false }))).toEqual([1, 2]);
    await expect(all(served(new Map(), 403))).rejects.toThrow("403");
  });

  it("is asked once for a shard if it gives no ranges", async () => {
    const store = new Map(storeOf(written("v3 a shard")));
    const get = vi.spyOn(store, "get");
    await all(store);
    expect(get.mock.calls.map(([key]) => key)).toEqual(["/zarr.json", "/c/0/0/0", "/c/1/0/0"]);
  });

  it("may give its chunks through an extension of arrays", async () => {
    const getChunk = async () => ({ data: Uint8Array.of(8, 9), shape: [2], stride: [1] });
    const arrayExtensions = [zarr.defineArrayExtension(() => ({ getChunk }))];
    expect(await all(Object.assign(version3({}), { arrayExtensions }))).toEqual([8, 9]);
  });
});

describe("a codec in zarrita's registry", () => {
  afterEach(() => ["own", "numcodecs.own"].forEach((name) => zarr.registry.delete(name)));
  const register = (name, fromConfig) => zarr.registry.set(name, async () => ({ fromConfig }));
  const own = { name: "own", configuration: { by: 10 } };
  const adding = ({ by }) => ({ kind: "bytes_to_bytes", decode: (bytes) => bytes.map((byte) => byte + by) });

  it.each([
    ["of bytes", [BYTES, own], adding],
    [
      "of elements",
      [own, BYTES],
      ({ by }) => ({ kind: "array_to_array", decode: (chunk) => ({ ...chunk, data: chunk.data.map((x) => x + by) }) }),
    ],
    [
      "from elements to bytes",
      [own],
      ({ by }, { shape }) => ({
        kind: "array_to_bytes",
        decode: (bytes) => ({ data: bytes.map((x) => x + by), shape, stride: [1] }),
      }),
    ],
  ])("is used: one %s", async (_, codecs, fromConfig) => {
    register("own", fromConfig);
    const store = version3({ codecs }, [1, 2]);
    expect(await all(store)).toEqual([11, 12]);
    expect(await all(await open(store))).toEqual([11, 12]);
  });

  it("is used as the compressor of version 2", async () => {
    register("numcodecs.own", adding);
    expect(await all(version2({ compressor: { id: "own", by: 3 } }, [1, 2]))).toEqual([4, 5]);
  });

  it("is used through the array if zarrita cannot be imported here", async () => {
    register("own", adding);
    const array = await open(version3({ codecs: [BYTES, own] }, [1, 2]));
    vi.doMock("zarrita", () => Promise.reject(new Error("not found")));
    expect(await all(array)).toEqual([11, 12]);
    await expect(all(array.store)).rejects.toThrow("npm install zarrita");
    vi.doUnmock("zarrita");
  });
});

describe("an array with its own getChunk", () => {
  const getChunk = async () => ({ data: Uint8Array.of(8, 9), shape: [2], stride: [1] });
  const metadata = JSON.parse(new TextDecoder().decode(version3({}).get("/zarr.json")));
  const passing = zarr.defineArrayExtension((array) => ({ getChunk: (...args) => array.getChunk(...args) }));
  class Derived extends zarr.Array {
    getChunk() {
      return getChunk();
    }
  }

  it.each([
    ["a plain object", async () => ({ dtype: "uint8", shape: [2], chunks: [2], getChunk })],
    ["an extension", async () => zarr.defineArrayExtension(() => ({ getChunk }))(await open(version3({})))],
    ["a subclass", async () => new Derived(version3({}), "/", metadata)],
    [
      "an array whose metadata is not stored",
      async () => new zarr.Array(new Map([["/c/0", Uint8Array.of(8, 9)]]), "/", metadata),
    ],
  ])("is read through it: %s", async (_, make) => {
    expect(await all(await make())).toEqual([8, 9]);
  });

  it("gives what zarr-python reads, or is refused", async () => {
    const refused: string[] = [];
    // Left out: zarrita drops a byte-order mark from a string, and rounds scaled floats only once.
    for (const stored of writtenStores().filter(({ name, items }) => !/scale/.test(name) && !/\ufeff/.test(items))) {
      const copies = [...storeOf(stored)].map(([key, bytes]) => [key, Uint8Array.from(bytes)]);
      const array = await open(new RangeStore(copies)).catch(() => undefined);
      const result = array && (await idx(passing(array), "a[...]").catch(() => void refused.push(stored.name)));
      if (result) expect([stored.name, contentOf(result)]).toEqual([stored.name, expectedOf(stored)]);
    }
    expect(refused).toContain("v3 two transposes");
    expect(refused.filter((name) => /order F|blosc|zstd|v3 a shard$|[8U3] filled with null/.test(name))).toEqual([]);
  });
});
