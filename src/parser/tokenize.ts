/** Text to tokens that are all part of the language, and whose brackets match and nest within the limit. */
import type { Word } from "../../grammar/rules.js";
import { Close, Dot, Hole, Infix, instanceOf, Name, Newline, Open, Prefix } from "../../grammar/tokens.js";
import { Return, scan, Stray } from "../../grammar/tokens.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { isMode, type Reading } from "./build.js";
import { quote, RESERVED, RESERVED_IN_PROGRAMS, spanOf, strayError, syntaxError } from "./diagnose.js";
import { MAX_BRACKETS } from "./limits.js";

/** How a hole stands in source text. */
export const HOLE = "${…}";

const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}" };
const WORD_OPERATORS: readonly string[] = ["and", "or", "not", "if", "else", "is"];

/** Made at first need, since Unicode's tables are slow to load. */
let identifier: RegExp | undefined;

/** `source` is `pieces` joined by holes. Each piece is read alone, so a hole is never part of another token. */
export function scanPieces(source: string, pieces: readonly string[]): Word[] {
  const tokens: Word[] = [];
  let offset = 0;
  for (const [index, piece] of pieces.entries()) {
    scan(piece, offset, tokens);
    offset += piece.length;
    if (index === pieces.length - 1) break;
    const hole = { ...instanceOf(Hole, HOLE, offset), payload: index };
    const previous = tokens.at(-1);
    if (source.slice(previous ? spanOf(previous)[1] : 0, offset).includes("#")) {
      const fix = "remove it, or end the line before it";
      throw syntaxError(source, spanOf(hole), "a hole cannot stand in a comment", fix);
    }
    tokens.push(hole);
    offset += HOLE.length;
  }
  return tokens;
}

/** Whether the tokens are a name, or nothing, followed only by subscripts and modes. Empty text counts as one. */
export function isLoneSubscript(scanned: readonly Word[]): boolean {
  let depth = 0;
  const outer = scanned.filter(({ tokenType }) => {
    if (tokenType === Close) depth--;
    return tokenType === Open ? depth++ === 0 : depth === 0 && tokenType !== Newline && tokenType !== Close;
  });
  const links = outer[0]?.tokenType === Name ? outer.slice(1) : outer;
  const isLink = ({ image, tokenType }: Word, k: number): boolean =>
    image === "[" || tokenType === Dot || (isMode(image) && links[k - 1]?.tokenType === Dot);
  return links.every(isLink) && (links.length > 0 || outer.length === 0);
}

/** Line breaks are kept where they end a statement, and the words that are operators become such. */
export function checkTokens(reading: Reading, scanned: readonly Word[]): Word[] {
  const { source, isLone } = reading;
  const tokens: Word[] = [];
  const opened: Word[] = [];
  for (const token of scanned) {
    const { tokenType } = token;
    if (tokenType === Stray) throw strayError(source, token.startOffset);
    if (tokenType === Close) checkPair(source, opened.pop(), token);
    if (tokenType === Open && opened.push(token) > MAX_BRACKETS) {
      const place = { source, span: spanOf(token) };
      throw new IndexingError("limit", `brackets are nested more than ${MAX_BRACKETS} deep`, place);
    }
    if (tokenType === Name) tokens.push(readName(reading, token, tokens.at(-1)?.tokenType === Dot));
    else if (tokenType !== Newline || (!isLone && opened.length === 0)) tokens.push(token);
  }
  const open = opened.pop();
  if (open)
    throw syntaxError(source, spanOf(open), `this "${open.image}" is never closed`, `add "${CLOSERS[open.image]}"`);
  return tokens;
}

/** All lines have one indentation. The first need not, since it may stand right after a quote. */
export function checkIndentation(source: string, tokens: readonly Word[]): void {
  let common: string | undefined;
  tokens.forEach((token, at) => {
    if (token.tokenType === Newline || tokens[at - 1]?.tokenType !== Newline) return;
    const indentation = source.slice(spanOf(tokens[at - 1])[1], token.startOffset);
    if (indentation === (common ??= indentation)) return;
    const fix = "to continue a line, end the one before with \\ or put brackets around both";
    throw syntaxError(source, spanOf(token), "this line is not indented as the others are", fix);
  });
}

function checkPair(source: string, open: Word | undefined, close: Word): void {
  if (!open) throw syntaxError(source, spanOf(close), `this "${close.image}" closes nothing`, "remove it");
  const wanted = CLOSERS[open.image];
  if (close.image !== wanted)
    throw syntaxError(source, spanOf(close), `"${open.image}" is closed by "${close.image}"`, `expected "${wanted}"`);
}

/** After a dot any word is a name, since a bound object may have it as a property. */
function readName({ source, isLone }: Reading, token: Word, isAfterDot: boolean): Word {
  const { image, startOffset } = token;
  if (/\W/.test(image)) {
    identifier ??= new RegExp("^[\\p{XID_Start}_]\\p{XID_Continue}*", "u");
    const valid = identifier.exec(image)?.[0].length ?? 0;
    if (valid < image.length) throw strayError(source, startOffset + valid);
  }
  if (isAfterDot) return token;
  const fix = RESERVED.get(image) ?? (isLone ? undefined : RESERVED_IN_PROGRAMS.get(image));
  const where = isLone ? "an index" : "a program";
  if (fix) throw syntaxError(source, spanOf(token), `Python's ${quote(image)} cannot be used in ${where}`, fix);
  if (WORD_OPERATORS.includes(image)) return instanceOf(image === "not" ? Prefix : Infix, image, startOffset);
  return image === "return" && !isLone ? instanceOf(Return, image, startOffset) : token;
}
