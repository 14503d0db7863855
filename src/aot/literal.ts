/** Plain data as JavaScript. Terms get names, since they are shared and may nest deeply. */
import { argumentsFirst } from "../../runtime/graph.js";
import { quote } from "../codegen/js/writer.js";

/** Code that goes into a literal as it is. */
export class Verbatim {
  readonly code: string;

  constructor(code: string) {
    this.code = code;
  }
}

interface Term {
  readonly args: readonly Term[];
}

/** What only code generation looks at. */
const UNUSED = new Set(["label", "rank", "isWhole"]);

const WIDTH = 110;

function isTerm(value: object): value is Term {
  return "args" in value && "axes" in value;
}

export class Literals {
  /** To stand before the literals. */
  readonly declarations: string[] = [];
  readonly #names = new Map<unknown, string>();

  write(value: unknown, indent: string = ""): string {
    if (typeof value === "string") return quote(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
    if (value instanceof Verbatim) return value.code;
    if (!isTerm(value)) return this.#compound(value, indent);
    for (const term of argumentsFirst([value], (own) => this.#names.has(own))) {
      const code = this.#compound(term, "");
      if (!this.#names.has(code)) {
        this.#names.set(code, `term${this.declarations.length}`);
        this.declarations.push(`const term${this.declarations.length} = ${code};`);
      }
      this.#names.set(term, this.#names.get(code) as string);
    }
    return this.#names.get(value) as string;
  }

  #compound(value: object, indent: string): string {
    const inner = `${indent}  `;
    const field = ([key, item]: [string, unknown]): string[] => {
      if (item === undefined || UNUSED.has(key)) return [];
      // WGSL has no text of a user's in it, and no backtick, backslash or dollar sign.
      return [`${key}: ${key === "code" ? `\`${item as string}\`` : this.write(item, inner)}`];
    };
    const isList = Array.isArray(value);
    const parts = isList ? value.map((item) => this.write(item, inner)) : Object.entries(value).flatMap(field);
    const line = parts.join(", ");
    if (indent.length + line.length <= WIDTH && !line.includes("\n")) return isList ? `[${line}]` : `{ ${line} }`;
    return `${isList ? "[" : "{"}\n${parts.map((part) => `${inner}${part},\n`).join("")}${indent}${isList ? "]" : "}"}`;
  }
}
