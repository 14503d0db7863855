/** Text to a syntax tree. Throws `syntax` or `limit`; names, types and sizes are for later stages to check. */
import { Grammar, type Word } from "../../grammar/rules.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { withLine } from "../../runtime/errors/lines.js";
import type { Expression, Script } from "./ast.js";
import { buildRoot, type Reading } from "./build.js";
import { unexpectedError } from "./diagnose.js";
import { MAX_BYTES } from "./limits.js";
import { buildStatements } from "./statements.js";
import { checkIndentation, checkTokens, HOLE, isLoneSubscript, scanPieces } from "./tokenize.js";

let grammar: Grammar | undefined;

export function parse(source: string): Expression {
  return parseTemplate([source]);
}

/** `strings` are the texts around a template's holes. */
export function parseTemplate(strings: readonly string[]): Expression {
  const source = joinPieces(strings);
  const reading = { source, isLone: true };
  const phrase = recognize(reading, checkTokens(reading, scanPieces(source, strings)), (rules) => rules.row());
  return { source, root: buildRoot(source, phrase) };
}

export function parseScript(strings: readonly string[]): Script {
  const source = joinPieces(strings);
  const reading = { source, isLone: false };
  try {
    const tokens = checkTokens(reading, scanPieces(source, strings));
    const lines = recognize(reading, tokens, (rules) => rules.lines());
    checkIndentation(source, tokens);
    return { source, statements: buildStatements(source, lines) };
  } catch (error) {
    throw withLine(error, source);
  }
}

/** For the doors that take both. A text that is no program is a lone subscript. */
export function isProgram(text: string): boolean {
  return typeof text === "string" && !isLoneSubscript(scanPieces(joinPieces([text]), [text]));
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

function recognize<Result>({ source, isLone }: Reading, tokens: Word[], rule: (rules: Grammar) => Result): Result {
  grammar ??= new Grammar();
  grammar.input = tokens;
  try {
    const result = rule(grammar);
    if (grammar.errors.length === 0) return result;
    const at = tokens.indexOf(grammar.errors[0].token);
    throw unexpectedError(source, tokens, at < 0 ? tokens.length : at, isLone);
  } finally {
    // The grammar outlives the call, and would keep the tokens alive.
    grammar.input = [];
  }
}
