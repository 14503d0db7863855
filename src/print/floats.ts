/** Floats in one notation and one width, with their points in line, by NumPy's default print options. */
import { roundToHalf } from "../../runtime/scalar/math.js";
import { roundedDigits, shortestDigits, type Decimal, type Narrow } from "./digits.js";

/** The most digits after the point. */
const PRECISION = 8;

interface Format {
  readonly narrow?: Narrow;
  /** From this magnitude on the notation is scientific. */
  readonly large: number;
}

/** By the size of a float in bytes. */
const FORMATS: Readonly<Record<number, Format>> = {
  2: { narrow: roundToHalf, large: 1e3 },
  4: { narrow: Math.fround, large: 1e6 },
  8: { large: 1e8 },
};

/** What stands before the point, and what after it. */
type Halves = readonly [whole: string, rest: string];

export function widest(words: readonly string[]): number {
  return words.reduce((width, word) => Math.max(width, word.length), 0);
}

function needsExponents(magnitudes: readonly number[], { narrow = Number, large }: Format): boolean {
  const most = magnitudes.reduce((a, b) => Math.max(a, b), 0);
  const least = magnitudes.reduce((a, b) => (b ? Math.min(a, b) : a), Infinity);
  return most >= large || least < narrow(1e-4) || narrow(most / least) > 1000;
}

function positional(magnitude: number, shortest: Decimal): Halves {
  const room = shortest.exponent + 1 + PRECISION;
  const { digits, exponent } = shortest.digits.length > room ? roundedDigits(magnitude, room) : shortest;
  if (exponent < 0) return ["0", "0".repeat(-exponent - 1) + digits];
  return [digits.slice(0, exponent + 1).padEnd(exponent + 1, "0"), digits.slice(exponent + 1)];
}

/** All mantissas are as long as the longest. A shorter one goes on with its true digits, not with zeros. */
function scientific(magnitudes: readonly number[], shortest: readonly Decimal[]): Halves[] {
  const cut = shortest.map((decimal, i) =>
    decimal.digits.length > PRECISION + 1 ? roundedDigits(magnitudes[i], PRECISION + 1) : decimal,
  );
  const count = widest(cut.map(({ digits }) => digits));
  const exponentWidth = Math.max(2, widest(cut.map(({ exponent }) => String(Math.abs(exponent)))));
  return cut.map((decimal, i) => {
    const { digits, exponent } = decimal.digits.length < count ? roundedDigits(magnitudes[i], count) : decimal;
    const power = (exponent < 0 ? "e-" : "e+") + String(Math.abs(exponent)).padStart(exponentWidth, "0");
    return [digits[0], digits.slice(1).padEnd(count - 1, "0") + power];
  });
}

/** A word for each value, all of one length. `plus` stands before those that are not negative. */
export function formatFloats(values: readonly number[], bytes: number, plus: "" | "+" = ""): string[] {
  const format = FORMATS[bytes];
  const signOf = (value: number): string => (value < 0 || Object.is(value, -0) ? "-" : plus);
  const finite = values.filter(Number.isFinite);
  const magnitudes = finite.map(Math.abs);
  const shortest = magnitudes.map((magnitude) => shortestDigits(magnitude, format.narrow));
  const halves = needsExponents(magnitudes, format)
    ? scientific(magnitudes, shortest)
    : magnitudes.map((magnitude, i) => positional(magnitude, shortest[i]));
  const restWidth = widest(halves.map(([, rest]) => rest));
  let next = 0;
  const words = values.map((value) => {
    if (!Number.isFinite(value)) return signOf(value) + (Number.isNaN(value) ? "nan" : "inf");
    const [whole, rest] = halves[next++];
    return `${signOf(value)}${whole}.${rest.padEnd(restWidth)}`;
  });
  const width = widest(words);
  return words.map((word) => word.padStart(width));
}
