/**
 * The tokens of the language. Patterns are generous, so that a slip arrives whole and can be explained.
 * U+2026 is "…", and U+2212 is "−".
 */
import { createToken, type IToken, type TokenType } from "chevrotain";

/** A token with no pattern is never read from text. */
function token(name: string, pattern?: RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern, categories });
}

export const Atom = token("Atom");
export const Unary = token("Unary");
export const Binary = token("Binary");
/** What ends a statement. */
export const Break = token("Break");

export const Comma = token("Comma", /,/);
export const Colon = token("Colon", /:/);
export const Open = token("Open", /[[({]/);
export const Close = token("Close", /[\])}]/);
export const Numeral = token("Numeral", /0[box]\w*|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[-+\u2212]\d)?\w*/i, Atom);
/** Word characters, and anything beyond ASCII that has no other meaning. */
// eslint-disable-next-line no-control-regex -- the ranges cover ASCII's controls and punctuation
export const Name = token("Name", /[^\s\x00-/:-@[-^`{-\x7f\u2026\u2212]+/, Atom);
const Ellipsis = token("Ellipsis", /\.\.\.|\u2026/, Atom);
export const Dot = token("Dot", /\./);
const Sign = token("Sign", /[-+\u2212]/, Unary, Binary);
const Star = token("Star", /\*/, Unary, Binary);
export const Prefix = token("Prefix", /~/, Unary);
/** The look-aheads leave `&&`, `===` and the like to `Stray`. */
export const Infix = token("Infix", /[=!]=(?!=)|<<|>>|[<>]=|<(?!>)|([&|])(?!\1)|\*\*|\/\/|[>/%^@]/, Binary);
export const Assign = token("Assign", /(?:\*\*|\/\/|<<|>>|[-+*/%@&|^])?=(?![=<>])/);
/** A string has no escapes. */
export const Text = token("Text", /"""[^]*?"""|'[^'\\\r\n]*'|"[^"\\\r\n]*"/, Atom);
export const Newline = token("Newline", /\r\n?|\n/, Break);
const Semicolon = token("Semicolon", /;/, Break);
/** A template's `${…}`. No text is ever read as one. */
export const Hole = token("Hole", undefined, Atom);
/** It is read as a name, since in a lone subscript it is one. */
export const Return = token("Return");
/** A character that begins no other token. No rule accepts it. */
export const Stray = token("Stray", /[^]/);
export const Space = token("Space", /[^\S\r\n]+|#[^\r\n]*|\\\r?\n/);

/** In the order in which they are tried. */
export const WRITTEN = [
  ...[Comma, Space, Numeral, Open, Close, Colon, Name, Assign, Sign, Infix, Star],
  ...[Ellipsis, Dot, Prefix, Newline, Semicolon, Text, Stray],
];
export const TOKENS = [...WRITTEN, Hole, Return, Atom, Unary, Binary, Break];

const STICKY = WRITTEN.map(({ PATTERN }) => new RegExp(PATTERN as RegExp, `${(PATTERN as RegExp).flags}y`));

export function instanceOf(tokenType: TokenType, image: string, startOffset: number): IToken {
  return { image, startOffset, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx as number };
}

/**
 * Appends the tokens of `text`, which stands at `offset` in the source, and drops spaces and comments.
 * Chevrotain's own lexer gives the same tokens, but setting it up would be a third of the first parse.
 */
export function scan(text: string, offset: number, tokens: IToken[]): void {
  for (let at = 0; at < text.length;) {
    const start = at;
    const found = STICKY.findIndex((pattern) => {
      pattern.lastIndex = start;
      return pattern.test(text);
    });
    at = STICKY[found].lastIndex;
    if (WRITTEN[found] !== Space) tokens.push(instanceOf(WRITTEN[found], text.slice(start, at), offset + start));
  }
}
