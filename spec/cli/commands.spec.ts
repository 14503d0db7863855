import { copyFileSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fixture, fixturePath, scratch } from "../io/support.js";
import { ndidx } from "./support.js";

const PICK = "a[1:-1:2, ..., tf.newaxis, idx]";
const FILES = ["--arg", "a=examples/data/a.npy", "--arg", "idx=examples/data/i.npy"];

async function json(...args: string[]) {
  const { code, stdout, stderr } = await ndidx([...args, "--json"]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return JSON.parse(stdout) as Record<string, unknown>;
}

describe("ndidx run", () => {
  it.each([
    [
      "a[:, c]",
      ["a=int32[2,3]", "c=[2,0]"],
      [
        [2, 0],
        [5, 3],
      ],
    ],
    ["a[i]", ["a=[1.5, 2.5]", "i=-1"], 2.5],
    ["a[:n]", ["a=[1, 2]", "n=null"], [1, 2]],
    ["a[m]", ["a=[1, 2]", "m=[False, True]"], [2]],
    ["[::2]", ["x=float16[3]"], [0, 2]],
    ["a[126:]", ["a=int8[130]"], [126, 127, -128, -127]],
    ["a[a == x]", ["a=[9007199254740992, 9007199254740993]", "x=9007199254740993"], ["9007199254740993"]],
    ["__proto__[größe]", ["__proto__=[4, 5]", "größe=1"], 5],
    ["a[[2, 1]]", [`a=${fixturePath("unicode")}`], ["😀a\0b", "né"]],
    ["a[1, 2]", [`a=${fixturePath("fortran")}`], [20, 21, 22, 23]],
  ])("evaluates %s with %j", async (expression, args, values) => {
    expect((await json("run", expression, ...args.flatMap((arg) => ["--arg", arg]))).values).toEqual(values);
  });

  it.each([
    [
      ["--bounds", "clip"],
      [0, 2],
    ],
    [
      ["--bounds", "wrap"],
      [0, 1],
    ],
    [
      ["--bounds", "fill"],
      [0, 0],
    ],
    [
      ["--fill", "-1"],
      [0, -1],
    ],
  ])("takes %j", async (options, values) => {
    expect((await json("run", "a[[0, 4]]", "--arg", "a=int32[3]", ...options)).values).toEqual(values);
  });

  it.each(["my données.npy", "lr=0.1.NPY", "int8[2].npy", "no extension"])("reads and replaces %j", async (name) => {
    const path = scratch()(name);
    copyFileSync("examples/data/a.npy", path);
    const result = await ndidx(["run", PICK, "--arg", `a=${path}`, "--arg", "idx=[3,0,2]", "-o", path]);
    expect(result).toMatchObject({ code: 0, stdout: "", stderr: "" });
    expect(Uint8Array.from(readFileSync(path))).toEqual(fixture("picked"));
  });

  it("saves JSON to a .json path, and reads it back with its dtype", async () => {
    const path = scratch()("out.JSON");
    await ndidx(["run", PICK, ...FILES, "-o", path]);
    expect(JSON.parse(readFileSync(path, "utf8"))).toHaveProperty("shape", [3, 5, 1, 3]);
    expect((await ndidx(["run", "a[...]", "--arg", `a=${path}`, "-o", "-"])).bytes).toEqual(fixture("picked"));
  });

  it("reads standard input once for all the names that it is given to", async () => {
    const result = await ndidx(["run", "a[b]", "--arg", "a=-", "--arg", "b=-"], [Buffer.from("[1, 0]")]);
    expect(result.stdout).toBe("tensor([0, 1], dtype=int32)\n");
  });
});

describe("ndidx explain", () => {
  it("gives the same plan for files as for their types", async () => {
    const plan = await json("explain", PICK, ...FILES);
    expect(plan).toMatchObject({ dtype: "float32", shape: [3, 5, 1, 3] });
    expect(await json("explain", PICK, "--arg", "a=float32[8,5,4]", "--arg", "idx=int32[3]")).toEqual(plan);
  });

  it("leaves open what depends on a size that is not given", async () => {
    expect((await json("explain", "a[1:, i]", "--arg", "a=int8[?,4]", "--arg", "i=[0,1]")).shape).toEqual([null, 2]);
  });
});

describe("failures", () => {
  it.each([
    [["run", "a[7]", "--arg", "a=int32[5]"], 1, /index 7 is out of bounds[^]*\^/],
    [["run", "a[", "--arg", "a=int32[5]"], 1, /\^/],
    [["run", "a[0]", "--arg", "a=missing.npy"], 1, /cannot read missing\.npy: no such file/],
    [["run", "a[0]", "--arg", "a=spec"], 1, /cannot read spec: it is a folder/],
    [["run", "a[0]", "--arg", "a=[1, 2"], 1, /--arg a: not valid JSON/],
    [["run", "a[0]", "--arg", "a=flaot32[2]"], 1, /names no dtype/],
    [["run", "a[0]", "--arg", "a=int32[?]"], 1, /give a size/],
    [["run", "a[0]", "--arg", "a=int32[1000000,1000000]"], 1, /allocate/],
    [["explain", "a[0]", "--arg", `a=${fixturePath("dates")}`], 1, /dates\.npy: date/],
    [[], 2, /Usage/],
    [["rnu"], 2, /Did you mean run/],
    [["run"], 2, /missing required argument/],
    [["run", "a[0,", "1]"], 2, /too many arguments/],
    [["run", "a[0]", "--arg", "a.npy"], 2, /name=value/],
    [["run", "a[0]", "--arg", "a=1", "--arg", "a=2"], 2, /twice/],
    [["run", "a[0]", "--bounds", "clamp"], 2, /raise, clip, wrap, fill/],
    [["run", "a[0]", "--fill", "x"], 2, /JSON value/],
    [["run", "a[0]", "--bounds", "clip", "--fill", "1"], 2, /no effect/],
  ])("%j exits with %i", async (args, code, message) => {
    const result = await ndidx(args);
    expect(result).toMatchObject({ code, stdout: "" });
    expect(result.stderr).toMatch(message);
    expect(result.stderr).not.toMatch(/internal error|\n\s+at /);
  });
});

describe("the manual", () => {
  const pages = ["cli", "files"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join("");
  const examples = [...pages.matchAll(/^\$ ndidx (.*)\n((?:(?!\$ |```).*\n)*)/gm)].map((match) => match.slice(1));

  it.each(examples)("shows what `ndidx %s` prints", async (line, shown) => {
    const { stdout, stderr } = await ndidx(line.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', "")));
    expect(stdout + stderr).toBe(shown);
  });
});
