/** Arrays from files and pipes, in whichever format they are. */
import { extname } from "node:path";
import { IndexingError } from "../../../runtime/errors.js";
import type { View } from "../../../runtime/layout.js";
import { badFile } from "../errors.js";
import { decodeText, MAX_JSON_BYTES } from "../json/parse.js";
import { readJson, type Operand } from "../json/read.js";
import { readData } from "../npy/data.js";
import { checkDataBytes, MAGIC, readHeader, startsWith, ZIP_MAGIC, type Header } from "../npy/header.js";
import type { Input } from "./input.js";

const FORMATS = ["npy", "npz", "json"] as const;

export type Format = (typeof FORMATS)[number];

/** How JSON may begin, in any encoding: with a byte-order mark, a zero byte, white space or a value. */
const JSON_START = /^(?:\0?[\s[{"\d\-tfnTFNI]|[\xef\xfe\xff])/;

/** The format that a path's extension names, in upper or lower case. */
export function formatOfPath(path: string): Format | undefined {
  return FORMATS.find((format) => extname(path).toLowerCase() === `.${format}`);
}

export function npzUnsupported(): IndexingError {
  return new IndexingError(
    "unsupported",
    ".npz archives are not supported",
    undefined,
    "use a .npy file for each array",
  );
}

/** A magic string decides. Without one the extension does, and a pipe has none. */
async function detectFormat(input: Input, path: string): Promise<Format> {
  const start = await input.peek(MAGIC.length);
  if (startsWith(start, MAGIC)) return "npy";
  if (startsWith(start, ZIP_MAGIC)) return "npz";
  const format = formatOfPath(path);
  if (format) return format;
  if (start.length === 0 || JSON_START.test(String.fromCharCode(...start.subarray(0, 2)))) return "json";
  throw badFile("neither in NumPy's .npy format nor JSON");
}

async function readNpy(input: Input): Promise<View> {
  const header = await input.read(readHeader());
  return input.read(readData(header, await input.available(header.dataBytes)));
}

async function readNpyHeader(input: Input): Promise<Header> {
  const header = await input.read(readHeader());
  checkDataBytes(header, await input.available(header.dataBytes));
  return header;
}

async function readAny<T>(input: Input, path: string, npy: (input: Input) => Promise<T>): Promise<T | Operand> {
  switch (await detectFormat(input, path)) {
    case "npy":
      return npy(input);
    case "npz":
      throw npzUnsupported();
    case "json":
      return readJson(decodeText(await input.peek(MAX_JSON_BYTES + 1)));
  }
}

export function readOperand(input: Input, path: string): Promise<Operand> {
  return readAny(input, path, readNpy);
}

/** Like `readOperand`, but of a `.npy` file only the header, which is held against the file's size. */
export function readOutline(input: Input, path: string): Promise<Operand | Header> {
  return readAny(input, path, readNpyHeader);
}
