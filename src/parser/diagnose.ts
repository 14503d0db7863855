/** Syntax errors in plain words, with the usual fix for each usual slip. */
import type { Word } from "../../grammar/rules.js";
import { Binary, Close, Comma, Dot, Infix, Numeral, Open, Unary } from "../../grammar/tokens.js";
import { IndexingError, type Span } from "../../runtime/errors/error.js";

export const ROOT_FIX = "write [...] or name[...]";

export function syntaxError(source: string, span: Span, summary: string, note?: string): IndexingError {
  return new IndexingError("syntax", summary, { source, span }, note);
}

export function spanOf({ startOffset, image }: Word): Span {
  return [startOffset, startOffset + image.length];
}

/** Users' text for a message, cut short. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

const AND = "combine masks with &, as in (a > 1) & (a < 5)";
const OR = "combine masks with |, as in (a < 1) | (a > 5)";
const NOT = "invert a mask with ~, as in ~(a > 1)";
const CONDITION = "choose with where(condition, x, y)";
const OUTSIDE = "compute the value outside and pass it in";

/** The words that Python reserves inside an expression, each with what to write instead. */
export const RESERVED: ReadonlyMap<string, string> = new Map([
  ["and", AND],
  ["or", OR],
  ["not", NOT],
  ["if", CONDITION],
  ["else", CONDITION],
  ["is", "compare with =="],
  ["in", OUTSIDE],
  ["for", OUTSIDE],
  ["lambda", OUTSIDE],
]);

/** What a stray character may begin, the fix, and a summary where it is no operator. The first match counts. */
const SLIPS: readonly (readonly [pattern: RegExp, fix: string, summary?: string])[] = [
  [/^&&/, AND],
  [/^\|\|/, OR],
  [/^===/, "write =="],
  [/^(?:!==|<>|\u2260)/, "write !="],
  [/^(?:=>|\u2265)/, "write >="],
  [/^(?:=<|\u2264)/, "write <="],
  [/^!/, NOT],
  [/^=/, "compare with =="],
  [/^\//, "write // for floor division"],
  [/^\*\*/, "multiply instead, as in x * x"],
  [/^<</, "multiply by a power of two with *"],
  [/^>>/, "divide by a power of two with //"],
  [/^\?/, CONDITION],
  [
    /^["'`\u201c\u2018][^"'`\u201d\u2019]*["'`\u201d\u2019]?/,
    "write a name without quotes",
    "a string cannot be part of an index",
  ],
  [
    /^\$\{[^}]*\}?/,
    "in a string, write a name and pass its value as a binding",
    "${…} works only in a tagged template",
  ],
];

/** For the character at `offset`, which belongs to no token. */
export function strayError(source: string, offset: number): IndexingError {
  const rest = source.slice(offset);
  for (const [pattern, fix, summary] of SLIPS) {
    const text = pattern.exec(rest)?.[0];
    if (text) {
      return syntaxError(source, [offset, offset + text.length], summary ?? `there is no operator ${quote(text)}`, fix);
    }
  }
  const [character] = rest;
  const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /[!-~]/.test(character) ? quote(character) : code;
  return syntaxError(source, [offset, offset + character.length], `unexpected character ${shown}`);
}

/** For `tokens[at]`, which no rule accepts. Past the last token stands the end of the text. */
export function unexpectedError(source: string, tokens: readonly Word[], at: number): IndexingError {
  const token = tokens.at(at);
  const previous = at > 0 ? tokens[at - 1] : undefined;
  const fail = (summary: string, note?: string): IndexingError =>
    syntaxError(source, token ? spanOf(token) : [source.length, source.length], summary, note);

  if (token && previous?.tokenType === Numeral && previous.image.endsWith(".") && /^\.\d/.test(token.image)) {
    return syntaxError(
      source,
      [previous.startOffset, spanOf(token)[1]],
      'there is no operator ".."',
      "write start:stop",
    );
  }
  if (previous?.tokenType === Dot) {
    if (token?.tokenType !== Dot) return fail('a name is missing after "."');
    return syntaxError(
      source,
      [previous.startOffset, spanOf(token)[1]],
      'unexpected ".."',
      'write "..." for all other axes, or start:stop for a range',
    );
  }
  if (previous?.tokenType.CATEGORIES?.some((category) => category === Unary || category === Binary)) {
    return fail(`a value is missing after ${quote(previous.image)}`);
  }
  if (!token) return fail("the expression is empty", ROOT_FIX);
  if (token.tokenType === Dot && tokens.at(at + 1)?.tokenType === Dot) return unexpectedError(source, tokens, at + 1);

  const count = (type: Word["tokenType"]): number => tokens.slice(0, at).filter((t) => t.tokenType === type).length;
  const unexpected = `unexpected ${quote(token.image)}`;
  if (count(Open) === count(Close)) return fail(`${unexpected} outside the brackets`, ROOT_FIX);
  if (token.tokenType === Comma) return fail('an item is missing before ","', "write : to take a whole axis");
  if (token.tokenType === Infix) return fail(`a value is missing before ${quote(token.image)}`);
  return fail(unexpected, token.tokenType === Dot ? undefined : "is a comma missing before it?");
}
