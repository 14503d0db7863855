import { closeSync, ftruncateSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { describe, expect, it, vi } from "vitest";
import { arange } from "../../src/api/index.js";
import { withProgress } from "../../src/cli/progress.js";
import { readBytes } from "../../src/io/bytes.js";
import { npySource } from "../../src/io/node/npy-source.js";
import { openZarrFolder } from "../../src/io/node/zarr-folder.js";
import { encodeHeader, readHeader } from "../../src/io/npy/header.js";
import { readPaged } from "../../src/io/paged/read.js";
import { project } from "../support/project.js";
import { ndidx } from "./support.js";

const valuesOf = async (...args: string[]) => JSON.parse((await ndidx(["run", ...args, "--json"])).stdout).values;

describe.each([
  ["<i4", false],
  [">i4", true],
])("a .npy file of %s (Fortran order: %s)", (descr, isFortran) => {
  const t = arange(5 * 30 * 1100).reshape([5, 30, 1100]);
  const text = Buffer.from(encodeHeader(descr, t.shape)).toString("latin1");
  const body = Buffer.from((isFortran ? t.transpose() : t).copy().data.buffer);
  const file = Buffer.concat([
    Buffer.from(isFortran ? text.replace("False", "True ") : text, "latin1"),
    descr[0] === ">" ? body.swap32() : body,
  ]);

  async function read(source: string) {
    const reads: number[] = [];
    const blocks = npySource(readBytes(readHeader(), file), async (buffer, position) => {
      reads.push(buffer.length);
      return file.copy(buffer, 0, position);
    });
    const result = await readPaged(blocks, source);
    expect(result.shape).toEqual(t.idx(source).shape);
    expect(Buffer.from(result.data.buffer).equals(Buffer.from(t.idx(source).copy().data.buffer))).toBe(true);
    return reads;
  }

  it.each(["a[::-2, [29, 0], 5::7]", "a[a % 1001 == 0]", "a[[4, 0], :, [1099, 3]]"])("gives %s", async (source) => {
    await read(source);
  });

  it("reads one block for an element, and neighbours in one go", async () => {
    const [bytes, ...more] = await read("a[2, 7, 500]");
    expect([bytes <= 2 ** 14, more]).toEqual([true, []]);
    expect(await read("a[::-1]")).toEqual([body.length]);
  });
});

it("takes rows of a file that is too large to be read whole", async () => {
  const path = join(project({}), "large.npy");
  const header = encodeHeader("|u1", [5e6, 4000]);
  const file = openSync(path, "w");
  writeSync(file, header);
  ftruncateSync(file, header.length + 2e10);
  writeSync(file, Uint8Array.of(1, 2), 0, 2, header.length + 2e10 - 2);
  closeSync(file);
  expect(await valuesOf("a[i, -2:]", "-a", `a=${path}`, "-a", "i=[-1,0,5000000]", "--fill", "9")).toEqual([
    [1, 2],
    [0, 0],
    [9, 9],
  ]);
});

describe("a Zarr folder", () => {
  const metadata = { zarr_format: 2, shape: [4], chunks: [2], dtype: "|u1", order: "C", fill_value: 3 };
  const folder = project({
    "a/.zarray": JSON.stringify(metadata),
    "g/.zgroup": '{"zarr_format":2}',
    "b/zarr.json": "{",
    "d/.zarray": JSON.stringify({ ...metadata, dtype: "<M8[ns]" }),
    "z/.zarray": JSON.stringify({ ...metadata, compressor: { id: "zstd" } }),
    "z/0": "any",
    "x/.zarray": JSON.stringify({ ...metadata, compressor: { id: "lzma" } }),
    "x/0": "any",
  });
  const a = join(folder, "a");
  writeFileSync(join(a, "0"), Uint8Array.of(1, 0));

  it("is indexed, and indexes", async () => {
    expect(await valuesOf("a[::-1]", "-a", `a=${a}`)).toEqual([3, 3, 0, 1]);
    expect(await valuesOf("x[a]", "-a", `a=${a}`, "-a", "x=[5,6,7,8]")).toEqual([6, 5, 8, 8]);
  });

  it("counts as its type for explain and compile", async () => {
    for (const command of [["explain", "--json"], ["compile"]]) {
      const run = (value: string) => ndidx([...command, "a[1:]", "-a", `a=${value}`]);
      expect(await run(a)).toEqual({ ...(await run("uint8[4]")), code: 0 });
    }
  });

  it.each([
    ["g", "it is a Zarr group"],
    ["b", "cannot open the Zarr array: zarr.json: not valid JSON"],
    ["d", "dates (datetime64)"],
  ])("is refused if it holds no array that can be read (%s)", async (name, message) => {
    const { code, stderr } = await ndidx(["run", "a[0]", "-a", `a=${join(folder, name)}`]);
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  });

  it("needs zarrita for a compressor alone, and says what to install", async () => {
    const missing = Object.assign(new Error("not found"), { code: "ERR_MODULE_NOT_FOUND" });
    vi.doMock("zarrita", () => ({
      get then() {
        throw missing;
      },
    }));
    const read = async (path: string) => (await readPaged(await openZarrFolder(path), "a[:2]")).toArray();
    expect(await read(a)).toEqual([1, 0]);
    await expect(read(join(folder, "z"))).rejects.toThrow("npm install zarrita");
    vi.doUnmock("zarrita");
  });

  it("is explained, but not run, if its compressor is unknown", async () => {
    const args = ["a[0]", "-a", `a=${join(folder, "x")}`];
    expect((await ndidx(["explain", ...args])).code).toBe(0);
    const { code, stderr } = await ndidx(["run", ...args]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('codec "numcodecs.lzma": it is not supported')]);
  });
});

it.each([
  [true, "\r\x1b[Kreading: 2 of 4 chunks (50%)\r\x1b[K"],
  [false, ""],
])("shows progress once work is long, and clears it (terminal: %s)", async (isTTY, expected) => {
  vi.stubEnv("TERM", "xterm");
  let [text, time] = ["", 0];
  const output = Object.assign(new Writable({ write: (chunk, _, done) => ((text += chunk), done()) }), { isTTY });
  const work = async ({ onProgress }) => {
    onProgress?.({ done: 1, total: 4 });
    time = 600;
    onProgress?.({ done: 2, total: 4 });
    onProgress?.({ done: 3, total: 4 });
  };
  await withProgress(output, work, () => time);
  vi.unstubAllEnvs();
  expect(text).toBe(expected);
});
