/** Random expressions: made by the grammar, mostly of fitting types, and then sometimes damaged. */
import type { Random } from "./driver.js";

/** A word in capitals after `$` is a rule. The first form of each ends the recursion. */
export const RULES: Readonly<Record<string, string>> = {
  ROOT: "a$SUB ; a$SUB ; a$SUB$SUB ; a$SUB$SUB$SUB",
  SUB: "[$ITEM] ; [$ITEM] ; [$ITEM, $ITEM] ; [$ITEM, $ITEM, $ITEM,] ; [..., $ITEM] ; .oindex[$ITEM, $ITEM] ; .vindex[$ITEM, $ITEM]",
  ITEM: "$INT ; $INT ; $INTS ; $INTS ; $MASK ; : ; $INT: ; :$INT ; $INT:$INT:$INT ; ::-1 ; None ; ... ; True ; False ; $ANY",
  INT: "$SMALL ; $SMALL ; $SMALL ; $SMALL ; $SMALL ; $SMALL ; $LARGE ; -$INT ; ~$INT ; ($INT $MATH $INT) ; len($INTS) ; a.shape[$INT] ; $INTS[$INT] ; abs($INT)",
  SMALL: "0 ; 0 ; 1 ; 1 ; -1 ; 2 ; -2 ; 3 ; k ; z ; 0x1 ; 0_0",
  LARGE: `big ; 255 ; 2147483648 ; 4294967297 ; 9007199254740993 ; 18446744073709551616 ; ${"9".repeat(400)}`,
  INTS: "$ARRAY ; $ARRAY ; $ARRAY ; [$INT, $INT] ; [[$INT], [$INT]] ; [] ; [$INTS, $INTS] ; arange($INT) ; np.arange($INT, $INT, $INT) ; (i $MATH $INTS) ; ($INTS $MATH $INT) ; $INTS$SUB ; where($MASK, $INTS, $INT) ; nonzero($MASK)[$SMALL]",
  ARRAY: "i ; i ; j ; u ; w ; empty ; constructor",
  MASK: "m ; m ; [True, False, b] ; (a $TEST $ANY) ; ($ANY $TEST $ANY) ; ($INTS $TEST $INT) ; ~$MASK ; ($MASK $BITS $MASK) ; isnan($ANY) ; np.isfinite($ANY) ; $MASK$SUB",
  ANY: "$OTHER ; $OTHER ; $OTHER ; $INT ; $INTS ; $MASK ; ($ANY $MATH $ANY) ; -$ANY ; abs($ANY) ; $ANY$SUB ; ($ANY, $ANY) ; [$ANY, $ANY] ; () ; slice($ANY, $ANY) ; ix_($INTS, $ANY) ; where($ANY) ; where($ANY, $ANY, $ANY) ; arange($ANY) ; len($ANY) ; ($ANY).shape",
  OTHER: "a ; f ; h ; c ; o ; x ; b ; none ; 0.5 ; 1e400 ; np.nan ; -np.inf ; None",
  MATH: "+ ; - ; * ; // ; % ; % ; $BITS",
  BITS: "& ; | ; ^",
  TEST: "< ; <= ; > ; >= ; == ; !=",
};

const DEBRIS = [
  ..."[](),:.-~*/<=!&#'\"`\\_0e9 \n\0\u2026\u2212\u00a0\u2028\u00e9\u{1f600}",
  ..."\ud800 and not && ** ${ */ </script> np. tf. .shape .oindex __proto__ range 0b 1n".split(" "),
];

export function pick<T>(random: Random, options: readonly T[]): T {
  return options[Math.floor(random() * options.length)];
}

export function expand(random: Random, rules: typeof RULES, rule: string, depth: number): string {
  const forms = rules[rule].split(" ; ");
  const form = depth > 0 || !forms.join().includes("$") ? pick(random, forms) : forms[0];
  return form.replace(/\$([A-Z]+)/g, (_, inner: string) => expand(random, rules, inner, depth - 1));
}

/** Replaces a few characters with nothing, with debris, with repeats of themselves, or with another part of the text. */
export function mutate(random: Random, text: string): string {
  const place = (): number => Math.floor(random() * (text.length + 1));
  const [from, other, length] = [place(), place(), pick(random, [0, 1, 1, 2, 5])];
  const repeated = text.slice(from, from + length).repeat(pick(random, [2, 3, 70, 1100]));
  const put = pick(random, ["", pick(random, DEBRIS), pick(random, DEBRIS), repeated, text.slice(other, other + 6)]);
  return text.slice(0, from) + put + text.slice(from + length);
}

export function randomSource(random: Random): string {
  let source = expand(random, RULES, "ROOT", pick(random, [3, 4, 5, 6, 8]));
  while (random() < 0.3) source = mutate(random, source);
  return source;
}
