/** The text of a file of JSON or of a table. */
import { IndexingError } from "../../runtime/errors/error.js";
import { badFile } from "./errors.js";

/** A text is held as one string, which engines allow to be about twice as long. */
export const MAX_TEXT_BYTES = 2 ** 28;

/** About how many characters are written at a time. */
export const PIECE_LENGTH = 1 << 16;

/** Such a text starts with an ASCII character, so without a byte-order mark a zero byte shows UTF-16 and its order. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0 || (first === 0xfe && second === 0xff)) return "utf-16be";
  return second === 0 || (first === 0xff && second === 0xfe) ? "utf-16le" : "utf-8";
}

export function checkTextBytes(count: number): void {
  if (count <= MAX_TEXT_BYTES) return;
  throw new IndexingError("limit", "the file is past the limit of 256 MiB for text", undefined, "use .npy");
}

/** Without its byte-order mark. Bytes that are neither UTF-8 nor UTF-16 are read in `fallback`, or else refused. */
export function decodeText(bytes: Uint8Array, fallback?: "latin1"): string {
  if (bytes.length === 0) throw badFile("the file is empty");
  checkTextBytes(bytes.length);
  let text: string | undefined;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = fallback && new TextDecoder(fallback).decode(bytes);
  }
  // UTF-32 passes for UTF-16 with NULs in it.
  if (text !== undefined && !text.includes("\0")) return text;
  throw badFile("the text is neither UTF-8 nor UTF-16", "save it as UTF-8");
}
