/** Updates of complex elements, with NumPy's formulas and its rounding at each step. */
import type { UpdateOp } from "../call/kernels.js";

type Parts = Float32Array | Float64Array;

function unrounded(x: number): number {
  return x;
}

/** Smith's method, which does not overflow where the quotient would not. */
function divide(a: number, b: number, c: number, d: number, round: (x: number) => number): [number, number] {
  if (c === 0 && d === 0) return [a / 0, b / 0];
  const isWide = Math.abs(c) >= Math.abs(d);
  const ratio = round(isWide ? d / c : c / d);
  const scale = round(1 / round(isWide ? c + round(d * ratio) : d + round(c * ratio)));
  const [re, im] = isWide ? [a + round(b * ratio), b - round(a * ratio)] : [round(a * ratio) + b, round(b * ratio) - a];
  return [round(re) * scale, round(im) * scale];
}

/** Combines the element whose real part is at `at` with `c + di`. Order is by real parts first, and NaN wins. */
export function updateComplex(op: UpdateOp, data: Parts, at: number, c: number, d: number): void {
  const [a, b] = [data[at], data[at + 1]];
  const round = data.BYTES_PER_ELEMENT === 4 ? Math.fround : unrounded;
  let [re, im] = [c, d];
  if (op === "add") [re, im] = [a + c, b + d];
  else if (op === "sub") [re, im] = [a - c, b - d];
  else if (op === "mul") [re, im] = [round(a * c) - round(b * d), round(a * d) + round(b * c)];
  else if (op === "div") [re, im] = divide(a, b, c, d, round);
  else if (op !== "set") {
    const isKept = op === "min" ? a < c || (a === c && b <= d) : a > c || (a === c && b >= d);
    if (a !== a || b !== b || (isKept && d === d)) return;
  }
  data[at] = re;
  data[at + 1] = im;
}
