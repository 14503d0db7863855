/** Stands in for `parser/parse.ts` in a bundle that leaves the parser out. */
import { IndexingError } from "../../../runtime/errors/error.js";
import type { Expression } from "../../parser/ast.js";

function refusal(source: string, fix: string): IndexingError {
  const summary = "this bundle has no parser, since ndidx/plugin was given { parser: false }";
  return new IndexingError("unsupported", summary, { source, span: [0, source.length] }, fix);
}

export function parse(source: string): Expression {
  throw refusal(source, "write it as a template, or keep the parser");
}

export function parseTemplate(strings: readonly string[]): Expression {
  throw refusal(strings.join("${…}"), "the plugin passed over this template, or is of another version");
}

/** A text with no holes may be a string, or a template. */
export function parseScript(strings: readonly string[]): Expression {
  if (strings.length > 1) return parseTemplate(strings);
  throw refusal(strings[0], "write it as a template in a file that the plugin reads, or keep the parser");
}

export { parse as isProgram };
