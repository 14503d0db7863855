/** The tokens of an index expression. Patterns are generous, so that a slip arrives whole and can be explained. */
import { createToken, Lexer, type TokenType } from "chevrotain";

function token(name: string, pattern: RegExp): TokenType {
  return createToken({ name, pattern, line_breaks: false });
}

export const Comma = token("Comma", /,/);
export const Colon = token("Colon", /:/);
export const Open = token("Open", /[[(]/);
export const Close = token("Close", /[\])]/);
export const Numeral = token("Numeral", /0[box]\w*|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[-+−]\d)?\w*/i);
/** Word characters, and anything beyond ASCII that has no other meaning. */
// eslint-disable-next-line no-control-regex -- the ranges cover ASCII's controls and punctuation
export const Name = token("Name", /[^\s\x00-/:-@[-^`{-\x7f…−]+/);
export const Ellipsis = token("Ellipsis", /\.\.\.|…/);
export const Dot = token("Dot", /\./);
/** Stands before an operand or between two. */
export const Sign = token("Sign", /[-+−]/);
export const Tilde = token("Tilde", /~/);
/** Stands between two operands. The look-aheads leave `**`, `&&`, `===` and the like to `Stray`. */
export const Infix = token("Infix", /[=!]=(?!=)|[<>]=|<(?![<>])|>(?!>)|([*&|])(?!\1)|\/\/|[%^]/);
/** A template's `${…}`. No text is ever read as one. */
export const Hole = token("Hole", Lexer.NA);
/** A character that begins no other token. No rule accepts it. */
export const Stray = token("Stray", /[^]/);
const Space = createToken({ name: "Space", pattern: /\s+|#[^\r\n]*/, group: Lexer.SKIPPED, line_breaks: true });

/** In the order in which they are tried. */
export const TOKENS: TokenType[] = [
  Comma,
  Space,
  Numeral,
  Open,
  Close,
  Colon,
  Name,
  Sign,
  Infix,
  Ellipsis,
  Dot,
  Tilde,
  Hole,
  Stray,
];

/** `validate` runs Chevrotain's checks of the patterns, which only the specs need to pay for. */
export function createLexer(validate: boolean = false): Lexer {
  // Safe mode skips the analysis of first characters, which costs more than it saves on texts this short.
  return new Lexer(TOKENS, { positionTracking: "onlyOffset", safeMode: true, skipValidations: !validate });
}
