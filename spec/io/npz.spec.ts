import { randomBytes } from "node:crypto";
import { gzipSync, inflateRawSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { decodeNpy, decodeNpz, encodeNpy, encodeNpz } from "../../src/io/npy.js";
import { crc32 } from "../../src/io/zip/crc.js";
import { dict, fixture, refusal, VALUES, withHeader } from "./support.js";

const plain = (record) => Object.entries(record).map(([name, t]) => [name, t.dtype, t.shape, t.toArray()]);

/** What make.py puts into the archives. */
const MEMBERS = Object.fromEntries([
  ...["grid", "fortran", "scalar", "empty", "unicode", "uint64-big"].map((name) => [name, decodeNpy(fixture(name))]),
  ...["layer/0.w", "né 😀", "__proto__", "a:b.npy"].map((name, i) => [name, tensor(i, { dtype: "int8" })]),
]);

/** Changes a field of the first entry in the directory. */
function withField(archive: Uint8Array, at: number, value: number, width = 4) {
  const bytes = Buffer.from(archive);
  bytes.writeUintLE(value, bytes.indexOf("PK\x01\x02") + at, width);
  return bytes;
}

describe("decodeNpz", () => {
  it.each(["stored", "deflated", "zip64"])("reads NumPy's %s archive, with its odd names", (name) => {
    expect(plain(decodeNpz(fixture(`${name}.npz`)))).toEqual(plain(MEMBERS));
  });

  it("skips what is no array", () => {
    const bytes = zipSync({
      "a.npy": fixture("int8"),
      "notes.txt": Uint8Array.of(1),
      "__MACOSX/._a.npy": Uint8Array.of(1),
    });
    expect(plain(decodeNpz(bytes))).toEqual([["a", "int8", [3], VALUES.int8]]);
  });

  it.each([
    ["pickled", /pickle/],
    ["structured", /structured/],
    ["dates", /date/],
  ])("opens with a %s member, which throws when it is touched", (name, cause) => {
    const archive = zipSync({ "odd.npy": fixture(name), "grid.npy": fixture("grid") });
    const members = decodeNpz(archive);
    expect([Object.keys(members), members.grid]).toEqual([["odd", "grid"], decodeNpy(fixture("grid"))]);
    expect(() => members.odd).toThrow(refusal("file", new RegExp(`^"odd.npy": .*${cause.source}`)));
    expect((members.odd = members.grid)).toBe(members.odd);
    expect(() => decodeNpz(withField(archive, 16, 1))).toThrow(refusal("file", /checksum/));
  });

  const deflated = fixture("deflated.npz");
  it.each([
    ["no bytes", new Uint8Array(), /empty/],
    ["a .npy file", fixture("grid"), /it is a \.npy file/],
    ["an archive cut short", deflated.subarray(0, -30), /cut short/],
    ["another kind of archive", zipSync({ "a.txt": Uint8Array.of(1) }), /no \.npy file/],
    ["an encrypted member", withField(deflated, 8, 1, 2), /encrypted/],
    ["bzip2", withField(deflated, 10, 12, 2), /method 12/],
    ["a wrong checksum", withField(deflated, 16, 1), /"grid.npy": .*checksum/],
    ["a comment that swallows a member", withField(deflated, 32, 46 + "fortran.npy".length, 2), /9 of its 10/],
    ["a last record of zeros", deflated.slice().fill(0, -18), /directory is not where/],
    ["two archives in a row", Buffer.concat([deflated, deflated]), /directory is not where/],
    ["more packed bytes than there are", withField(deflated, 20, 1e9), /more bytes than it has/],
    ["a size that deflate cannot give", withField(deflated, 24, 4e9), /claims 4000000000 bytes/],
    ["a size that it does not give", withField(deflated, 24, 1000), /less than 1000/],
    ["a header that claims too much", zipSync({ "a.npy": withHeader(dict("<f8", `(${2 ** 40},)`)) }), /only 0 follow/],
  ])("refuses %s", (_, bytes, message) => {
    expect(() => decodeNpz(bytes)).toThrow(refusal("file", message));
  });

  it.each([false, true])(
    "never misreads, renames or drops an array when a byte is flipped (compressed: %s)",
    (compressed) => {
      const arrays = { a: arange(20), b: arange(2) };
      const bytes = encodeNpz(arrays, { compressed });
      for (let at = 0; at < bytes.length; at++) {
        let outcome;
        try {
          outcome = plain(decodeNpz(bytes.with(at, bytes[at] ^ 0x14)));
        } catch (error) {
          outcome = error.name;
        }
        expect(["IndexingError", plain(arrays)]).toContainEqual(outcome);
      }
    },
  );
});

describe("encodeNpz", () => {
  it.each([false, true])("keeps names and arrays (compressed: %s)", (compressed) => {
    expect(plain(decodeNpz(encodeNpz(MEMBERS, { compressed })))).toEqual(plain(MEMBERS));
    expect(decodeNpz(encodeNpz({}, { compressed }))).toEqual({});
  });

  it("deflates a long array so that zlib inflates it", () => {
    const a = tensor(Uint8Array.from({ length: 1e6 }, (_, i) => (i % 3e5 < 1e5 ? Math.sin(i) * 1e9 : i % 7)));
    const bytes = encodeNpz({ a }, { compressed: true });
    expect(bytes.length).toBeLessThan(5e5);
    expect(inflateRawSync(bytes.subarray(30 + "a.npy".length)).equals(encodeNpy(a))).toBe(true);
    expect(Buffer.compare(decodeNpz(bytes).a.data, a.data)).toBe(0);
  });

  it("has zlib's checksum", () => {
    const bytes = randomBytes(1003);
    const expected = gzipSync(bytes).subarray(-8).readUint32LE();
    expect(crc32(crc32(0, bytes.subarray(0, 13)), bytes.subarray(13))).toBe(expected);
  });

  it("takes members that are named data and shape, as SciPy's are", () => {
    expect(Object.keys(decodeNpz(encodeNpz({ data: arange(2), shape: arange(2) })))).toEqual(["data", "shape"]);
  });

  it.each([
    [arange(2), /plain object/],
    [new Map(), /plain object/],
    [{ "a\0": 1 }, /NUL/],
    [{ a: undefined }, /^"a": /],
  ])("refuses %o", (record, message) => {
    expect(() => encodeNpz(record)).toThrow(refusal("value", message));
  });
});
