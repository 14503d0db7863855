/** Files as people bring them, through the command and through `load` alike. */
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { load } from "../../src/io/node.js";
import { dict, fixture, fixturePath, scratch, VALUES, withHeader } from "../io/support.js";
import { ndidx } from "./support.js";

const whole = (path: string, ...rest: string[]) => ndidx(["run", "a[...]", "--arg", `a=${path}`, ...rest]);

describe("a file that is read", () => {
  it.each(Object.keys(VALUES))("comes back from --json with NumPy's bytes: %s", async (name) => {
    const { stdout } = await whole(fixturePath(name), "--json");
    expect(JSON.parse(stdout)).toHaveProperty("shape", [VALUES[name].length]);
    expect((await whole(stdout, "-o", "-")).bytes).toEqual(fixture(name));
  });

  it.each(["utf8", "utf16le"] as const)("may be Python's JSON as Windows saves it in %s", async (encoding) => {
    const path = scratch()("my données=1.JSON");
    fs.writeFileSync(path, "\ufeff[\r\n  NaN,\r\n  -Infinity,\r\n  0.5\r\n]\r\n", encoding);
    expect(JSON.parse((await whole(path, "--json")).stdout).values).toEqual(["NaN", "-Infinity", 0.5]);
    expect((await load(path)).toArray()).toEqual([NaN, -Infinity, 0.5]);
  });

  it("may be a member named with its .npy, as in NumPy", async () => {
    expect((await whole(`${fixturePath("stored.npz")}:grid.npy`, "-o", "-")).bytes).toEqual(fixture("grid"));
  });

  it.each(["grid.npy", "archive.npz"])("may be a FIFO that gives %s", async (name) => {
    const path = scratch()("fifo");
    execFileSync("mkfifo", [path]);
    const [{ bytes }] = await Promise.all([whole(path, "-o", "-"), fs.promises.writeFile(path, fixture(name))]);
    expect(bytes).toEqual(fixture("grid"));
  });
});

describe("a file that is refused", () => {
  /** Both name the file and give the same cause, and the command leaves its output whole. */
  async function causeOf(name: string, content: string | Uint8Array) {
    const at = scratch();
    fs.writeFileSync(at(name), content);
    fs.writeFileSync(at("out.npy"), "old");
    const { code, stdout, stderr } = await whole(at(name), "-o", at("out.npy"));
    const error = await load(at(name)).catch((error) => error);
    expect([code, stdout, stderr]).toEqual([1, "", `IndexingError: ${error.message}\n`]);
    expect([fs.readdirSync(at()).length, fs.readFileSync(at("out.npy"), "utf8")]).toEqual([2, "old"]);
    const lead = `${at(name)}: `;
    expect(error.message.slice(0, lead.length)).toBe(lead);
    return error.message.slice(lead.length);
  }

  it.each([
    ["a.npy", /empty/, ""],
    ["a.npz", /empty/, ""],
    ["a.json", /empty/, ""],
    ["a.npy", /not in NumPy's/, "[1, 2]"],
    ["a.npz", /not in NumPy's/, "[1, 2]"],
    ["a.png", /neither/, Buffer.from("\x89PNG\r\n", "latin1")],
    ["a.npy", /Git LFS/, "version https://git-lfs.github.com/spec/v1\n"],
    ["a.npy.gz", /gzip/, gzipSync(fixture("grid"))],
    ["a.npy", /is a pickle/, Buffer.from("\x80\x04K\x01.", "latin1")],
    ["a.npy", /claims float64\[1000000000\].*only 1 follow/, withHeader(dict("<f8", "(1000000000,)"), [1])],
    ["a.npy", /pickled/, fixture("pickled")],
    ["a.npy", /structured/, fixture("structured")],
    ["a.npy", /date/, fixture("dates")],
    ["a.npy", /bfloat16/, withHeader(dict("<V2", "()"), [0, 0])],
    ["a.json", /ragged: \[1\] is a row of 1, but \[0\] is a row of 2/, "[[1, 2], [3]]"],
    ["a.json", /nested too deeply/, "[".repeat(1e6)],
  ])("is named with the cause: %s, %s", async (name, cause, content) => {
    expect(await causeOf(name, content)).toMatch(cause);
  });

  it.each(["grid.npy", "archive.npz"])("may be %s, cut at any byte", async (name) => {
    const file = fixture(name);
    for (let length = 1; length < file.length; length++) {
      expect(await causeOf(name, file.subarray(0, length))).toMatch(/cut short/);
    }
  });

  it("may be missing, or a folder", async () => {
    const at = scratch();
    await expect(load(at("a.npz"))).rejects.toThrow(`cannot read ${at("a.npz")}: no such file`);
    await expect(load(at())).rejects.toThrow(`cannot read ${at()}: it is a folder`);
  });
});

describe("compile -o", () => {
  it.each([
    ["pick.js", "pick.d.ts"],
    ["pick.d.ts", "pick.js"],
  ])("that cannot write %s leaves %s as it was", async (blocked, other) => {
    const at = scratch();
    fs.mkdirSync(at(blocked));
    fs.writeFileSync(at(other), "old");
    const { code, stderr } = await ndidx(["compile", "a[0]", "--arg", "a=int8[?]", "-o", at("pick.js")]);
    expect([code, stderr]).toEqual([1, `IndexingError: cannot write ${at(blocked)}: it is a folder\n`]);
    expect([fs.readdirSync(at()).length, fs.readFileSync(at(other), "utf8")]).toEqual([2, "old"]);
  });
});
