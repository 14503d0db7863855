/** NumPy's strings of fixed width, padded with zeros: code points of four bytes (`U`), or single bytes (`S`). */
import { allocateZeros } from "../../../runtime/array/allocate.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { badFile } from "../errors.js";

type Characters = Uint8Array | Uint32Array;

/** So many arguments fit any call stack. */
const BATCH = 4096;

/** Shorter than the longest string of any engine, even if each character takes two code units. */
const MAX_LENGTH = 2 ** 27;

function fromCodePoints(codes: Characters): string {
  let text = "";
  for (let at = 0; at < codes.length; at += BATCH) {
    const batch = codes.subarray(at, at + BATCH);
    if (batch.some((code) => code > 0x10ffff)) throw badFile("a string holds a number that is no Unicode character");
    text += String.fromCodePoint(...batch);
  }
  return text;
}

function split<T extends Characters>(characters: T, count: number, decode: (codes: T) => string): unknown[] {
  const strings = allocateZeros("object", count);
  const width = characters.length / count;
  for (let i = 0; i < count; i++) {
    const start = i * width;
    let end = start + width;
    while (end > start && characters[end - 1] === 0) end--;
    if (end - start > MAX_LENGTH) throw new IndexingError("limit", `a string of ${end - start} characters is too long`);
    strings[i] = decode(characters.subarray(start, end) as T);
  }
  return strings;
}

/** `count` strings of one width. Bytes are UTF-8 if all the strings are valid so, else Latin-1, which loses none. */
export function decodeStrings(characters: Characters, count: number): unknown[] {
  if (characters instanceof Uint8Array) {
    const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    try {
      return split(characters, count, (bytes) => utf8.decode(bytes));
    } catch (error) {
      if (error instanceof IndexingError) throw error;
    }
  }
  return split(characters, count, fromCodePoints);
}

function lengthOf(item: unknown, position: number): number {
  if (typeof item === "string" && !item.endsWith("\0")) return [...item].length;
  const why = typeof item === "string" ? "NumPy drops the NUL that it ends in" : "of objects, only strings can";
  throw new IndexingError(
    "value",
    `element ${position} is ${describeValue(item)}, which cannot be saved as .npy`,
    undefined,
    why,
  );
}

/** The code points of strings, each padded to the `width` of the longest. */
export function encodeStrings(items: readonly unknown[]): { codes: Uint32Array; width: number } {
  let width = 1;
  for (let i = 0; i < items.length; i++) width = Math.max(width, lengthOf(items[i], i));
  const codes = allocateZeros("uint32", items.length * width);
  items.forEach((item, i) => {
    let at = i * width;
    for (const character of item as string) codes[at++] = character.codePointAt(0)!;
  });
  return { codes, width };
}
