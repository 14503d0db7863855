/** JSON as people have it: in UTF-8 or UTF-16, with Python's words for what JSON lacks, and integers of any size. */
import { IndexingError } from "../../../runtime/errors.js";
import { badFile, quoted } from "../errors.js";
import { Scanner } from "../scanner.js";

/** An integer past 2^53 is a bigint. */
export type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json };

/** More than this would not fit a default heap. */
export const MAX_JSON_BYTES = 2 ** 28;
const MAX_VALUES = 2 ** 24;

/** Engines take minutes over an object with many more. */
const MAX_KEYS = 2 ** 20;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const INTEGER = /^(-?\d+)(?:\.0+)?$/;
const WORD = /(?:true|false|null|True|False|None|NaN|nan|-?Infinity|-?inf)\b/y;
const WORDS: Readonly<Record<string, Json>> = {
  true: true,
  false: false,
  null: null,
  True: true,
  False: false,
  None: null,
  inf: Infinity,
  "-inf": -Infinity,
};

function parseNumber(text: string): number | bigint {
  const value = Number(text);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!Number.isFinite(value)) throw badFile(`the number ${quoted(text)} is too large for any dtype`);
  const integer = INTEGER.exec(text);
  return integer ? BigInt(integer[1]) : value;
}

function parseString(scanner: Scanner): string {
  if (scanner.peek() !== '"') throw scanner.unexpected("a string in double quotes");
  const written = scanner.string();
  try {
    return JSON.parse(written) as string;
  } catch {
    throw badFile(`not valid JSON: the string ${quoted(written.slice(1, -1))} has a bad escape or a control character`);
  }
}

export function parseJson(text: string): Json {
  const scanner = new Scanner(text, "not valid JSON");
  let count = 0;
  const parseValue = (): Json => {
    if (++count > MAX_VALUES) {
      throw new IndexingError("limit", `the JSON has more than ${MAX_VALUES} values`, undefined, "use .npy");
    }
    if (scanner.accept("[")) {
      const items: Json[] = [];
      scanner.list("]", () => items.push(parseValue()));
      // A list that grew by `push` holds spare room, many times the size of a short row.
      return items.slice();
    }
    if (scanner.accept("{")) {
      const entries: [string, Json][] = [];
      scanner.list("}", () => {
        const key = parseString(scanner);
        scanner.expect(":");
        if (entries.push([key, parseValue()]) <= MAX_KEYS) return;
        throw new IndexingError("limit", `an object in the JSON has more than ${MAX_KEYS} keys`);
      });
      return Object.fromEntries(entries);
    }
    if (scanner.peek() === '"') return parseString(scanner);
    const number = scanner.match(NUMBER);
    if (number) return parseNumber(number);
    const word = scanner.match(WORD);
    if (word) return word in WORDS ? WORDS[word] : Number(word);
    throw scanner.unexpected("a value");
  };
  const value = parseValue();
  scanner.expectEnd();
  return value;
}

/** JSON starts with an ASCII character, so without a byte-order mark a zero byte shows UTF-16 and its order. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

export function checkJsonBytes(count: number): void {
  if (count <= MAX_JSON_BYTES) return;
  throw new IndexingError("limit", "the file is past the limit of 256 MiB for JSON", undefined, "use .npy");
}

/** The text of a JSON file, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.length === 0) throw badFile("the file is empty");
  checkJsonBytes(bytes.length);
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Refused below, like UTF-32, which passes for UTF-16 with NULs in it.
  }
  throw badFile("not valid JSON: the text is neither UTF-8 nor UTF-16", "save it as UTF-8");
}
