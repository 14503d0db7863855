/** Syntax errors in plain words, with the usual fix for each usual slip. */
import type { Word } from "../../grammar/rules.js";
import { Assign, Binary, Break, Close, Comma, Dot, Infix, Numeral, Open, Unary } from "../../grammar/tokens.js";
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
const OUTSIDE = "write that part in JavaScript, and pass its value in";
const LOOP = "write the loop in JavaScript, or work on whole arrays";

export const ASSIGN_FIX = "compare with ==; to write, use nd`${a}[…] = …` or a.at`[…]`.set(…)";
export const BRANCH_FIX = "write x if condition else y, or np.where(condition, x, y)";

/** The words that Python reserves inside an expression and the language lacks, each with what to write instead. */
export const RESERVED: ReadonlyMap<string, string> = new Map([
  ["in", "test elements with np.isin(x, values)"],
  ["for", LOOP],
  ["lambda", OUTSIDE],
]);

/** The same for the words of statements. In a lone subscript they are names. */
export const RESERVED_IN_PROGRAMS: ReadonlyMap<string, string> = new Map([
  ["while", LOOP],
  ["elif", BRANCH_FIX],
  ...["import", "from", "as"].map((word) => [word, "np, math and torch are there already"] as const),
  ..."def class with try except finally raise assert del pass break continue global nonlocal yield async await"
    .split(" ")
    .map((word) => [word, OUTSIDE] as const),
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
  [/^\?/, BRANCH_FIX],
  [/^["'`\u201c\u2018]/, "write it on one line, between straight quotes and with no backslash", "this is no string"],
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

export function isA({ tokenType }: Word, type: Word["tokenType"]): boolean {
  return tokenType === type || !!tokenType.CATEGORIES?.includes(type);
}

/** For `tokens[at]`, which no rule accepts. Past the last token stands the end of the text. */
export function unexpectedError(source: string, tokens: readonly Word[], at: number, isLone: boolean): IndexingError {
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
  if (previous && [Unary, Binary, Assign].some((type) => isA(previous, type))) {
    return fail(`a value is missing after ${quote(previous.image)}`);
  }
  if (!token) return fail("the expression is empty", ROOT_FIX);
  if (token.tokenType === Dot && tokens.at(at + 1)?.tokenType === Dot)
    return unexpectedError(source, tokens, at + 1, isLone);

  const count = (type: Word["tokenType"]): number => tokens.slice(0, at).filter((t) => t.tokenType === type).length;
  const unexpected = `unexpected ${quote(token.image)}`;
  const isOutside = count(Open) === count(Close);
  if (token.tokenType === Assign && (isLone || !isOutside)) return fail(unexpected, ASSIGN_FIX);
  if (token.image === "if" || token.image === "else") return fail(`there is no statement ${token.image}`, BRANCH_FIX);
  if (isOutside && isLone) return fail(`${unexpected} outside the brackets`, `${ROOT_FIX}; nd\`…\` runs whole lines`);
  if (isA(token, Break)) return fail(unexpected);
  if (token.tokenType === Comma) return fail('an item is missing before ","', "write : to take a whole axis");
  if (token.tokenType === Infix) return fail(`a value is missing before ${quote(token.image)}`);
  if (token.tokenType === Dot || token.tokenType === Assign) return fail(unexpected);
  return fail(unexpected, `is ${isOutside ? "an operator" : "a comma"} missing before it?`);
}
