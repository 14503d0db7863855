/**
 * WGSL for floats, which are always held as their bits. A shader compiler may assume that there is no NaN, and may
 * divide or convert inexactly, so only a single sum or product is left to the hardware.
 */

export const FLOATS = `
// A format is the number of bits in its fraction and in its exponent.
const HALF = vec2i(10, 5);

const SINGLE = vec2i(23, 8);

const DOUBLE = vec2i(52, 11);

// If finite, it is magnitude * 2^exponent. If not, a magnitude of 0 is an infinity and any other is NaN.
struct Real { negative: bool, finite: bool, magnitude: vec3u, exponent: i32 }

fn unpack(bits: vec2u, format: vec2i) -> Real {
  let whole = vec3u(bits, 0);
  let top = shifted(whole, -format.x);
  let ones = (1 << u32(format.y)) - 1;
  let biased = i32(top.x) & ones;
  let implied = vec3u(u32(biased != 0 && biased != ones), 0, 0);
  let magnitude = whole ^ shifted(top ^ implied, format.x);
  return Real(i32(top.x) > ones, biased != ones, magnitude, max(biased, 1) - ones / 2 - format.x);
}

// Rounds to the nearest, ties to even.
fn pack(x: Real, format: vec2i) -> vec2u {
  let ones = (1 << u32(format.y)) - 1;
  let signBit = shifted(vec3u(u32(x.negative), 0, 0), format.x + format.y);
  let infinity = shifted(widen(ones), format.x);
  if (!x.finite) { return (signBit | infinity | shifted(widen(i32(!isZero(x.magnitude))), format.x - 1)).xy; }
  if (isZero(x.magnitude)) { return signBit.xy; }
  let biased = max(bitLength(x.magnitude) - 1 + x.exponent + ones / 2, 1);
  let dropped = biased - ones / 2 - format.x - x.exponent;
  let doubled = shifted(x.magnitude, 1 - dropped);
  let kept = shifted(doubled, -1);
  let isInexact = any(shifted(doubled, dropped - 1) != x.magnitude);
  let up = (doubled.x & 1) == 1 && (isInexact || (kept.x & 1) == 1);
  let rounded = wideAdd(wideAdd(shifted(widen(biased - 1), format.x), kept), widen(i32(up)));
  return (signBit | wideMin(rounded, infinity)).xy;
}

fn realOf(x: vec3u) -> Real { return Real(isNegative(x), true, wideAbs(x), 0); }

// Towards 0, and wrapping around. What is not finite gives 0.
fn truncated(x: Real) -> vec3u { return withSign(select(vec3u(), shifted(x.magnitude, x.exponent), x.finite), x.negative); }

fn isWhole(x: Real) -> bool {
  return x.finite && (x.exponent >= 0 || all(shifted(shifted(x.magnitude, x.exponent), -x.exponent) == x.magnitude));
}

fn single(bits: u32) -> Real { return unpack(vec2u(bits, 0), SINGLE); }

fn fromHalf(bits: u32) -> u32 { return pack(unpack(vec2u(bits, 0), HALF), SINGLE).x; }

fn toHalf(bits: u32) -> u32 { return pack(single(bits), HALF).x; }

fn isNan32(x: u32) -> bool { return (x & 0x7fffffff) > 0x7f800000; }

fn isNan64(x: vec2u) -> bool { return wideLess(vec3u(0, 0x7ff00000, 0), vec3u(x.x, x.y & 0x7fffffff, 0)); }

// Floats are in the order of their keys, and both zeros have the key 0.
fn key32(x: u32) -> i32 { return select(i32(x), -i32(x & 0x7fffffff), x >= 0x80000000); }

fn key64(x: vec2u) -> vec3u { return withSign(vec3u(x.x, x.y & 0x7fffffff, 0), x.y >= 0x80000000); }

fn less32(x: u32, y: u32) -> bool { return !isNan32(x) && !isNan32(y) && key32(x) < key32(y); }

fn less64(x: vec2u, y: vec2u) -> bool { return !isNan64(x) && !isNan64(y) && wideLess(key64(x), key64(y)); }

fn equal32(x: u32, y: u32) -> bool { return !isNan32(x) && key32(x) == key32(y); }

fn equal64(x: vec2u, y: vec2u) -> bool { return !isNan64(x) && all(key64(x) == key64(y)); }

fn min32(x: u32, y: u32) -> u32 { return select(select(y, x, isNan32(x) || less32(x, y)), x | y, equal32(x, y)); }

fn max32(x: u32, y: u32) -> u32 { return select(select(y, x, isNan32(x) || less32(y, x)), x & y, equal32(x, y)); }

fn min64(x: vec2u, y: vec2u) -> vec2u { return select(select(y, x, isNan64(x) || less64(x, y)), x | y, equal64(x, y)); }

fn max64(x: vec2u, y: vec2u) -> vec2u { return select(select(y, x, isNan64(x) || less64(y, x)), x & y, equal64(x, y)); }

// The compiler cannot know that this changes nothing, so it cannot fuse two operations into one rounding.
fn opaque(x: f32) -> u32 { return bitcast<u32>(x) ^ u32(threadCount() < 0); }

// Nor can it see a constant operand, and take x * 0 for 0 where x is NaN.
fn unknown(x: u32) -> f32 { return bitcast<f32>(x ^ u32(threadCount() < 0)); }

fn add32(x: u32, y: u32) -> u32 { return opaque(unknown(x) + unknown(y)); }

fn subtract32(x: u32, y: u32) -> u32 { return add32(x, y ^ 0x80000000); }

fn multiply32(x: u32, y: u32) -> u32 { return opaque(unknown(x) * unknown(y)); }

fn divide32(x: u32, y: u32) -> u32 {
  let a = single(x);
  let b = single(y);
  let signBit = (x ^ y) & 0x80000000;
  if (isNan32(x) || isNan32(y) || (!a.finite && !b.finite) || (key32(x) == 0 && key32(y) == 0)) { return 0x7fc00000; }
  if (!a.finite || key32(y) == 0) { return signBit | 0x7f800000; }
  if (!b.finite) { return signBit; }
  // 26 bits of quotient or more, and a last one that tells whether anything is left.
  let shift = 27 + bitLength(b.magnitude) - bitLength(a.magnitude);
  let scaled = shifted(a.magnitude, shift);
  let quotient = wideQuotient(scaled, b.magnitude);
  let sticky = vec3u(u32(any(wideMultiply(quotient, b.magnitude) != scaled)), 0, 0);
  return pack(Real(signBit != 0, true, quotient | sticky, a.exponent - b.exponent - shift), SINGLE).x;
}

// C's fmod: exact, with the dividend's sign.
fn remainder32(x: u32, y: u32) -> u32 {
  let a = single(x);
  let b = single(y);
  if (!a.finite || isNan32(y) || key32(y) == 0) { return 0x7fc00000; }
  if ((x & 0x7fffffff) < (y & 0x7fffffff)) { return x; }
  var rest = a.magnitude.x % b.magnitude.x;
  for (var left = a.exponent - b.exponent; left > 0; left -= 8) { rest = (rest << u32(min(left, 8))) % b.magnitude.x; }
  return pack(Real(a.negative, true, vec3u(rest, 0, 0), b.exponent), SINGLE).x;
}

fn modulo32(x: u32, y: u32) -> u32 {
  let rest = remainder32(x, y);
  if (key32(rest) == 0) { return y & 0x80000000; }
  return select(rest, add32(rest, y), (rest ^ y) >= 0x80000000);
}

fn floorDivide32(x: u32, y: u32) -> u32 {
  if (key32(y) == 0) { return divide32(x, y); }
  let rest = remainder32(x, y);
  if (isNan32(rest)) { return rest; }
  let below = select(0u, 0x3f800000, key32(rest) != 0 && (rest ^ y) >= 0x80000000);
  let quotient = subtract32(divide32(subtract32(x, rest), y), below);
  if (key32(quotient) == 0) { return (x ^ y) & 0x80000000; }
  if (!single(quotient).finite) { return quotient; }
  let whole = floor(bitcast<f32>(quotient));
  return opaque(whole + f32(bitcast<f32>(quotient) - whole > 0.5));
}
`;
