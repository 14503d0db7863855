/** Text to tokens that are all part of the language, and whose brackets match and nest within the limit. */
import type { Word } from "../../grammar/rules.js";
import { Close, Hole, instanceOf, Name, Open, scan, Stray } from "../../grammar/tokens.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { quote, RESERVED, spanOf, strayError, syntaxError } from "./diagnose.js";
import { MAX_BRACKETS } from "./limits.js";

/** How a hole stands in source text. */
export const HOLE = "${…}";

/** Made at first need, since Unicode's tables are slow to load. */
let identifier: RegExp | undefined;

/** `source` is `pieces` joined by holes. Each piece is read alone, so a hole is never part of another token. */
export function tokenize(source: string, pieces: readonly string[]): Word[] {
  const tokens: Word[] = [];
  let offset = 0;
  for (const [index, piece] of pieces.entries()) {
    scan(piece, offset, tokens);
    offset += piece.length;
    if (index === pieces.length - 1) break;
    const hole = { ...instanceOf(Hole, HOLE, offset), payload: index };
    if (piece.lastIndexOf("#") > Math.max(piece.lastIndexOf("\n"), piece.lastIndexOf("\r"))) {
      throw syntaxError(
        source,
        spanOf(hole),
        "a hole cannot stand in a comment",
        "remove it, or end the line before it",
      );
    }
    tokens.push(hole);
    offset += HOLE.length;
  }
  check(source, tokens);
  return tokens;
}

function check(source: string, tokens: readonly Word[]): void {
  const opened: Word[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.tokenType === Name) checkName(source, token);
    else if (token.tokenType === Close) checkPair(source, opened.pop(), token);
    else if (token.tokenType === Open && opened.push(token) > MAX_BRACKETS) {
      throw new IndexingError("limit", `brackets are nested more than ${MAX_BRACKETS} deep`, {
        source,
        span: spanOf(token),
      });
    } else if (token.tokenType === Stray) {
      if (!isKeywordArgument(tokens, at, opened.at(-1))) throw strayError(source, token.startOffset);
      const span = [tokens[at - 1].startOffset, token.startOffset + 1] as const;
      throw syntaxError(source, span, "functions take no keyword arguments", "pass the arguments by position");
    }
  }
  const open = opened.pop();
  if (open) throw syntaxError(source, spanOf(open), `this "${open.image}" is never closed`, `add "${closerOf(open)}"`);
}

function closerOf(open: Word): string {
  return open.image === "[" ? "]" : ")";
}

function checkPair(source: string, open: Word | undefined, close: Word): void {
  if (!open) throw syntaxError(source, spanOf(close), `this "${close.image}" closes nothing`, "remove it");
  if (close.image !== closerOf(open)) {
    throw syntaxError(
      source,
      spanOf(close),
      `"${open.image}" is closed by "${close.image}"`,
      `expected "${closerOf(open)}"`,
    );
  }
}

function checkName(source: string, token: Word): void {
  const fix = RESERVED.get(token.image);
  if (fix) throw syntaxError(source, spanOf(token), `Python's ${quote(token.image)} cannot be used in an index`, fix);
  if (!/\W/.test(token.image)) return;
  identifier ??= new RegExp("^[\\p{XID_Start}_]\\p{XID_Continue}*", "u");
  const valid = identifier.exec(token.image)?.[0].length ?? 0;
  if (valid < token.image.length) throw strayError(source, token.startOffset + valid);
}

/** Whether `tokens[at]` is the `=` of `f(name=`, where `open` is the innermost open bracket. */
function isKeywordArgument(tokens: readonly Word[], at: number, open: Word | undefined): boolean {
  if (tokens[at].image !== "=" || open?.image !== "(" || tokens[at - 1].tokenType !== Name) return false;
  return tokens[tokens.indexOf(open) - 1]?.tokenType === Name && !tokens[at + 1]?.image.startsWith("=");
}
