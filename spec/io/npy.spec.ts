import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { IndexingError } from "../../runtime/errors/error.js";
import { Strided } from "../../runtime/array/strided.js";
import { decodeNpy, encodeNpy } from "../../src/io/npy.js";
import { dict, fixture, refusal, VALUES, withHeader } from "./support.js";

describe("decodeNpy", () => {
  it.each(Object.keys(VALUES))("reads %s", (name) => {
    const t = decodeNpy(fixture(name));
    expect([t.dtype, t.toArray()]).toEqual([name === "unicode" ? "object" : name, VALUES[name]]);
  });

  it.each(["int16", "uint64", "float16", "float32", "complex64", "complex128", "unicode"])(
    "reads big-endian %s",
    (name) => {
      expect(decodeNpy(fixture(`${name}-big`)).toArray()).toEqual(VALUES[name]);
    },
  );

  it.each(["grid", "fortran", "version-2", "version-3"])("finds each element of %s", (name) => {
    const t = decodeNpy(fixture(name));
    expect([t.shape, [...t.toTypedArray()]]).toEqual([[2, 3, 4], [...Array(24).keys()]]);
  });

  it.each([
    ["scalar", [], [2.5]],
    ["empty", [2, 0, 3], []],
    ["bool-bytes", [3], [1, 0, 1]],
    ["bytes-utf8", [3], ["", "né", "a\0b"]],
    ["bytes-latin1", [2], ["né", "\x80ÿ"]],
  ])("reads %s", (name, shape, stored) => {
    const t = decodeNpy(fixture(name));
    expect([t.shape, [...t.data]]).toEqual([shape, stored]);
  });

  it.each([
    ["keys in any order, in double quotes", '{"shape":(2,),"fortran_order":False,"descr":"|u1"}'],
    ["Python 2's literals", "{u'descr': u'|u1', 'fortran_order': False, 'shape': (2L,), }"],
    ["16-byte padding", `${dict("|u1", "(2,)").padEnd(67)}\n`],
    ["a length past 64 KiB", dict("|u1", "(2,)").padEnd(100_000)],
    ["a dtype's name", dict("uint8", "(2,)")],
    ["a dtype's letter", dict("B", "(2,)")],
  ])("reads a header with %s", (_, header) => {
    expect(decodeNpy(withHeader(header, [7, 9])).toArray()).toEqual([7, 9]);
  });

  it("takes a buffer or any view, at an odd offset too, and shares no memory with it", () => {
    const file = fixture("float64");
    const larger = Uint8Array.of(1, 2, 3, ...file, 4);
    const tensors = [file.buffer, larger.subarray(3), new DataView(larger.buffer, 3, file.length)].map(decodeNpy);
    file.fill(0);
    larger.fill(0);
    for (const t of tensors) expect(t.toArray()).toEqual(VALUES.float64);
  });

  it.each([
    ["no bytes", new Uint8Array(), "file", /empty/],
    ["text", Buffer.from("1,2,3\n4,5,6"), "file", /not in NumPy's \.npy format/],
    ["an archive", fixture("archive.npz"), "file", /zip archive/],
    ["pickles", fixture("pickled"), "file", /pickled/],
    ["records", fixture("structured"), "file", /structured/],
    ["dates", fixture("dates"), "file", /date/],
    ["durations", fixture("durations"), "file", /time/],
    ["long doubles", withHeader(dict("<f16", "()")), "file", /long double/],
    ["an unknown dtype", withHeader(dict("constructor", "()")), "file", /unknown dtype "constructor"/],
    ["an unknown version", fixture("grid").with(6, 4), "file", /version 4\.0/],
    ["a claim of terabytes", withHeader(dict("<f8", "(1000000, 1000000)"), [1]), "file", /8000000000000 bytes.*only 1/],
    ["a negative size", withHeader(dict("<f8", "(-1,)")), "file", /tuple of sizes/],
    ["a shape that is no tuple", withHeader(dict("<f8", "(1)")), "file", /tuple of sizes/],
    ["code", withHeader(dict("<f8", "(print(1),)")), "file", /expected a Python literal/],
    ["a missing key", withHeader("{'descr': '<f8', 'shape': ()}"), "file", /fortran_order/],
    ["a character past Unicode", withHeader(dict("<U1", "()"), [0, 0, 17, 0]), "file", /no Unicode character/],
    ["a header past 1 MiB", withHeader(" ".repeat(2 ** 20 + 1)), "limit", /1 MiB/],
    ["deep brackets", withHeader("(".repeat(100_000)), "limit", /nested/],
    ["rank 65", withHeader(dict("|u1", `(${"1,".repeat(65)})`), [0]), "limit", /rank 65/],
    ["an empty array with sizes past 2^53", withHeader(dict("|u1", `(0, ${2n ** 60n})`)), "limit", /too large/],
    ["countless strings of no bytes", withHeader(dict("<U0", `(${2 ** 24},)`)), "limit", /too large/],
    ["a path for bytes", "a.npy" as never, "value", /Uint8Array/],
  ])("refuses %s", (_, bytes, code, message) => {
    expect(() => decodeNpy(bytes)).toThrow(refusal(code, message));
  });

  it("refuses a file that is cut short anywhere", () => {
    const file = fixture("grid");
    for (let length = 1; length < file.length; length++) {
      expect(() => decodeNpy(file.subarray(0, length))).toThrow(refusal("file", /cut short/));
    }
  });

  it("throws nothing but IndexingErrors on damaged files", () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("(),'0129:{}[]LSU<>-\\")));
    const edits = fc.array(fc.tuple(fc.nat(75), byte), { maxLength: 3 });
    const property = fc.property(fc.constantFrom("grid", "unicode", "empty"), edits, (name, changes) => {
      try {
        decodeNpy(changes.reduce((file, [at, value]) => file.with(at, value), fixture(name))).toTypedArray();
      } catch (error) {
        expect(error).toBeInstanceOf(IndexingError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe("encodeNpy", () => {
  it.each([...Object.keys(VALUES), "grid", "scalar", "empty", "rank-64"])("writes NumPy's own bytes for %s", (name) => {
    expect(encodeNpy(decodeNpy(fixture(name)))).toEqual(fixture(name));
  });

  it("writes any view in C order", () => {
    expect(encodeNpy(decodeNpy(fixture("fortran")))).toEqual(fixture("grid"));
    expect(encodeNpy(new Strided(Int8Array.of(9, -128, 1, 127), "int8", [3], [1], 1))).toEqual(fixture("int8"));
  });

  it.each([
    [["a", 1], /element 1 is 1.*only strings/],
    [["a\0"], /NUL/],
  ])("refuses objects that NumPy would not read back: %j", (items, message) => {
    expect(() => encodeNpy(new Strided(items, "object", [items.length]))).toThrow(refusal("value", message));
  });
});
