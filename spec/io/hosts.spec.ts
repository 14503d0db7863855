// The built package on Bun. To try another host, name its command, as in JS_HOST="deno run -A".
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findBun } from "../support/hosts.js";
import { project } from "../support/project.js";
import { describeWith } from "../support/needs.js";
import { fixture, fixturePath } from "./support.js";

const root = join(import.meta.dirname, "../..");

const [program, ...flags] = process.env.JS_HOST?.split(" ") ?? [findBun()];

const LIBRARY = `
import assert from "node:assert/strict";
import { chmodSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { arange } from "ndidx";
import { latestCheckpoint, load, save, Saver } from "ndidx/node";
import { Variable } from "ndidx/tf";

const t = arange(60_000).reshape(-1, 3);
for (const name of ["a.npy", "a.json", "a.csv"]) {
  await save(name, t);
  assert.deepEqual((await load(name)).toArray(), t.toArray());
}
await save("a.npz", { t }, { compressed: true });
assert.deepEqual((await load("a.npz")).t.toArray(), t.toArray());

chmodSync("a.npy", 0o640);
symlinkSync("a.npy", "link.npy");
await save("link.npy", arange(2));
assert.deepEqual([(await load("a.npy")).toArray(), statSync("a.npy").mode & 0o777], [[0, 1], 0o640]);

const w = new Variable([1, 2], { name: "w" });
const saver = new Saver([w], { maxToKeep: 1 });
for (const step of [1, 2]) await saver.save("run/model", { globalStep: step });
w.assign([0, 0]);
await saver.restore(await latestCheckpoint("run"));
assert.deepEqual([w.readValue().toArray(), readdirSync("run").length], [[1, 2], 2]);

await assert.rejects(load("none.npy"), { code: "file", message: /^cannot read none.npy: no such file/ });
await assert.rejects(load("run"), { code: "file", message: "cannot read run: it is a folder" });
await assert.rejects(save("none/a.npy", t), { code: "file", message: /^cannot write none.a.npy: no such file/ });
console.log(process.versions.bun ?? process.versions.deno);
`;

describeWith(program, "Bun")("on another host", () => {
  function run(cwd, args, input?) {
    const { status, stdout, stderr } = spawnSync(program, [...flags, ...args], {
      cwd,
      input,
      env: { ...process.env, NO_COLOR: "1" },
    });
    return { status, bytes: Uint8Array.from(stdout), stdout: String(stdout), stderr: String(stderr) };
  }
  const ndidx = (cwd, args, input?) => run(cwd, [join(root, "dist/cli.js"), ...args], input);

  it("ndidx/node loads, saves and keeps checkpoints", () => {
    const { stdout, stderr } = run(
      project({ "main.mjs": LIBRARY, "package.json": '{ "dependencies": { "ndidx": "*" } }' }),
      ["main.mjs"],
    );
    expect([stderr, stdout]).toEqual(["", expect.stringMatching(/^\d+\.\d+/)]);
  });

  it("the command reads and writes files and pipes", () => {
    const folder = project({});
    expect(ndidx(folder, ["run", "a[...]", "--arg", "a=-", "-o", "-"], fixture("grid")).bytes).toEqual(fixture("grid"));
    ndidx(folder, ["run", "a[0, :2]", "--arg", `a=${fixturePath("model.safetensors")}:grid`, "-o", "out.csv"]);
    expect(fs.readFileSync(join(folder, "out.csv"), "utf8")).toBe("0,1,2,3\n4,5,6,7\n");
    fs.writeFileSync(join(folder, "latin.csv"), "Größe\n1\n2\n", "latin1");
    fs.writeFileSync(join(folder, "wide.csv"), "\ufeffi\n1\n", "utf16le");
    expect(ndidx(folder, ["run", "a[i]", "-a", "a=latin.csv", "-a", "i=wide.csv"]).stdout).toBe(
      "tensor([2], dtype=int32)\n",
    );
  });

  it("the command reads a large file in part", () => {
    const folder = project({});
    ndidx(folder, ["run", "a[...]", "--arg", "a=int32[5000,1000]", "-o", "large.npy"]);
    expect(ndidx(folder, ["run", "a[-1, :2]", "--arg", "a=large.npy"]).stdout).toContain("[4999000, 4999001]");
  });

  it("the command explains, compiles, and names what is wrong", () => {
    const folder = project({});
    expect(ndidx(folder, ["--version"]).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect(ndidx(folder, ["explain", "a[::2]", "--arg", "a=int8[4]"]).stdout).toContain("strided_slice");
    ndidx(folder, ["compile", "a[0]", "--arg", "a=int8[?]", "-o", "pick.js"]);
    expect(fs.readdirSync(folder)).toEqual(expect.arrayContaining(["pick.js", "pick.d.ts"]));
    expect(ndidx(folder, ["run", "a[0]", "--arg", "a=none.npy"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^IndexingError: cannot read none.npy: no such file/),
    });
  });
});
