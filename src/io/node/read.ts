/** Arrays from files and pipes, in whichever format they are. */
import type { View } from "../../../runtime/array/layout.js";
import { findMember, type Members } from "../archive.js";
import type { Seeking } from "../bytes.js";
import { badFile } from "../errors.js";
import { isJsonScalar } from "../json/parse.js";
import { readJson, type Operand } from "../json/read.js";
import { readData } from "../npy/data.js";
import { checkDataBytes, readHeader, type Header } from "../npy/header.js";
import { readNpz } from "../npz.js";
import { readSafetensors } from "../safetensors.js";
import { readTable } from "../table/read.js";
import { checkTextBytes, decodeText, MAX_TEXT_BYTES } from "../text.js";
import { detectFormat, type Format } from "./formats.js";
import type { Input } from "./input.js";

/** A text that starts with a bracket is JSON, unless that closes and a table goes on, as after `[Data]` or `[m],[s]`. */
const JSON_START = /^\s*(?:\{|\[(?![^[\]"]*\][^\r\n]*[\r\n]\s*\S))/;

export function isArchive(format: Format): boolean {
  return format === "npz" || format === "safetensors";
}

/** Lends `use` the members of an archive. A file of any other format is refused as no `.npz`. */
export function withMembers<T>(input: Input, format: Format, use: (members: Members) => Seeking<T>): Promise<T> {
  return input.seek(function* (size): Seeking<T> {
    return yield* use(yield* (format === "safetensors" ? readSafetensors : readNpz)(size));
  });
}

/** JSON is read under any name. A lone number is JSON too, unless the name says that it is a column. */
async function readText(input: Input, format: Format): Promise<Operand> {
  checkTextBytes(await input.available(MAX_TEXT_BYTES + 1));
  const bytes = await input.peek(MAX_TEXT_BYTES + 1);
  if (format !== "json") {
    // Only a table's title and header can go beyond ASCII, so a wrong guess at their encoding does no harm.
    const text = decodeText(bytes, "latin1");
    if (!JSON_START.test(text) && !(format === "txt" && isJsonScalar(text))) return readTable(text, format === "tsv");
  }
  return readJson(decodeText(bytes));
}

/** Of a binary array it reads the `part` that is asked for. A text is always read whole. */
async function readAny(input: Input, path: string, part: "array" | "header", name?: string): Promise<Operand | Header> {
  const format = await detectFormat(input, path);
  if (isArchive(format)) return withMembers<View | Header>(input, format, (all) => findMember(all, name)[part]());
  if (name !== undefined) throw badFile("it is a .npy file, and no archive", "leave out the :name");
  if (format !== "npy") return readText(input, format);
  const header = await input.read(readHeader());
  const available = await input.available(header.dataBytes);
  checkDataBytes(header, available);
  return part === "header" ? header : input.read(readData(header, available));
}

/** One array. Of an archive it is `member`, or the only one. */
export function readOperand(input: Input, path: string, member?: string): Promise<Operand> {
  return readAny(input, path, "array", member) as Promise<Operand>;
}

/** Like `readOperand`, but of a binary array only the header, which is held against the file's size. */
export function readOutline(input: Input, path: string, member?: string): Promise<Operand | Header> {
  return readAny(input, path, "header", member);
}
