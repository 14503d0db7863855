/** The decimal digits of a finite float's magnitude. Ties go to even, where `toFixed` would round them up. */

/** The value `d.ddd × 10^exponent`. The digits end in 0 only if the value is 0. */
export interface Decimal {
  readonly digits: string;
  readonly exponent: number;
}

/** Rounds a double to the dtype that is being printed. */
export type Narrow = (value: number) => number;

/** So many digits tell any two floats of 32 bits apart. */
const SINGLE_DIGITS = 9;

function decimal(digits: string, exponent: number): Decimal {
  return { digits: digits.replace(/(?<=.)0+$/, ""), exponent };
}

function parseExponential(text: string): Decimal {
  const [mantissa, exponent] = text.split("e");
  return decimal(mantissa.replace(".", ""), Number(exponent));
}

/** The decimals of at most `count` digits on either side of a magnitude, the nearer one first. */
function neighbours(magnitude: number, count: number): Decimal[] {
  const exact = parseExponential(magnitude.toExponential(100));
  if (exact.digits.length <= count) return [exact];
  const kept = BigInt(exact.digits.slice(0, count));
  const rest = exact.digits.slice(count);
  const upFirst = rest === "5" ? kept % 2n === 1n : rest > "5";
  return (upFirst ? [kept + 1n, kept] : [kept, kept + 1n])
    .map(String)
    .map((digits) => decimal(digits, exact.exponent + digits.length - count));
}

/** A magnitude rounded to `count` significant digits. */
export function roundedDigits(magnitude: number, count: number): Decimal {
  return neighbours(magnitude, count)[0];
}

/** The fewest digits that read back as the same float. Without `narrow` it is a double. */
export function shortestDigits(magnitude: number, narrow?: Narrow): Decimal {
  for (let count = 1; narrow && count <= SINGLE_DIGITS; count++) {
    const found = neighbours(magnitude, count).find(
      ({ digits, exponent }) => narrow(Number(`0.${digits}e${exponent + 1}`)) === magnitude,
    );
    if (found) return found;
  }
  return parseExponential(magnitude.toExponential());
}
