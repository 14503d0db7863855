/** WGSL for the logarithms of float32, and the inverse hyperbolic functions. */

export const LOGARITHMS = `
const LN2 = 0.6931472f;

// The number in normalised bits as 2^k * (1 + f), where 1 + f lies between √½ and √2. It gives k and f.
fn logParts(bits: i32) -> vec2f {
  let k = ((bits - 0x3504f3) >> 23) - 126;
  return vec2f(f32(k), asWritten(bitcast<f32>(bits - (k << 23)) - 1));
}

// log(1 + f) = 2 atanh(s), with s = f / (2 + f). The polynomial is in s², up to 0.0295.
fn naturalLog(bits: i32) -> f32 {
  let parts = logParts(bits);
  let f = parts.y;
  let s = f / (2 + f);
  let z = s * s;
  let small = s * (f - z * (0.66666687 + z * (0.39988732 + z * 0.29582158))) - parts.x * LN2_PAIR.y;
  return parts.x * LN2_PAIR.x + asWritten(f - small);
}

// log2|x| as a pair. It has the same s, and log(1 + f) = 2/3 s (3 + s² + s⁴ P(s²)).
fn log2Pair(x: u32) -> vec2f {
  let parts = logParts(normalised32(x));
  let f = parts.y;
  let divisor = pairSum(2, f, 0);
  let inverse = 1 / (2 + f);
  let head = headOf(f * inverse);
  let s = vec2f(head, (asWritten(f - head * divisor.x) - head * divisor.y) * inverse);
  let whole = asWritten(s.x + s.y);
  let z = whole * whole;
  let rest = s.y * (s.x + whole) + z * z * (0.6 + z * (0.42857298 + z * (0.33307034 + z * 0.28683645)));
  // The constant is 2 / (3 log 2).
  let fraction = pairProduct(pairProduct(s, pairSum(3, s.x * s.x, rest)), vec2f(0.961669921875, 0.00012677205));
  return pairSum(parts.x, fraction.x, fraction.y);
}

// The result of a logarithm, from what it is for a positive finite x.
fn logResult(x: u32, value: f32) -> u32 {
  let other = select(select(NAN32, x, x == INFINITY32), SIGN32 | INFINITY32, abs32(x) == 0);
  return select(other, select(opaque(value), 0u, x == ONE32), x - 1 < INFINITY32 - 1);
}

fn log32(x: u32) -> u32 { return logResult(x, naturalLog(normalised32(x))); }

fn log2_32(x: u32) -> u32 {
  let pair = log2Pair(x);
  return logResult(x, pair.x + pair.y);
}

fn log10_32(x: u32) -> u32 {
  let pair = pairProduct(log2Pair(x), vec2f(0.301025390625, 4.605039e-6));
  return logResult(x, pair.x + pair.y);
}

// log(1 + x) for a finite x above -1. The second term makes up for the rounding of 1 + x.
fn logOnePlus(x: f32) -> f32 {
  let sum = asWritten(1 + x);
  return asWritten(naturalLog(bitcast<i32>(sum))) + (x - asWritten(sum - 1)) / clamp(sum, 0x1p-30f, 0x1p100f);
}

fn log1p32(x: u32) -> u32 {
  let other = select(select(NAN32, x, x == INFINITY32), SIGN32 | INFINITY32, x == (SIGN32 | ONE32));
  let isInside = abs32(x) < select(INFINITY32, ONE32, x >= SIGN32);
  return unlessTiny(x, select(other, opaque(logOnePlus(asFloat(select(0u, x, isInside)))), isInside));
}

// log(1 + excess), or log(2 |x|) for a large x, where the square in the excess would overflow.
fn areaOf(x: u32, excess: f32) -> u32 {
  let isLarge = abs32(x) >= asBits(0x1p26f);
  let value = logOnePlus(select(excess, sizeUpTo(x, 0x1.fffffep127f), isLarge)) + select(0f, LN2, isLarge);
  return select(opaque(value), INFINITY32, abs32(x) == INFINITY32);
}

fn asinh32(x: u32) -> u32 {
  let a = sizeUpTo(x, 0x1p26f);
  return oddResult(x, areaOf(x, a + a * a / (1 + sqrt(1 + a * a))));
}

fn acosh32(x: u32) -> u32 {
  let t = asWritten(max(sizeUpTo(x, 0x1p26f), 1) - 1);
  let result = select(areaOf(x, t + sqrt(t * (t + 2))), 0u, x == ONE32);
  return select(result, NAN32, (x < ONE32) | (x > INFINITY32));
}

fn atanh32(x: u32) -> u32 {
  let a = sizeUpTo(x, 0x1.fffffep-1f);
  let size = asBits(0.5 * logOnePlus(2 * a + 2 * a * (a / (1 - a))));
  return oddResult(x, select(size, select(NAN32, INFINITY32, abs32(x) == ONE32), abs32(x) >= ONE32));
}
`;
