/** Which format a path names, and which one a file is in. */
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { badFile } from "../errors.js";
import { isSafetensors, isZip, MAGIC, recognize, SIGNATURE_BYTES, startsWith } from "../signatures.js";
import type { Input } from "./input.js";

const EXTENSIONS = ["npy", "npz", "safetensors", "json", "csv", "tsv", "txt", "zarr"] as const;

export type Extension = (typeof EXTENSIONS)[number];

/** A Zarr array is a folder, and no file. */
export type Format = Exclude<Extension, "zarr">;

/** A path, and for an archive the name of one of its arrays. */
export interface Location {
  readonly path: string;
  readonly member?: string;
}

/** In upper or lower case. */
export function extensionOf(path: string): Extension | undefined {
  return EXTENSIONS.find((extension) => extname(path).toLowerCase() === `.${extension}`);
}

/** `file.npz:name`, unless a file has that whole name. Both parts may hold `.npz:`, so a file that exists decides. */
export function locationOf(text: string): Location {
  const ends = [...text.matchAll(/\.(?:npz|safetensors)(?=:)/gi)].map((match) => match.index + match[0].length);
  if (ends.length === 0 || existsSync(text)) return { path: text };
  const end = ends.find((each) => existsSync(text.slice(0, each))) ?? ends[0];
  return { path: text.slice(0, end), member: text.slice(end + 1) };
}

/** The first two bytes of a text: printable ASCII, white space, a zero of UTF-16, a byte-order mark or other UTF-8. */
const TEXT_START = /^(?:[\0\s -~]|\xff\xfe|\xfe\xff|[\xc2-\xef][\x80-\xbf]|$)/;

/** The first bytes decide. If they do not, the extension does. Text with none, as from a pipe, counts as `.txt`. */
export async function detectFormat(input: Input, path: string): Promise<Format> {
  const start = await input.peek(SIGNATURE_BYTES);
  if (startsWith(start, MAGIC)) return "npy";
  if (isSafetensors(start)) return "safetensors";
  if (isZip(start)) return "npz";
  const extension = extensionOf(path);
  if (extension === "npy" || extension === "npz" || extension === "safetensors" || extension === "json")
    return extension;
  const kind = recognize(start);
  if (!kind && extension && extension !== "zarr") return extension;
  if (!kind && TEXT_START.test(String.fromCharCode(...start.subarray(0, 2)))) return "txt";
  throw badFile("neither .npy, .npz, .safetensors, JSON nor a table", kind);
}
