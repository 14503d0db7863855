import * as fs from "node:fs";
import { describe, expect, it } from "vitest";
import { tensor, zeros } from "../../src/api/index.js";
import { load, restore } from "../../src/io/node.js";
import { decodeNpy } from "../../src/io/npy.js";
import { ndidx } from "../cli/support.js";
import { fixture, fixturePath, refusal, scratch } from "./support.js";

const MODEL = fixturePath("model.safetensors");

function fileOf(header, data = [], pad = 0) {
  const text = Buffer.from((typeof header === "string" ? header : JSON.stringify(header)).padEnd(pad));
  const length = Buffer.alloc(8);
  length.writeUint32LE(text.length);
  return Buffer.concat([length, text, Buffer.from(data)]);
}

function written(bytes, name = "a.safetensors") {
  const path = scratch()(name);
  fs.writeFileSync(path, bytes);
  return path;
}

const entry = (dtype, shape, ...offsets) => ({ dtype, shape, data_offsets: offsets });
const run = async (source, arg, input?) => {
  const { stdout, stderr } = await ndidx(["run", source, "--arg", `a=${arg}`, "--json"], input);
  return stderr || tensor(JSON.parse(stdout));
};

describe("a file of the safetensors package", () => {
  const grid = decodeNpy(fixture("grid"));

  it("gives each array as NumPy had it", async () => {
    const members = await load(MODEL);
    expect(Object.keys(members)).toHaveLength(16);
    for (const [name, t] of Object.entries(members)) expect(t).toEqual(decodeNpy(fixture(name)));
  });

  it("gives one array by its name, through every door", async () => {
    const into = zeros(grid.shape, "int16");
    await restore(MODEL, { grid: into });
    expect([await load(`${MODEL}:grid`), await run("a[...]", `${MODEL}:grid`), into]).toEqual([grid, grid, grid]);
    expect((await ndidx(["explain", "a[0]", "--arg", `a=${MODEL}:grid`])).stdout).toContain("result: int16[3, 4]");
  });

  it("lists its names where one is missing or wrong", async () => {
    for (const arg of [MODEL, `${MODEL}:w`]) expect(await run("a[...]", arg)).toMatch(/its members are .*"grid"/);
  });

  it("is refused when it is cut at any byte", async () => {
    const file = fileOf({ w: entry("U8", [2], 0, 2) }, [1, 2]);
    for (let length = 1; length < file.length; length++) {
      await expect(load(written(file.subarray(0, length)))).rejects.toThrow(refusal("file", /cut short/));
    }
  });
});

describe("safetensors", () => {
  it("widens bfloat16, also where it is not aligned", async () => {
    const halves = Uint16Array.of(0x3fc0, 0x8000, 0x7f80, 0x7fc0, 0x0001);
    const file = fileOf({ flag: entry("BOOL", [], 0, 1), w: entry("BF16", [5], 1, 11) }, [
      2,
      ...Buffer.from(halves.buffer),
    ]);
    const w = tensor([1.5, -0, Infinity, NaN, 2 ** -133], { dtype: "float32" });
    expect(await load(written(file))).toEqual({ flag: tensor(true), w });
  });

  it("is told by its first bytes, even if its header's length spells PK", async () => {
    const file = fileOf({ w: entry("I8", [1], 0, 1) }, [7], 0x4b50);
    const w = tensor([7], { dtype: "int8" });
    expect([await run("a[...]", written(file, "blob")), await run("a[...]", "-", [file])]).toEqual([w, w]);
  });

  it("opens with a dtype that we lack, which throws when it is touched", async () => {
    const path = written(
      fileOf(
        `{"q": ${JSON.stringify(entry("F8_E4M3", [1], 0, 1))}, "__proto__": ${JSON.stringify(entry("U8", [], 1, 2))}}`,
        [1, 2],
      ),
    );
    const members = await load(path);
    expect(members["__proto__"].item()).toBe(2);
    expect(() => members.q).toThrow(refusal("file", /a\.safetensors: "q": the dtype "F8_E4M3" is not supported/));
  });

  it.each([
    [fileOf("{"), /header is damaged/],
    [fileOf({ w: entry("U8", [-1], 0, 1) }, [1]), /"w" has no valid/],
    [fileOf({ w: entry("U8", [1], 1, 0) }, [1]), /"w" has no valid/],
    [fileOf({ w: entry("F32", [2], 0, 4) }, [0, 0, 0, 0]), /F32\[2\] takes 8 bytes, but its data_offsets give it 4/],
    [fileOf({ v: entry("U8", [1], 0, 1), w: entry("U8", [1], 0, 1) }, [1]), /"w" does not start where/],
    [fileOf({ w: entry("U8", [2 ** 40], 0, 2 ** 40) }), /cut short/],
    ["version https://git-lfs.github.com/spec/v1\n", /Git LFS/],
    ["", /empty/],
  ])("refuses damage: %#", async (file, message) => {
    await expect(load(written(file))).rejects.toThrow(refusal("file", message));
  });

  it.each([
    ["F32", 4, [0, 0, 0xc0, 0x3f]],
    ["BF16", 2, [0xc0, 0x3f]],
  ])("reads only the wanted part of a %s array of 2^33 elements", async (type, width, bytes) => {
    const [rows, columns] = [2 ** 21, 2 ** 12];
    const head = fileOf(
      { b: entry("U8", [1], 0, 1), w: entry(type, [rows, columns], 1, 1 + rows * columns * width) },
      [9],
    );
    const path = written(head);
    fs.truncateSync(path, head.length + rows * columns * width);
    const file = fs.openSync(path, "r+");
    fs.writeSync(file, Buffer.from(bytes), 0, width, head.length + ((rows - 1) * columns + 2) * width);
    fs.closeSync(file);
    expect((await run("a[[-1, 0], 1:3]", `${path}:w`)).toArray()).toEqual([
      [0, 1.5],
      [0, 0],
    ]);
    expect((await load(`${path}:b`)).toArray()).toEqual([9]);
  });
});

it("an .npz with a pickled member opens, and names the file when that is touched", async () => {
  const path = fixturePath("pickled.npz");
  const members = await load(path);
  expect([members.grid, await load(`${path}:grid`)]).toEqual(new Array(2).fill(decodeNpy(fixture("grid"))));
  expect(() => members.pickled).toThrow(refusal("file", /pickled\.npz: "pickled\.npy": .*pickled Python objects/));
});
