/** Fuzzes the reader of `.npy` headers: valid ones, odd ones and damaged ones, alone and in an archive. */
import { deepStrictEqual } from "node:assert/strict";
import { zipSync } from "fflate";
import { IndexingError } from "../../runtime/errors/error.js";
import { sizeOf } from "../../runtime/array/layout.js";
import type { Tensor } from "../../src/api/tensor.js";
import { decodeNpy, decodeNpz, encodeNpy } from "../../src/io/npy.js";
import { Choices } from "../../spec/support/random.js";
import { damage } from "./damage.js";

/** Each with the bytes of an element. */
const DESCRIPTORS = Object.entries({
  ...{ b1: 1, i1: 1, i2: 2, i4: 4, i8: 8, u1: 1, u2: 2, u4: 4, u8: 8, f2: 2, f4: 4, f8: 8, c8: 8, c16: 16 },
  ...{ S0: 0, S1: 1, S5: 5, U0: 0, U1: 4, U3: 12, "?": 1, d: 8, D: 16 },
});

const ODD_SIZES = [-1, 0, 1, 2 ** 16, 2 ** 31, 2 ** 32, 2 ** 53, 2n ** 64n, 10n ** 39n, 10n ** 400n].map(String);
const ODD_WORDS = ["O", "V8", "<M8[ns]", "<f16", "<U999999999", "i4,f8", "", "object", "__proto__", "\\", "é😀"];
const TOKENS = [..."(){}[],:'\"\\-L \n\0\xff", "True", "None", "'shape'", "0x10", "1e3", "1.5", ...ODD_SIZES];

function literal(choose: Choices, depth: number): string {
  const items = (item: () => string): string => Array.from({ length: choose.below(4) }, item).join(", ");
  const inner = (): string => literal(choose, depth - 1);
  const leaves = [
    (): string => choose.of(ODD_SIZES),
    (): string => `'${choose.of(ODD_WORDS)}'`,
    (): string => choose.of(["True", "False", "None"]),
    (): string => `(${items(() => choose.of(ODD_SIZES))},)`,
    (): string => `(${`${choose.of(ODD_SIZES)},`.repeat(choose.between(60, 70))})`,
  ];
  const branches = [
    (): string => `(${items(inner)})`,
    (): string => `[${items(inner)}]`,
    (): string => `{${items(() => `${inner()}: ${inner()}`)}}`,
  ];
  return choose.of(depth > 0 ? [...leaves, ...branches] : leaves)();
}

/** The dict of a header as some writer might spell it. With `isOdd`, any value may be any literal. */
function dictOf(choose: Choices, descr: string, shape: readonly number[], isOdd: boolean): string {
  const [prefix, quote, long] = [choose.of(["", "u"]), choose.of(["'", '"']), choose.of(["", "L"])];
  const space = (): string => choose.of([" ", "", "\t", "\n  "]);
  const text = (content: string): string => prefix + quote + content + quote;
  const entries = Object.entries({
    descr: text(choose.of(["<", ">", "|", "=", ""]) + descr),
    fortran_order: choose.of(["False", "True"]),
    shape: `(${shape.map((size) => `${size}${long},`).join(space())})`,
  }).map(([key, value]) => `${text(key)}:${space()}${isOdd && choose.oneIn(3) ? literal(choose, 3) : value}`);
  return `{${choose.shuffled(entries).join(`,${space()}`)}${choose.of([", ", ""])}}${" ".repeat(choose.below(64))}\n`;
}

/** Here a file is a string with a character for each byte. */
function fileOf(choose: Choices, dict: string, dataBytes: number): string {
  const major = choose.between(1, 3);
  const length = Buffer.alloc(4);
  length.writeUint32LE(dict.length);
  const data = "\0".repeat(dataBytes);
  return `\x93NUMPY${String.fromCharCode(major, 0)}${length.toString("latin1", 0, major === 1 ? 2 : 4)}${dict}${data}`;
}

function archiveOf(choose: Choices, file: string): string {
  const options = { level: choose.of([0, 1] as const), mem: 0, mtime: "2000-01-01" } as const;
  return Buffer.from(zipSync({ "a.npy": Buffer.from(file, "latin1") }, options)).toString("latin1");
}

/** What was read can be walked, written and read again. */
function checkUsable(t: Tensor): void {
  const again = decodeNpy(encodeNpy(t));
  deepStrictEqual([again.dtype, again.shape, again.toTypedArray()], [t.dtype, t.shape, t.toTypedArray()]);
}

/** A file that was left valid has to be read, with its shape. Any other may be refused, by an `IndexingError`. */
export function fuzzOnce(random: () => number): void {
  const choose = new Choices((count) => Math.floor(random() * count));
  const fault = choose.of(["none", "values", "dict", "dict", "file", "archive"] as const);
  const damageIf = (stage: typeof fault, text: string): string =>
    fault === stage ? damage(choose, text, TOKENS) : text;

  const [descr, itemBytes] = choose.of(DESCRIPTORS);
  const shape = Array.from({ length: choose.below(5) }, () => choose.below(4));
  const dict = damageIf("dict", dictOf(choose, descr, shape, fault === "values"));
  const file = damageIf("file", fileOf(choose, dict, itemBytes * sizeOf(shape)));
  const isArchive = fault === "archive" || choose.oneIn(10);
  const bytes = Buffer.from(isArchive ? damageIf("archive", archiveOf(choose, file)) : file, "latin1");
  try {
    const arrays = isArchive ? Object.values(decodeNpz(bytes)) : [decodeNpy(bytes)];
    // An archive has checksums, so damage to it never gives another array.
    if (fault === "none" || fault === "archive")
      deepStrictEqual(
        arrays.map((t) => t.shape),
        [shape],
      );
    arrays.forEach(checkUsable);
  } catch (cause) {
    if (cause instanceof IndexingError && fault !== "none") return;
    throw new Error(`${isArchive ? "decodeNpz" : "decodeNpy"} of the bytes ${bytes.toString("hex")}`, { cause });
  }
}
