import * as fs from "node:fs";
import { Readable } from "node:stream";
import { describe, expect, it } from "vitest";
import type { View } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { PIECE_BYTES } from "../../src/io/bytes.js";
import { badFile } from "../../src/io/errors.js";
import { withFile, withStream } from "../../src/io/node/input.js";
import { readOperand, readOutline } from "../../src/io/node/read.js";
import { writeWhole } from "../../src/io/node/write.js";
import { encodePieces } from "../../src/io/npy/data.js";
import { dict, fixture, refusal, scratch, VALUES, withHeader } from "./support.js";

const load = (path: string) => withFile(path, (input) => readOperand(input, path)) as Promise<Strided>;

function pipe(bytes: Uint8Array, chunk: number) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunk) }, (_, i) =>
    bytes.subarray(i * chunk, (i + 1) * chunk),
  );
  return withStream("pipe", Readable.from(chunks), (input) => readOperand(input, "-")) as Promise<Strided>;
}

/** A file of zeros that takes no room on the disk, but for its last byte. */
function sparse(path: string, size: number) {
  const header = withHeader(dict("|u1", `(${size},)`));
  fs.writeFileSync(path, header);
  fs.truncateSync(path, header.length + size - 1);
  fs.appendFileSync(path, Uint8Array.of(42));
}

describe("reading", () => {
  it.each([1, 7, 1000])("tells the format of a pipe that gives %i bytes at a time", async (chunk) => {
    expect((await pipe(fixture("complex128-big"), chunk)).toArray()).toEqual(VALUES.complex128);
    expect((await pipe(Buffer.from("\ufeff[10, 20, 30]", "utf16le"), chunk)).toArray()).toEqual([10, 20, 30]);
  });

  it("holds a header against what a pipe really gives", async () => {
    const claim = withHeader(dict("<f8", `(${2 ** 40},)`), [1, 2]);
    await expect(pipe(claim, 16)).rejects.toThrow(refusal("file", /^pipe: .*only 2 follow/));
  });

  it("reads a file past 2 GiB", async () => {
    const path = scratch()("large.npy");
    sparse(path, 2 ** 31 + 5);
    const { data }: View = await load(path);
    expect([data.length, data[2 ** 31 + 3], data[2 ** 31 + 4]]).toEqual([2 ** 31 + 5, 0, 42]);
  });

  it("refuses a JSON file past 256 MiB", async () => {
    const path = scratch()("huge.json");
    fs.writeFileSync(path, "[");
    fs.truncateSync(path, 2 ** 32);
    await expect(load(path)).rejects.toThrow(refusal("limit", /huge\.json: .*256 MiB/));
  });

  it("outlines a file by its header, even one too large to load", async () => {
    const path = scratch()("huge.npy");
    sparse(path, 2 ** 36);
    expect(await withFile(path, (input) => readOutline(input, path))).toMatchObject({
      dtype: "uint8",
      shape: [2 ** 36],
    });
  });
});

describe("writing", () => {
  const text = [Buffer.from("new")];

  it("writes and reads an array of several pieces", async () => {
    const path = scratch()("pieces.npy");
    const data = new Int32Array(PIECE_BYTES / 2 + 3).map((_, i) => i);
    await writeWhole(path, encodePieces(new Strided(data, "int32", [data.length])));
    expect(Buffer.from(((await load(path)).data as Int32Array).buffer).equals(Buffer.from(data.buffer))).toBe(true);
  });

  it("leaves the old file whole, and nothing beside it, if it fails halfway", async () => {
    const at = scratch();
    fs.writeFileSync(at("out"), "old");
    function* failing() {
      yield* text;
      throw badFile("halfway");
    }
    await expect(writeWhole(at("out"), failing())).rejects.toThrow(refusal("file", /out: halfway/));
    expect([fs.readdirSync(at()), fs.readFileSync(at("out"), "utf8")]).toEqual([["out"], "old"]);
  });

  it("keeps the mode of the file that it replaces", async () => {
    const path = scratch()("out");
    fs.writeFileSync(path, "old");
    fs.chmodSync(path, 0o662);
    await writeWhole(path, text);
    expect([fs.statSync(path).mode & 0o777, fs.readFileSync(path, "utf8")]).toEqual([0o662, "new"]);
  });

  it.each([true, false])("writes through a symbolic link (its target exists: %s)", async (exists) => {
    const at = scratch();
    if (exists) fs.writeFileSync(at("target"), "old");
    fs.symlinkSync("target", at("link"));
    await writeWhole(at("link"), text);
    expect([fs.readlinkSync(at("link")), fs.readFileSync(at("target"), "utf8")]).toEqual(["target", "new"]);
  });

  it("writes straight to an open descriptor", async () => {
    const path = scratch()("log");
    fs.writeFileSync(path, "old ");
    const descriptor = fs.openSync(path, "a");
    await writeWhole(`/dev/fd/${descriptor}`, text).finally(() => fs.closeSync(descriptor));
    expect(fs.readFileSync(path, "utf8")).toBe("old new");
  });

  it("names a path that cannot be written", async () => {
    const at = scratch();
    await expect(writeWhole(at("no/out"), text)).rejects.toThrow(refusal("file", /cannot write .*no\/out: no such/));
    await expect(writeWhole(at(), text)).rejects.toThrow(refusal("file", /is a folder/));
  });
});
