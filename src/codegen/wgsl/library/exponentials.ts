/**
 * WGSL for the exponential and the hyperbolic functions of float32. WGSL's own may be wrong in half of their digits.
 * Each polynomial in this folder is a Chebyshev fit on the interval that its comment names.
 */

export const EXPONENTIALS = `
const LN2_PAIR = vec2f(0.693115234375, 3.1946183e-5);

const LOG2_E = 1.442695f;

// |x| as a float, but no more than limit. So neither NaN nor an infinity gets into the hardware's arithmetic.
fn sizeUpTo(x: u32, limit: f32) -> f32 { return asFloat(min(abs32(x), asBits(limit))); }

fn valueUpTo(x: u32, limit: f32) -> f32 { return asFloat(asBits(sizeUpTo(x, limit)) | (x & SIGN32)); }

// For a function that is x itself near 0. It keeps a zero's sign, a subnormal and NaN.
fn unlessTiny(x: u32, result: u32) -> u32 { return select(result, x, (abs32(x) < asBits(0x1p-25f)) | isNan32(x)); }

// The result of such a function that is odd too, from its value at |x|.
fn oddResult(x: u32, size: u32) -> u32 { return unlessTiny(x, size | (x & SIGN32)); }

// e^r - 1 - r, for |r| up to 0.35.
fn expTail(r: f32) -> f32 {
  return r * r * (0.5 + r * (0.16666667 + r * (0.041666456 + r * (0.0083333105 + r * (0.0013934532 + r * 0.0001989197)))));
}

// It stands for 2^k * (1 + excess).
struct Exponential { k: i32, excess: f32 }

fn exponentialOf(x: f32) -> Exponential {
  let k = round(x * LOG2_E);
  let r = asWritten(x - k * LN2_PAIR.x) - k * LN2_PAIR.y;
  return Exponential(i32(k), asWritten(r + expTail(r)));
}

// Right for k up to 30. From there on, the 1 makes no difference.
fn lessOne(e: Exponential) -> f32 {
  let scale = asFloat(u32(clamp(e.k, -30, 30) + 127) << 23);
  return scale * e.excess + asWritten(scale - 1);
}

fn exp32(x: u32) -> u32 {
  let e = exponentialOf(valueUpTo(x, 110));
  return select(timesTwoTo(1 + e.excess, e.k), x, isNan32(x));
}

fn expm1_32(x: u32) -> u32 {
  let e = exponentialOf(valueUpTo(x, 110));
  return unlessTiny(x, select(opaque(lessOne(e)), timesTwoTo(1 + e.excess, e.k), e.k > 30));
}

fn sinh32(x: u32) -> u32 {
  let e = exponentialOf(sizeUpTo(x, 110));
  let t = lessOne(e);
  return oddResult(x, select(asBits(0.5 * (t + t / (t + 1))), timesTwoTo(1 + e.excess, e.k - 1), e.k > 30));
}

fn cosh32(x: u32) -> u32 {
  let e = exponentialOf(sizeUpTo(x, 110));
  let t = lessOne(e);
  let small = asBits(1 + 0.5 * t * (t / (t + 1)));
  return select(select(small, timesTwoTo(1 + e.excess, e.k - 1), e.k > 30), x, isNan32(x));
}

fn tanh32(x: u32) -> u32 {
  let t = lessOne(exponentialOf(2 * sizeUpTo(x, 10)));
  let ratio = min(t, 2) / (t + 2);
  return oddResult(x, asBits(select(ratio, 1 - ratio, t > 2)));
}
`;
