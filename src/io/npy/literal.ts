/** The Python literals that a `.npy` header is made of. They are parsed, never run. */
import { Scanner } from "../scanner.js";

export type Literal =
  | boolean
  | bigint
  | string
  | null
  | { readonly kind: "tuple" | "list"; readonly items: readonly Literal[] }
  | { readonly kind: "dict"; readonly entries: ReadonlyMap<Literal, Literal> };

const WORD = /(?:True|False|None)\b/y;
/** Python 2 marks a long integer with `L`, and a Unicode string with `u`. */
const INTEGER = /[-+]?\d{1,40}[Ll]?/y;
const STRING_START = /[uU]?(?=['"])/y;

function parseItems(scanner: Scanner, kind: "tuple" | "list"): Literal {
  const items: Literal[] = [];
  const comma = scanner.list(kind === "tuple" ? ")" : "]", () => items.push(parseValue(scanner)));
  return kind === "tuple" && items.length === 1 && !comma ? items[0] : { kind, items };
}

function parseDict(scanner: Scanner): Literal {
  const entries = new Map<Literal, Literal>();
  scanner.list("}", () => {
    const key = parseValue(scanner);
    scanner.expect(":");
    entries.set(key, parseValue(scanner));
  });
  return { kind: "dict", entries };
}

function parseValue(scanner: Scanner): Literal {
  if (scanner.accept("{")) return parseDict(scanner);
  if (scanner.accept("(")) return parseItems(scanner, "tuple");
  if (scanner.accept("[")) return parseItems(scanner, "list");
  // Escapes stay as written: only the field names of structured arrays have any.
  if (scanner.match(STRING_START) !== undefined) return scanner.string().slice(1, -1);
  const integer = scanner.match(INTEGER);
  if (integer) return BigInt(integer.replace(/L/i, ""));
  const word = scanner.match(WORD);
  if (word) return word === "None" ? null : word === "True";
  throw scanner.unexpected("a Python literal");
}

export function parseLiteral(text: string): Literal {
  const scanner = new Scanner(text, "the .npy header is damaged");
  const value = parseValue(scanner);
  scanner.expectEnd();
  return value;
}
