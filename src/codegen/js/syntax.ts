/** Pieces of JavaScript that know when they need parentheses. */

export interface Code {
  readonly text: string;
  /** How tightly it binds: higher is tighter. */
  readonly level: number;
}

const ATOM = 9;
const PREFIX = 8;
const CONDITIONAL = 0;

/** How tightly each operator binds. Those with 2 are parenthesised inside one another: few people know their order. */
const LEVELS = {
  "*": 7,
  "/": 7,
  "%": 7,
  "+": 6,
  "-": 6,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  "==": 4,
  "!=": 4,
  "===": 4,
  "!==": 4,
  "<<": 2,
  ">>": 2,
  ">>>": 2,
  "&": 2,
  "|": 2,
  "^": 2,
  "&&": 1,
  "||": 1,
};

export type Infix = keyof typeof LEVELS;

export function atom(text: string): Code {
  return { text, level: text.startsWith("-") ? PREFIX : ATOM };
}

function atLeast(level: number, code: Code): string {
  return code.level >= level ? code.text : `(${code.text})`;
}

/** As a factor of a product. */
export function factor(code: Code): string {
  return atLeast(PREFIX, code);
}

export function call(name: string, ...args: readonly Code[]): Code {
  return atom(`${name}(${args.map(({ text }) => text).join(", ")})`);
}

export function prefix(operator: "+" | "-" | "!", code: Code): Code {
  return { text: operator + atLeast(ATOM, code), level: PREFIX };
}

export function infix(left: Code, operator: Infix, right: Code): Code {
  const level = LEVELS[operator];
  const inner = level === 2 ? PREFIX : level + 1;
  return { text: `${atLeast(level >= 6 ? level : inner, left)} ${operator} ${atLeast(inner, right)}`, level };
}

export function conditional(condition: Code, ifTrue: Code, ifFalse: Code): Code {
  return { text: `${atLeast(1, condition)} ? ${atLeast(1, ifTrue)} : ${atLeast(1, ifFalse)}`, level: CONDITIONAL };
}

export function array(items: readonly Code[]): Code {
  return atom(`[${items.map(({ text }) => text).join(", ")}]`);
}
