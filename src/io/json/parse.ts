/** JSON as people have it: with Python's words for what JSON lacks, and integers of any size. */
import { IndexingError } from "../../../runtime/errors/error.js";
import { badFile, quoted } from "../errors.js";
import { parseNumeral } from "../numbers.js";
import { Scanner } from "../scanner.js";

/** An integer past 2^53 is a bigint. */
export type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json };

/** More than this would not fit a default heap. The elements of a numeric array are not on it, and do not count. */
const MAX_VALUES = 2 ** 24;

/** Engines take minutes over an object with many more. */
const MAX_KEYS = 2 ** 20;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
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

const SCALAR = new RegExp(`^\\s*(?:${NUMBER.source}|${WORD.source})\\s*$`);

/** Whether the text is one number or word, and nothing else. */
export function isJsonScalar(text: string): boolean {
  return SCALAR.test(text);
}

/** Whether it is a list of whole numbers from 0 on, such as a shape. */
export function isCounts(value: Json | undefined): value is number[] {
  return Array.isArray(value) && value.every((count) => Number.isSafeInteger(count) && (count as number) >= 0);
}

export class JsonParser {
  readonly scanner: Scanner;
  /** How many values the lists and objects that were built hold. */
  #held = 0;

  constructor(source: string | Scanner) {
    this.scanner = typeof source === "string" ? new Scanner(source, "not valid JSON") : source;
  }

  /** The next value, with `levels` of lists and objects. Those further in are checked but not built, and give null. */
  value(levels: number = Infinity): Json {
    const { scanner } = this;
    if (scanner.accept("[")) {
      const items: Json[] | undefined = levels > 0 ? [] : undefined;
      scanner.list("]", () => (items ? items.push(this.#hold(levels - 1)) : this.value(0)));
      // A list that grew by `push` holds spare room, many times the size of a short row.
      return items?.slice() ?? null;
    }
    if (scanner.peek() !== "{") return this.#scalar();
    const entries: [string, Json][] | undefined = levels > 0 ? [] : undefined;
    this.entries((key) => (entries ? entries.push([key, this.#hold(levels - 1)]) : this.value(0)));
    return entries ? Object.fromEntries(entries) : null;
  }

  /** Passes an object. `read` has to pass the value of each key. */
  entries(read: (key: string) => void): void {
    let count = 0;
    this.scanner.expect("{");
    this.scanner.list("}", () => {
      if (++count > MAX_KEYS) throw new IndexingError("limit", `an object in the JSON has more than ${MAX_KEYS} keys`);
      const key = this.#string();
      this.scanner.expect(":");
      read(key);
    });
  }

  #hold(levels: number): Json {
    if (++this.#held <= MAX_VALUES) return this.value(levels);
    throw new IndexingError("limit", `the JSON has more than ${MAX_VALUES} values`, undefined, "use .npy");
  }

  #string(): string {
    if (this.scanner.peek() !== '"') throw this.scanner.unexpected("a string in double quotes");
    const written = this.scanner.string();
    try {
      return JSON.parse(written) as string;
    } catch {
      const shown = quoted(written.slice(1, -1));
      throw badFile(`not valid JSON: the string ${shown} has a bad escape or a control character`);
    }
  }

  #scalar(): Json {
    const { scanner } = this;
    if (scanner.peek() === '"') return this.#string();
    const numeral = scanner.match(NUMBER);
    if (numeral) {
      const value = parseNumeral(numeral);
      if (value !== undefined) return value;
      throw badFile(`the number ${quoted(numeral)} is too large for any dtype`);
    }
    const word = scanner.match(WORD);
    if (word) return word in WORDS ? WORDS[word] : Number(word);
    throw scanner.unexpected("a value");
  }
}

export function parseJson(text: string): Json {
  const parser = new JsonParser(text);
  const value = parser.value();
  parser.scanner.expectEnd();
  return value;
}
