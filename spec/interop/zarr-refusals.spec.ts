// Metadata and chunks that cannot be read, and the cause that each is refused with.
import { describe, expect, it } from "vitest";
import * as zarr from "zarrita";
import { IndexingError } from "../../src/api/index.js";
import { idx } from "../../src/interop/zarr.js";
import { BYTES, encode, storeOf, version2, version3, writtenStores } from "./zarr-support.js";

const sharded = (fields = {}) => ({
  codecs: [
    {
      name: "sharding_indexed",
      configuration: { chunk_shape: [2], codecs: [BYTES], index_codecs: [BYTES], ...fields },
    },
  ],
});
const index = (...numbers) => [...new Uint8Array(BigUint64Array.from(numbers, BigInt).buffer)];
const STRINGS = { data_type: "string", fill_value: "", shape: [1], codecs: ["vlen-utf8"] };

/** Through the store, and through zarrita's array if zarrita opens it. */
async function expectRefusal(store, cause: string | RegExp, code: string) {
  for (const given of [store, await zarr.open(store, { kind: "array" }).catch(() => store)]) {
    const error = await idx(given, "a[...]").catch((thrown) => thrown);
    expect(error).toBeInstanceOf(IndexingError);
    expect(error.message).toMatch(cause);
    expect(error.code).toBe(code);
  }
}

it.each([
  ["dates (datetime64)", version2({ dtype: "<M8[ns]" })],
  ["durations (timedelta64)", version2({ dtype: ">m8[s]" })],
  ["structured elements", version2({ dtype: [["x", "<i4"]] })],
  ["raw bytes", version2({ dtype: "|V4" })],
  ["long doubles", version2({ dtype: "<f16" })],
  ['"numpy.datetime64"', version3({ data_type: { name: "numpy.datetime64", configuration: { unit: "s" } } })],
  ['"struct"', version3({ data_type: { name: "struct", configuration: { fields: [] } } })],
  ['"r16"', version3({ data_type: "r16" })],
  ['"bfloat16"', version3({ data_type: "bfloat16" })],
  ['chunk grid "rectilinear"', version3({ chunk_grid: { name: "rectilinear" } })],
  ['chunk key encoding "fanout"', version3({ chunk_key_encoding: { name: "fanout" } })],
  ['storage transformer "manifest"', version3({ storage_transformers: [{ name: "manifest" }] })],
  ['extension "origin"', version3({ origin: { must_understand: true } })],
  ['extension "offset"', version3({ offset: [1] })],
])("refuses as unsupported: %s", (cause, store) => expectRefusal(store, cause, "unsupported"));

it.each([
  ["there is neither /zarr.json nor /.zarray", new Map()],
  ["it is a Zarr group", new Map([["/.zgroup", encode("{}")]])],
  ["it is a Zarr group", version3({ node_type: "group" })],
  ["zarr.json: not valid JSON", new Map([["/zarr.json", encode("{")]])],
  ["zarr_format cannot be 4", version3({ zarr_format: 4 })],
  ["the metadata lacks the codecs", version3({ codecs: undefined })],
  ["the shape cannot be [-1]", version2({ shape: [-1] })],
  ["the shape of a chunk cannot be [0]", version2({ chunks: [0] })],
  ["chunks of shape [1, 1] do not go with shape [2]", version2({ chunks: [1, 1] })],
  ['the order cannot be "K"', version2({ order: "K" })],
  ['the separator of chunk keys cannot be "-"', version2({ dimension_separator: "-" })],
  ["the fill value of uint8 cannot be 256", version2({ fill_value: 256 })],
  ["the fill value of uint8 cannot be 1.5", version2({ fill_value: 1.5 })],
  ['the fill value of int32 cannot be "NaN"', version2({ dtype: "<i4", fill_value: "NaN" })],
  ["of int64 cannot be 9223372036854775808", version3({ data_type: "int64", fill_value: 2n ** 63n })],
  ['of float32 cannot be "0x3fc"', version3({ data_type: "float32", fill_value: "0x3fc" })],
  ['of float32 cannot be ""', version3({ data_type: "float32", fill_value: "" })],
  ["of complex64 cannot be [1]", version3({ data_type: "complex64", fill_value: [1] })],
  [
    'codec "numcodecs.categorize": it is not supported',
    version2({ filters: [{ id: "categorize" }], compressor: { id: "bz2" } }, [1, 2]),
  ],
  [
    'codec "secret": it is not supported',
    version3({ codecs: [BYTES, { name: "secret", must_understand: false }] }, [1, 2]),
  ],
  ["no codec says how they are stored", version2({ dtype: "|O" }, [1, 2])],
  ["cannot hold uint8", version3({ codecs: ["vlen-utf8"] }, [1, 2])],
  ["more than one of its codecs", version3({ codecs: [BYTES, BYTES] }, [1, 2])],
  [
    'the byte order cannot be "middle"',
    version3({ codecs: [{ name: "bytes", configuration: { endian: "middle" } }] }, [1, 2]),
  ],
  ["1 axes cannot be [1]", version3({ codecs: [{ name: "transpose", configuration: { order: [1] } }, BYTES] }, [1, 2])],
  [
    "3 is not a multiple of the scale, 2",
    version3({ codecs: [{ name: "scale_offset", configuration: { scale: 2 } }, BYTES] }, [2, 3]),
  ],
  ["it has 0 bytes, not 2", version2({}, [])],
  ["it has 3 bytes, not 2", version2({}, [1, 2, 3])],
  ["no Unicode character", version2({ dtype: "<U1", shape: [1] }, [0, 0, 17, 0])],
  ["it has 0 elements, not 1", version3(STRINGS, [0, 0, 0, 0])],
  ["its strings are cut short", version3(STRINGS, [255, 255, 255, 255, 0, 0, 0, 0])],
  ["not UTF-8", version3(STRINGS, [1, 0, 0, 0, 1, 0, 0, 0, 255])],
  ["its checksum is wrong", version3({ codecs: [BYTES, { name: "crc32c" }] }, [1, 2, 0, 0, 0, 0])],
  ["its bytes cannot be decompressed", version2({ compressor: { id: "zstd" } }, [1, 2])],
  ["do not divide a shard of [2]", version3(sharded({ chunk_shape: [3] }))],
  ["do not give it a fixed size", version3(sharded({ index_codecs: [BYTES, { name: "gzip" }] }), [1])],
  ["the shard is cut short", version3(sharded(), [1, 2])],
  ["the shard is cut short", version3(sharded({ index_location: "start" }), [...index(16, 2), 1])],
  ["index is damaged", version3(sharded(), [1, 2, ...index(2n ** 64n - 1n, 2)])],
  [
    /index.*checksum is wrong/,
    version3(sharded({ index_codecs: [BYTES, { name: "crc32c" }] }), [1, 2, ...index(0, 2), 0, 0, 0, 0]),
  ],
])("refuses as a bad file: %s", (cause, store) => expectRefusal(store, cause, "file"));

it.each([null, 3, "a.zarr", {}, { store: new Map() }])("refuses %j in the place of an array", async (given) => {
  await expect(idx(given, "a[0]")).rejects.toMatchObject({ code: "value" });
});

describe("a compressed chunk that is cut short", () => {
  const compressed = writtenStores().filter(({ name }) => /^v. \S*(blosc|zstd|lz4|gzip|zlib)/.test(name));
  it.each(compressed.map((written) => [written.name, written]))("is refused: %s", async (_, written) => {
    const [key] = Object.keys(written.chunks);
    for (const end of [0, 10, 20, -5]) {
      const store = storeOf(written);
      await expectRefusal(store.set(`/${key}`, store.get(`/${key}`).subarray(0, end)), "cannot read chunk [0]", "file");
    }
  });
});
