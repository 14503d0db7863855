/** `ndidx compile`, and what it writes in a project that depends on the built package. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { ndidx } from "../cli/support.js";
import { project } from "../support/project.js";

const command = (source, args, ...more) =>
  ndidx(["compile", source, ...args.split(" ").flatMap((arg) => ["--arg", arg]), ...more]);

async function write(path, source, args, ...more) {
  expect(await command(source, args, ...more, "-o", path)).toMatchObject({ code: 0, stdout: "", stderr: "" });
}

function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

describe("the command", () => {
  it("writes a module that runs without eval, and its declarations", async () => {
    const folder = project({
      "app.mjs": 'import f from "./f.mjs"; console.log(f({ a: [4, 5], i: [1], k: 2 ** 40 }).item());',
    });
    const given = ["a[:k][i]", "a=uint8[?] i=[0] k=1"];
    await write(join(folder, "f.mjs"), ...given);
    expect(readdirSync(folder).sort()).toEqual(["app.mjs", "f.d.mts", "f.mjs", "node_modules"]);
    expect((await command(...given)).stdout).toBe(readFileSync(join(folder, "f.mjs"), "utf8"));
    expect(node(folder, "--disallow-code-generation-from-strings", "app.mjs")).toBe("5\n");
  });

  it.each([
    ["a[0", "f.js", [], 1],
    ["a[i]", "f.js", [], 1],
    ["a[0]", "f.txt", [], 2],
    ["a[0]", "f.js", ["--op", "pow"], 2],
    ["a[0]", "f.js", ["--target", "c"], 2],
  ])("writes nothing for %s -o %s %j", async (source, name, more, code) => {
    const folder = project({});
    const result = await command(source, "a=int32[?]", "-o", join(folder, name), ...more);
    expect([result.code, readdirSync(folder)]).toEqual([code, ["node_modules"]]);
    expect(result.stderr).not.toMatch(/^\s+at /m);
  });
});

it.each([
  ["a[1:-1:2, ..., tf.newaxis, i]", "a=float32[?,?,4] i=int32[?]", []],
  ["a[i, j]", "a=float32[?,?] i=int32[?] j=int32[?]", []],
  ["a[(a > x) & (a < 5)]", "a=float32[?,?] x=float64", []],
  ["a[::-1][:, i][m]", "a=float32[?,?] i=int32[?] m=bool[?]", []],
  ["a[i]", "a=float32[?,?] i=int32[?]", ["--op", "assignAdd"]],
  ["a[i]", "a=float32[?] i=int32[?]", ["--op", "assignAdd"]],
  ["a[a < 0]", "a=float32[?,?]", ["--op", "assign"]],
])("an app with %s of %s %j bundles to at most 16 KB, with no parser and no eval", async (source, args, more) => {
  const folder = project({ "app.js": 'import f from "./f.js"; console.log(f(globalThis.bindings));' });
  await write(join(folder, "f.js"), source, args, ...more);
  const { outputFiles } = await build({
    entryPoints: [join(folder, "app.js")],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const [{ text }] = outputFiles;
  expect(text).not.toMatch(/chevrotain|\bFunction\(|\beval\(/i);
  expect(gzipSync(text).length).toBeLessThanOrEqual(16 * 1024);
});

const CONSUMER = `
import { tensor, zeros, type Tensor } from "ndidx";
import type { Gpu, GpuTensor } from "ndidx/webgpu";
import read from "./read.mjs";
import update from "./update.mjs";
import deviceRead from "./device-read.mjs";
import deviceUpdate from "./device-update.mjs";

declare const gpu: Gpu;
const a = zeros([3], "float32");
const data: Float32Array = read({ a, constructor: [0] }, { bounds: "clip", out: a }).data;
const wrapped: Tensor = tensor(update({ a: data, constructor: Int32Array.of(0) }, 1));
const g: GpuTensor<"float32"> = await deviceRead({ a: gpu.upload(a), constructor: [0] });
await (await deviceUpdate({ a: g, constructor: gpu.upload(zeros([1], "int32")) }, g, { deterministic: true })).read();
// @ts-expect-error: another dtype
read({ a: zeros([3], "int8"), constructor: [0] });
// @ts-expect-error: a string is no operand
read({ a, constructor: "0" });
// @ts-expect-error: an update needs a value
update({ a, constructor: [0] });
// @ts-expect-error: the tensor is on the host
await deviceRead({ a, constructor: [0] });
`;

it("the declarations of both targets type a program", async () => {
  const folder = project({ "consumer.mts": CONSUMER });
  for (const [name, ...more] of [["read"], ["update", "--op", "add"]]) {
    const given = ["a[constructor]", "a=float32[?] constructor=int32[?]", ...more];
    await write(join(folder, `${name}.mjs`), ...given);
    await write(join(folder, `device-${name}.mjs`), ...given, "--target", "wgsl");
  }
  const tsc = resolve(import.meta.dirname, "../../node_modules/typescript/bin/tsc");
  const flags = ["--strict", "--noEmit", "--skipDefaultLibCheck", "--module", "nodenext", "--target", "es2022"];
  expect(node(folder, tsc, ...flags, "consumer.mts")).toBe("");
});
