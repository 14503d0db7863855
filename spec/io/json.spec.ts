import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { View } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { parseJson } from "../../src/io/json/parse.js";
import { readJson } from "../../src/io/json/read.js";
import { encodeJson } from "../../src/io/json/write.js";
import { decodeNpy, encodeNpy } from "../../src/io/npy.js";
import { decodeText } from "../../src/io/text.js";
import { fixture, refusal, VALUES } from "./support.js";

const written = (view: View) => Buffer.concat([...encodeJson(view)]).toString();

describe("reading JSON", () => {
  it("agrees with JSON.parse", () => {
    const large = (_: string, value: unknown) => (typeof value === "bigint" ? Number(value) : value);
    const property = fc.property(fc.json(), (text) => {
      expect(JSON.stringify(parseJson(text), large)).toBe(JSON.stringify(JSON.parse(text)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("takes Python's words", () => {
    expect(parseJson("[NaN, Infinity, -Infinity, True, None]")).toEqual([NaN, Infinity, -Infinity, true, null]);
  });

  it.each(["", "\ufeff"])("takes UTF-8 and UTF-16 in either order, led by %j", (mark) => {
    const text = `${mark}[1,\r\n"é"]\r\n`;
    for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()]) {
      expect(parseJson(decodeText(bytes))).toEqual([1, "é"]);
    }
  });

  it.each([
    ["[1, 2.0]", "int32", [1, 2]],
    ["[1, 2.5]", "float64", [1, 2.5]],
    ["[-1, 1e19, 100000000000000000000]", "float64", [-1, 1e19, 1e20]],
    ["[nan, inf, -inf]", "float64", [NaN, Infinity, -Infinity]],
    ['{"dtype": "complex128", "shape": [], "values": {"re": 100000000000000000, "im": 0}}', "complex128", [1e17, 0]],
    ["[true]", "bool", [1]],
    ["[1, 9007199254740993]", "int64", [1n, 9007199254740993n]],
  ])("reads %s as %s", (text, dtype, stored) => {
    const view = readJson(text) as View;
    expect([view.dtype, [...view.data]]).toEqual([dtype, stored]);
  });

  it.each([
    ["[1,\n 2 3]", "file", /line 2, column 4/],
    ["[1, 2", "file", /found the end/],
    ["[1] [2]", "file", /expected the end/],
    ['["a]', "file", /closing quote/],
    ["[1e999]", "file", /too large/],
    ['{"data": [1]}', "file", /keys "data"/],
    ['{"dtype": "int8", "shape": [3], "values": [1]}', "file", /"shape" is \[3\]/],
    ["[[[1], [2]], [[3], 4]]", "value", /ragged: \[1\]\[1\] is a scalar, but \[0\]\[0\] is a row of 1/],
    ["[1, [2, [3]]]", "value", /ragged: \[1\] is a row of 2, but \[0\] is a scalar/],
    ["[[], [1]]", "value", /ragged: \[1\] is a row of 1, but \[0\] is a row of 0/],
    ["[[[]], []]", "value", /ragged: \[1\] is a row of 0, but \[0\] is a row of 1/],
    ["[[1, 2], [3, null]]", "value", /\[1\]\[1\] is null.*NaN/],
    ['{"dtype": "bool", "shape": [2], "values": [1, "x"]}', "value", /\[1\] is the string "x"/],
    ['[{"re": 0, "im": 1}, 9007199254740993]', "value", /9007199254740993 at \[1\] would be rounded/],
    ["[0.5, 9007199254740993]", "value", /9007199254740993/],
    ["[1000000000000000000000000000001]", "value", /1000000000000000000000000000001/],
    ["[[[".repeat(30), "limit", /nested/],
  ])("refuses %j", (text, code, message) => {
    expect(() => readJson(text)).toThrow(refusal(code, message));
  });

  it("takes the fields of a record in any order, and passes over others", () => {
    const view = readJson('{"values": [["-0", "NaN"]], "name": [[{}]], "shape": [1, 2], "dtype": "float32"}') as View;
    expect([view.dtype, view.shape, [...view.data]]).toEqual(["float32", [1, 2], [-0, NaN]]);
  });

  it("refuses an object with countless keys", () => {
    expect(() => readJson(`{${'"a":0,'.repeat(2 ** 20 + 1)}}`)).toThrow(refusal("limit", /keys/));
  });

  it("refuses other encodings", () => {
    for (const bytes of [Buffer.from('["é"]', "latin1"), Uint8Array.of(0xff, 0xfe, 0, 0, 49, 0, 0, 0)]) {
      expect(() => decodeText(bytes)).toThrow(refusal("file", /UTF-8/));
    }
  });
});

describe("writing JSON", () => {
  it.each([
    ["bool", [true, false, true]],
    ["int64", ["-9223372036854775808", 1, "9223372036854775807"]],
    ["float16", [-0, 1.5, "NaN", "-Infinity"]],
    [
      "complex64",
      [
        { re: 1, im: -2 },
        { re: 0.5, im: "Infinity" },
      ],
    ],
    ["unicode", VALUES.unicode],
    ["scalar", 2.5],
    ["empty", [[], []]],
  ])("gives valid JSON for %s", (name, values) => {
    const t = decodeNpy(fixture(name));
    expect(JSON.parse(written(t))).toEqual({ dtype: t.dtype, shape: t.shape, values });
  });

  it.each([...Object.keys(VALUES), "grid", "scalar", "empty"])("reads %s back as it was", (name) => {
    expect(encodeNpy(readJson(written(decodeNpy(fixture(name)))) as View)).toEqual(fixture(name));
  });

  it("splits long output into pieces", () => {
    const t = new Strided(Int32Array.from(Array(60_000).keys()), "int32", [300, 200], [1, 300]);
    expect([...encodeJson(t)].length).toBeGreaterThan(1);
    expect(JSON.parse(written(t))).toHaveProperty("values", t.toArray());
  });

  it("writes objects as valid JSON, or refuses them", () => {
    const holding = (item: unknown) => written(new Strided([item], "object", []));
    expect(JSON.parse(holding({ id: 2n ** 60n })).values).toEqual({ id: "1152921504606846976" });
    const circle: unknown[] = [];
    circle.push(circle);
    for (const item of [circle, () => 1]) expect(() => holding(item)).toThrow(refusal("value", /JSON cannot hold/));
  });

  it("refuses endless empty rows", () => {
    expect(() => written(new Strided(new Int8Array(), "int8", [2 ** 40, 0]))).toThrow(refusal("limit", /empty rows/));
  });
});
