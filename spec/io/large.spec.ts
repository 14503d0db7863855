/** Archives past the limits of plain zip. The large arrays are zeros, which take little room on the disk. */
import * as fs from "node:fs";
import { constants, deflateRawSync } from "node:zlib";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { tensor, zeros } from "../../src/api/index.js";
import { load, restore, save } from "../../src/io/node.js";
import { withFile } from "../../src/io/node/input.js";
import { readOutline } from "../../src/io/node/read.js";
import { encodeNpy } from "../../src/io/npy.js";
import { crc32 } from "../../src/io/zip/crc.js";
import { CENTRAL, encode, END, LOCAL } from "../../src/io/zip/records.js";
import { zipPieces } from "../../src/io/zip/write.js";
import { dict, scratch, withHeader } from "./support.js";

const ZEROS = new Uint8Array(2 ** 24);

/** A `.npy` file of `count` times `ZEROS` and a last element of 42, in pieces. */
function mostlyZeros(count: number): Uint8Array[] {
  const header = withHeader(dict("<i4", `(${(count * ZEROS.length) / 4 + 1},)`));
  return [header, ...Array(count).fill(ZEROS), Uint8Array.of(42, 0, 0, 0)];
}

it("writes zip64 for a member past 4 GiB, and restores the one behind it past 4 GiB of a tensor", async () => {
  const path = scratch()("large.npz");
  const members = [
    { name: Buffer.from("large.npy"), pieces: mostlyZeros(256) },
    { name: Buffer.from("behind.npy"), pieces: [encodeNpy(tensor([7, 9]))] },
  ];
  const file = fs.openSync(path, "w");
  let position = 0;
  for (const piece of zipPieces(members, false)) {
    if (piece !== ZEROS) fs.writeSync(file, piece, 0, piece.length, position);
    position += piece.length;
  }
  fs.closeSync(file);

  const header = await withFile(path, (input) => readOutline(input, path, "large"));
  expect(header).toMatchObject({ dtype: "int32", shape: [2 ** 30 + 1] });
  // Only the pages that are written take memory.
  const target = zeros([2 ** 29 + 2], "float64");
  await restore(path, { behind: target.idx`[-2:]` });
  expect(target.idx`[-3:]`.toArray()).toEqual([0, 7, 9]);
}, 180_000);

it("reads a member that zlib deflated from more than 2 GiB", async () => {
  const pieces = mostlyZeros(128);
  // Blocks that were flushed but not finished can be strung together.
  const flushed = (piece: Uint8Array) => deflateRawSync(piece, { finishFlush: constants.Z_FULL_FLUSH });
  const packed = Buffer.concat([flushed(pieces[0]), ...Array(128).fill(flushed(ZEROS)), deflateRawSync(pieces[129])]);
  const name = Buffer.from("a.npy");
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const fields = { method: 8, crc: pieces.reduce(crc32, 0), size, packedSize: packed.length, nameLength: name.length };
  const [local, central] = [LOCAL, CENTRAL].map((layout) => Buffer.from([...encode(layout, fields), ...name]));
  const end = encode(END, { count: 1, countHere: 1, start: local.length + packed.length, length: central.length });
  const path = scratch()("large.npz");
  fs.writeFileSync(path, Buffer.concat([local, packed, central, Buffer.from(end)]));

  const { a } = await load(path);
  expect([a.shape, a.data[2 ** 29 - 1], a.data[2 ** 29]]).toEqual([[2 ** 29 + 1], 0, 42]);
}, 180_000);

it("saves more than 65,535 members so that another reader finds them all, and loads them", async () => {
  const path = scratch()("many.npz");
  const numbers = [...Array(2 ** 16 + 1).keys()];
  await save(path, Object.fromEntries(numbers.map((i) => [`m${i}`, i])));
  expect(Object.keys(unzipSync(fs.readFileSync(path))).length).toBe(numbers.length);
  expect(Object.values(await load(path)).map((t) => t.item())).toEqual(numbers);
});
