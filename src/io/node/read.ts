/** Arrays from files and pipes, in whichever format they are. */
import { extname } from "node:path";
import type { View } from "../../../runtime/layout.js";
import type { Seeking } from "../bytes.js";
import { badFile } from "../errors.js";
import { checkJsonBytes, decodeText, MAX_JSON_BYTES } from "../json/parse.js";
import { readJson, type Operand } from "../json/read.js";
import { readData } from "../npy/data.js";
import { checkDataBytes, readHeader, type Header } from "../npy/header.js";
import { findMember, readMemberArray, readMemberHeader, readMembers } from "../npz.js";
import { MAGIC, recognize, SIGNATURE_BYTES, startsWith, ZIP_MAGIC } from "../signatures.js";
import type { Entry } from "../zip/directory.js";
import type { Input } from "./input.js";

const FORMATS = ["npy", "npz", "json"] as const;

export type Format = (typeof FORMATS)[number];

/** How JSON may begin, in any encoding: with a byte-order mark, a zero byte, white space or a value. */
const JSON_START = /^(?:\0?[\s[{"\d\-tfnTFNI]|[\xef\xfe\xff])/;

/** The format that a path's extension names, in upper or lower case. */
export function formatOfPath(path: string): Format | undefined {
  return FORMATS.find((format) => extname(path).toLowerCase() === `.${format}`);
}

/** A magic string decides. Without one the extension does, and a pipe has none. */
export async function detectFormat(input: Input, path: string): Promise<Format> {
  const start = await input.peek(SIGNATURE_BYTES);
  if (startsWith(start, MAGIC)) return "npy";
  if (startsWith(start, ZIP_MAGIC)) return "npz";
  const format = formatOfPath(path);
  if (format) return format;
  if (start.length === 0 || JSON_START.test(String.fromCharCode(...start.subarray(0, 2)))) return "json";
  throw badFile("neither in NumPy's .npy format nor JSON", recognize(start));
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

/** How a `.npy` file is read: on its own, and in an archive. */
interface Reader<T> {
  file(input: Input): Promise<T>;
  member(entry: Entry): Seeking<T>;
}

async function readAny<T>(
  input: Input,
  path: string,
  name: string | undefined,
  reader: Reader<T>,
): Promise<T | Operand> {
  switch (name === undefined ? await detectFormat(input, path) : "npz") {
    case "npy":
      return reader.file(input);
    case "npz":
      return input.seek(function* (size): Seeking<T> {
        return yield* reader.member(findMember(yield* readMembers(size), name));
      });
    case "json":
      checkJsonBytes(await input.available(MAX_JSON_BYTES + 1));
      return readJson(decodeText(await input.peek(MAX_JSON_BYTES + 1)));
  }
}

/** One array. Of an archive it is `member`, or the only one. */
export function readOperand(input: Input, path: string, member?: string): Promise<Operand> {
  return readAny(input, path, member, { file: readNpy, member: readMemberArray });
}

/** Like `readOperand`, but of a `.npy` file only the header, which is held against the file's size. */
export function readOutline(input: Input, path: string, member?: string): Promise<Operand | Header> {
  return readAny(input, path, member, { file: readNpyHeader, member: readMemberHeader });
}
