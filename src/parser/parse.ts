/** Text to a syntax tree. Throws `syntax` or `limit`; names, types and sizes are for later stages to check. */
import { Grammar, type Phrase, type Word } from "../../grammar/rules.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import type { Expression } from "./ast.js";
import { buildRoot } from "./build.js";
import { unexpectedError } from "./diagnose.js";
import { MAX_BYTES } from "./limits.js";
import { HOLE, tokenize } from "./tokenize.js";

let grammar: Grammar | undefined;

export function parse(source: string): Expression {
  return parseTemplate([source]);
}

/** `strings` are the texts around a template's holes. */
export function parseTemplate(strings: readonly string[]): Expression {
  const source = joinPieces(strings);
  return { source, root: buildRoot(source, recognize(source, tokenize(source, strings))) };
}

function joinPieces(pieces: readonly string[]): string {
  let length = -HOLE.length;
  for (const piece of pieces as readonly unknown[]) {
    // A tagged template has `undefined` for a text with a bad escape.
    if (typeof piece !== "string")
      throw new IndexingError("syntax", `an expression is text, not ${describeValue(piece)}`);
    length += HOLE.length + piece.length;
  }
  if (length <= MAX_BYTES) {
    const source = pieces.join(HOLE);
    // A code unit takes at most three bytes.
    if (length * 3 <= MAX_BYTES || new TextEncoder().encode(source).length <= MAX_BYTES) return source;
  }
  throw new IndexingError("limit", "the expression is longer than 1 MiB", undefined, "pass long lists as data");
}

function recognize(source: string, tokens: Word[]): Phrase {
  grammar ??= new Grammar();
  grammar.input = tokens;
  try {
    const phrase = grammar.row();
    if (grammar.errors.length === 0) return phrase;
    const at = tokens.indexOf(grammar.errors[0].token);
    throw unexpectedError(source, tokens, at < 0 ? tokens.length : at);
  } finally {
    // The grammar outlives the call, and would keep the tokens alive.
    grammar.input = [];
  }
}
