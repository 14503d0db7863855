/** The word for each element that is printed. Numbers are padded so that they stand in columns. */
import { DTYPES, type Complex, type DType } from "../../runtime/array/dtypes.js";
import { describeValue } from "../../runtime/errors/error.js";
import { formatFloats, widest } from "./floats.js";

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\" };

/** Made at first need, since Unicode's tables are slow to load. */
let unprintable: RegExp | undefined;

function escape(character: string): string {
  const code = character.codePointAt(0)!;
  const [letter, width] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
  return ESCAPES[character] ?? `\\${letter}${code.toString(16).padStart(width, "0")}`;
}

/** A string as Python's `repr` gives it, so no control character reaches a terminal. */
function quote(text: string): string {
  unprintable ??= new RegExp("(?! )[\\\\\\p{C}\\p{Z}]", "gu");
  const escaped = text.replace(unprintable, escape);
  return text.includes("'") && !text.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
}

function formatObject(item: unknown): string {
  if (typeof item === "string") return quote(item);
  if (typeof item === "function") return "[Function]";
  if (typeof item !== "object" || item === null) return describeValue(item);
  return Array.isArray(item) ? "[Array]" : "[Object]";
}

function formatComplex(items: readonly Complex[], bytes: number): string[] {
  const part = (name: keyof Complex): number[] => items.map((item) => item[name]);
  const imaginary = formatFloats(part("im"), bytes / 2, "+");
  return formatFloats(part("re"), bytes / 2).map((real, i) => real + imaginary[i].replace(/ *$/, "j$&"));
}

export function formatItems(items: readonly unknown[], dtype: DType): string[] {
  const { kind, bytes } = DTYPES[dtype];
  switch (kind) {
    case "bool":
      return items.map((item) => (item ? " True" : "False"));
    case "int":
    case "uint": {
      const words = items.map(String);
      const width = widest(words);
      return words.map((word) => word.padStart(width));
    }
    case "float":
      return formatFloats(items as number[], bytes);
    case "complex":
      return formatComplex(items as Complex[], bytes);
    case "object":
      return items.map(formatObject);
  }
}
