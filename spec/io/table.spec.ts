import * as fs from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { load, save } from "../../src/io/node.js";
import { encodeNpy, encodeNpz } from "../../src/io/npy.js";
import { readTable } from "../../src/io/table/read.js";
import { encodeTable } from "../../src/io/table/write.js";
import { ndidx } from "../cli/support.js";
import { fixturePath, refusal, scratch } from "./support.js";

const NUMPY = JSON.parse(fs.readFileSync(fixturePath("tables.json"), "utf8"));
const TABLE = tensor([
  [1.5, 2, -3],
  [4, 5, 6000],
]);
const ints = (values) => tensor(values, { dtype: "int32" });

async function loaded(name, content) {
  const path = scratch()(name);
  fs.writeFileSync(path, content);
  return load(path);
}

describe("reading a table", () => {
  it.each(NUMPY.read)("takes what np.savetxt writes: $text", ({ text, array }) => {
    expect(readTable(text)).toEqual(tensor(array));
  });

  const SAMPLES = [
    ["commas", "1.5,2,-3\n4,5,6e3"],
    ["semicolons and a decimal comma", "x;y;z\n1,5;2;-3\n4;5;6000\n;;\n"],
    ["tabs and a decimal comma", "1,5\t2\t-3\n4\t5\t6,0E+03\n"],
    ["spaces and a decimal comma", "1,5 2 -3\n4 5 6000\n"],
    ["runs of spaces and tabs", "  1.5 \t 2   -3 \n\t4\t5\t6000.\n"],
    ["commas and tabs", "1.5,\t2,\t-3\n4,\t5,\t6000\n"],
    ["bars", "| x | y | z |\n|---|---|---|\n| 1.5 | 2 | −3 |\n| +4 | 5 | 6000 |\n"],
    ["quotes", '"x, in ""m""","y\nand more",z\n"1.5", "2" ,"-3"\n"4","5","6000"\n"","",""\n'],
    ["quoted decimal commas", '"1,5",2,-3\n4,5,6000\n'],
    ["comments", '# 5" disks; 1,2\n1.5,2,-3 # first\n  #\n4,5,6000#last\n'],
    ["a title, a header and units", "Größen of May 2024, °C\n\nx,y,z\nm,-,kg\n\n1.5,2,-3\n\n\n4,5,6000\n"],
    ["a title that is padded", "Readings,,\n,,\nname,2024,2025\n1.5,2,-3\n4,5,6000\n"],
    ["a title in brackets", '[Data]\nRate,0.5\n"May" readings\n1.5,2,-3\n4,5,6000\n'],
    ["a header that starts as a zip archive does", "PK,version,z\n1.5,2,-3\n4,5,6000\n"],
    ["empty columns at the sides", ",x,y,z,\n,1.5,2,-3,\n,4,5,6000\n"],
    ["Excel's line for the separator, and Ctrl-Z", "sep=;\n1,5;2;-3\n4;5;6000\n\x1a"],
  ];
  const ENCODINGS = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(text, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text.replace("−", "-"), "latin1"),
  ];

  it.each(SAMPLES)("takes %s, in any encoding and with any line ends", async (_, text) => {
    for (const end of ["\n", "\r\n", "\r", "\r\r\n"]) {
      for (const encode of ENCODINGS) expect(await loaded("a.CSV", encode(text.replaceAll("\n", end)))).toEqual(TABLE);
    }
  });

  it.each([
    ["id\n3\n0\n", ints([3, 0])],
    ["7\n", ints([7])],
    ["3,0\n", ints([[3, 0]])],
    ["sep=;\n1,5\n2,25\n", tensor([1.5, 2.25])],
    ["1;1.234\n2;2.000\n", tensor([1, 1.234, 2, 2]).reshape(2, 2)],
    ["1,234;2\n", tensor([[1.234, 2]])],
    ["Title\n\n1,2\n#NOTE!\n####\n", ints([[1, 2]])],
    ["[1/s],[s]\n1,2\n", ints([[1, 2]])],
    ["version history,x\n1,2\n", ints([[1, 2]])],
    ["sep=,\nTitle\n1,2\n", ints([[1, 2]])],
    ["TRUE\nfalse\n", tensor([true, false])],
    ["True\n2.0\n", ints([1, 2])],
    ["1\n9007199254740993\n", tensor([1n, 9007199254740993n])],
    ["-1\n1e19\n", tensor([-1, 1e19])],
    ["NaN\n-Infinity\n.5\n", tensor([NaN, -Infinity, 0.5])],
    ["# nothing\n\n", ints([])],
  ])("gives %j its shape and dtype", async (text, expected) => {
    expect(await loaded("a.csv", text)).toEqual(expected);
  });

  it.each([
    ["# note\nx,y\n\n1,2\n\r\n3,4\r5\n", /^line 7 is ragged: it is a row of 1, but line 4 is a row of 2/],
    ['"a\nb"\n1 2\n3 4 5\n', /^line 4 is ragged/],
    ["1,2\n3,\n", /^line 2 is ragged/],
    ["1,2\n,4\n", /^line 2, column 1: an empty cell/],
    [",2\n3,4\n", /^line 1, column 1: an empty cell/],
    ["x,y,z\n1,2,\n3,4,\n", /^line 2, column 3: an empty cell/],
    ["x,y\n,2\n,4\n", /^line 2, column 1: an empty cell/],
    ["1,2\n3,x\n", /^line 2, column 2: "x" is no number/],
    ["1,2\nTotal,2\n", /^line 2, column 1: "Total"/],
    ["1,2,3\n4,,6\n", /^line 2, column 2: an empty cell is no number: write nan/],
    ["1\t\t3\n\t5\t6\n", /^line 1, column 2: an empty cell/],
    ["1,2\n#N/A,4\n", /^line 2, column 1: "#N\/A"/],
    ["1;#DIV/0!\n2;#DIV/0!\n", /^line 1, column 2/],
    ["1 2\n#N/A 3\n", /^line 2, column 1/],
    ["1,2\n#####,3\n", /^line 2, column 1/],
    ["1.5,2\n3,1.#INF\n", /^line 2, column 2: "1.#INF"/],
    ["a\tb\n1 234\t5\n", /^line 2, column 1: .* thousands/],
    ["Temperatur\n21,5\n-3,25\n", /^line 2: "21,5" may be one number or two/],
    ["a;b\n1,2\n4,5\n", /^line 2: "1,2" may be one number or two/],
    ["0x10\n", /"0x10" is no number/],
    ["1\n1e999\n", /^line 2.* too large/],
    ['1,2\n\n"3,4\n5,6\n', /^line 3: a quote is not closed/],
    ["x,y\n", /^no line is a row of numbers/],
    ["name,x\nann,1\nbob,2\n", /^line 2, column 1: "ann"/],
    // The first row of data must not pass for a header.
    ["x,y,z\n1,NA\n3,4,5\n", /^line 2, column 2/],
    ["x y z\n1.0 2.0-3.0\n3 4 5\n", /^line 2, column 2/],
    ...["<0.01", "Err:502", "-nan(ind)", "1.0D+00"].map((cell) => [`x\n${cell}\n0.5\n`, /^line 2, column 1/]),
    ["1O,2,3\n4,5,6\n", /^line 1, column 1/],
    [",0,1\n0,1.5,2\n", /^line 1, column 1: .* start it with #/],
    ["1,oops\n3,4\n", /^line 1, column 2: .* start it with #/],
    ["about 1,2,-3\n4,5,6\n", /^line 1, column 1/],
    ["１,２\n3,4\n", /^line 1, column 1: .* plain digits/],
    ["NA,2\n3,4\n", /^line 1, column 1/],
    ["x,y\noops,2\n3,4\n", /^line 2, column 1/],
    ['"1,234.5",2\n3,4\n', /^line 1, column 1: .* thousands/],
    ["1 234,5;2\n3;4\n", /^line 1, column 1: .* thousands/],
    // Nor a mark between thousands for a decimal one.
    ['1,2\n"1,234",4\n', /^line 2: the mark in "1,234" may/],
    ["1;2\n1.234;4\n", /^line 2: the mark in "1.234" may/],
    ["1,5;2\n1.234;4\n", /^line 2: "1.234" has another mark than "1,5" in line 1/],
  ])("refuses %j with its line", (text, message) => {
    expect(() => readTable(text)).toThrow(refusal("file", message));
  });

  it("refuses an integer that would be rounded", () => {
    expect(() => readTable("0.5\n9007199254740993")).toThrow(refusal("value", /9007199254740993 at line 2/));
  });

  it.each([
    ["", /empty/],
    [Uint8Array.of(0xff, 0xfe, 0, 0, 49, 0, 0, 0), /neither UTF-8 nor UTF-16/],
    [Uint8Array.of(0x1f, 0x8b, 8), /gzip/],
    ["version https://git-lfs.github.com/spec/v1\nsize 12\n", /Git LFS/],
    ["['a']\n", /not valid JSON/],
    ["[\n1,2,\n3,4\n", /not valid JSON/],
  ])("refuses %j, which is none", async (content, message) => {
    await expect(loaded("a.csv", content)).rejects.toThrow(refusal("file", message));
  });

  it("takes one from a pipe, and under any other name", async () => {
    const { stdout } = await ndidx(["run", "a[1]", "--arg", "a=-", "--json"], [Buffer.from("x y\n1 2\n3 4\n")]);
    expect(JSON.parse(stdout).values).toEqual([3, 4]);
    expect(await loaded("a.dat", "1 2\n")).toEqual(ints([[1, 2]]));
  });

  it.each(["a.csv", "a.txt", "a.zarr", "a.safetensors"])("lets the first bytes of %s decide", async (name) => {
    expect(await loaded(name, encodeNpy(TABLE))).toEqual(TABLE);
    expect(await loaded(name, encodeNpz({ t: TABLE }))).toEqual({ t: TABLE });
  });

  it("takes a lone comma in a .tsv file for a decimal mark", async () => {
    expect(await loaded("a.tsv", "1,5\n3,25\n")).toEqual(tensor([1.5, 3.25]));
  });

  it("leaves JSON in a .txt file as it is", async () => {
    expect(await loaded("a.txt", "[[1, 2]]")).toEqual(ints([[1, 2]]));
    expect(await loaded("a.txt", JSON.stringify(TABLE))).toEqual(TABLE);
    expect(await loaded("a.txt", "2\n")).toEqual(tensor(2));
  });
});

describe("writing a table", () => {
  it.each(NUMPY.written)(
    "gives a text of which np.loadtxt gets the array back: $text",
    async ({ name, text, array }) => {
      const at = scratch();
      await save(at(name), tensor(array));
      await ndidx(["run", "a[...]", "--arg", `a=${JSON.stringify(array)}`, "-o", at(`run-${name}`)]);
      expect([name, `run-${name}`].map((each) => fs.readFileSync(at(each), "utf8"))).toEqual([text, text]);
    },
  );

  it("keeps every bit of any float, in any layout", () => {
    const property = fc.property(fc.array(fc.tuple(fc.double(), fc.double()), { maxLength: 5 }), (rows) => {
      const t = tensor([[0.5, 1], ...rows, [2, 3]]).T;
      expect(readTable(Buffer.concat([...encodeTable(t, ",")]).toString())).toEqual(t);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("comes back from many pieces, and from no rows", async () => {
    const at = scratch();
    const long = arange(40_000).reshape(-1, 2);
    expect([...encodeTable(long, " ")].length).toBeGreaterThan(1);
    for (const t of [long, ints([])]) {
      await save(at("a.txt"), t);
      expect((await load(at("a.txt"))).toTypedArray()).toEqual(t.toTypedArray());
    }
  });

  const strings = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "＝1", "a;=1", "a\n=1"];
  it.each([
    ["a.csv", zeros([1, 1, 1]), /shape \[1, 1, 1\]/],
    ["a.csv", zeros([2, 0]), /shape \[2, 0\]/],
    ["a.csv", tensor([{}], { dtype: "object" }), /an object, which a table cannot hold/],
    ["a.csv", tensor(["a\0"]), /cannot hold/],
    ...strings.map((text) => ["a.csv", tensor(["a", text]), /row 1 .* formula/]),
    ["a.csv.gz", TABLE, /not compressed/],
    ["a.zarr", TABLE, /\.zarr is read, but not written/],
    ["a.SafeTensors", TABLE, /\.safetensors is read, but not written/],
  ])("refuses %s of %s, and leaves the old file", async (name, t, message) => {
    const at = scratch();
    fs.writeFileSync(at(name), "old");
    await expect(save(at(name), t)).rejects.toThrow(refusal("value", message));
    const { code, stderr } = await ndidx(["run", "a[...]", "--arg", `a=${JSON.stringify(t)}`, "-o", at(name)]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect([fs.readdirSync(at()), fs.readFileSync(at(name), "utf8")]).toEqual([[name], "old"]);
  });

  it("refuses a record", async () => {
    const at = scratch();
    await expect(save(at("a.csv"), { TABLE })).rejects.toThrow(refusal("value", /one array/));
    await expect(save(at("a.npz:t"), TABLE)).rejects.toThrow(refusal("value", /written whole/));
    await expect(save(at("a.safetensors"), { TABLE })).rejects.toThrow(refusal("value", /not written/));
  });
});
