/** Finds a table's separator, from its first line of numbers. */
import { IndexingError } from "../../../runtime/errors/error.js";
import { parseCell } from "./cells.js";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "|" | "," | "\t" | " ";

export interface Dialect {
  readonly separator: Separator;
  /** Where in the text the first line of numbers starts, or else its end. */
  readonly bodyStart: number;
  /** Whether it is only a guess that the commas part cells, as every line would also be one number with a decimal comma. */
  readonly mayBeOneColumn: boolean;
}

/** The cells of one line are held on the heap. */
const MAX_LINE_LENGTH = 2 ** 25;

/** The first that a line of numbers shows is its separator. */
const SIGNS: readonly (readonly [isShown: (line: string, isTsv: boolean) => boolean, separator: Separator])[] = [
  [(line): boolean => line.includes(";"), ";"],
  [(line): boolean => line.includes("|"), "|"],
  // A comma between digits may be a decimal mark, and a space before three digits may part thousands.
  [(line): boolean => /,(?!\d)|(?<!\d),/.test(line), ","],
  [(line): boolean => line.includes("\t") && /\d \d{3}(?!\d)/.test(line), "\t"],
  [(line): boolean => /\S +\S/.test(line), " "],
  [(line, isTsv): boolean => line.includes("\t") || (isTsv && line.indexOf(",") === line.lastIndexOf(",")), "\t"],
];

/** Each line of a text whose lines end in `\n`. */
export function* linesOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    if (end - start > MAX_LINE_LENGTH) {
      throw new IndexingError("limit", "a line is past the limit of 32 MiB", undefined, "use .npy");
    }
    yield text.slice(start, end);
  }
}

/** Excel lets the first line name the separator, as in `sep=;`. */
export function dialectOf(text: string, isTsv: boolean): Dialect {
  const named = /^"?sep=([;|,\t])/i.exec(text)?.[1] as Separator | undefined;
  const shownBy = (line: string): Separator => named ?? SIGNS.find(([isShown]) => isShown(line, isTsv))?.[1] ?? ",";
  let bodyStart = 0;
  for (const line of linesOf(text)) {
    const [content] = line.split("#", 1);
    if (content.match(/[^\s,;|"]+/g)?.every((word) => parseCell(word) !== undefined)) {
      const separator = shownBy(content.replace(/"[^"]*"/g, "q"));
      const mayBeOneColumn = !named && separator === "," && !/^(?!-?\d+,\d+$)./m.test(text.slice(bodyStart));
      return { separator, bodyStart, mayBeOneColumn };
    }
    bodyStart += line.length + 1;
  }
  return { separator: shownBy(text), bodyStart, mayBeOneColumn: false };
}
