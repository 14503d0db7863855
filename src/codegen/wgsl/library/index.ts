/** Finds the parts of the library that a shader uses. */
import { ARITHMETIC } from "./arithmetic.js";
import { CASTS } from "./casts.js";
import { EXPONENTIALS } from "./exponentials.js";
import { FLOATS } from "./floats.js";
import { LOGARITHMS } from "./logarithms.js";
import { PAIRS } from "./pairs.js";
import { POWERS } from "./powers.js";
import { ROUNDING } from "./rounding.js";
import { TRIGONOMETRY } from "./trigonometry.js";
import { WIDE } from "./wide.js";
import { ONE_WORD } from "./words.js";

const PARTS = [
  ONE_WORD,
  WIDE,
  FLOATS,
  ROUNDING,
  CASTS,
  ARITHMETIC,
  PAIRS,
  EXPONENTIALS,
  LOGARITHMS,
  POWERS,
  TRIGONOMETRY,
];

let declarations: Map<string, string> | undefined;

/** The library's declarations by name. In its text, an empty line separates each from the next. */
function library(): Map<string, string> {
  const texts = PARTS.flatMap((part) => part.trim().split("\n\n"));
  return new Map(texts.map((text) => [/^(?:fn|const|struct) (\w+)/m.exec(text)?.[1] ?? "", text]));
}

/** The declarations that `code` uses, directly or through other declarations. */
export function declarationsFor(code: string): string[] {
  const all = (declarations ??= library());
  const needed = new Set([code]);
  for (const text of needed) {
    for (const [word] of text.replace(/\/\/.*/g, "").matchAll(/\w+/g)) needed.add(all.get(word) ?? code);
  }
  return [...needed].slice(1);
}
