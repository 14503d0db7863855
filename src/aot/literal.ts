/** Plain data as JavaScript. */
import { quote } from "../codegen/js/writer.js";

/** Code that goes into a literal as it is. */
export class Verbatim {
  readonly code: string;

  constructor(code: string) {
    this.code = code;
  }
}

const WIDTH = 110;

export function literal(value: unknown, indent: string = ""): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Verbatim) return value.code;
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const parts = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : (isList ? "" : `${key}: `) + literal(item, inner),
  );
  const line = parts.join(", ");
  if (indent.length + line.length <= WIDTH && !line.includes("\n")) return isList ? `[${line}]` : `{ ${line} }`;
  return `${isList ? "[" : "{"}\n${parts.map((part) => `${inner}${part},\n`).join("")}${indent}${isList ? "]" : "}"}`;
}
