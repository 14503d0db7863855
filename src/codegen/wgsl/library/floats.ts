/**
 * WGSL for the parts and the order of floats, which are always held as their bits. A shader compiler may assume that
 * there is no NaN or infinity, and a device may flush subnormals to zero, so these work on integers.
 */

export const FLOATS = `
const SIGN32 = 0x80000000u;

const ONE32 = 0x3f800000u;

const INFINITY32 = 0x7f800000u;

const NAN32 = 0x7fc00000u;

fn asFloat(x: u32) -> f32 { return bitcast<f32>(x); }

fn asBits(x: f32) -> u32 { return bitcast<u32>(x); }

fn abs32(x: u32) -> u32 { return x & 0x7fffffff; }

fn abs64(x: vec2u) -> vec2u { return vec2u(x.x, abs32(x.y)); }

// The bits of |x| as if exponents had no lower limit: a subnormal gets one of 0 or less, and zero the least of all.
fn normalised32(x: u32) -> i32 {
  let size = i32(abs32(x));
  return select(size, bitcast<i32>(f32(size)) - (149 << 23), size < 0x800000);
}

// The 24 bits of a normal float's significand.
fn significand32(x: u32) -> u32 { return (x & 0x7fffff) | 0x800000; }

// The nearest float to digits * 2^-29, ties to even, with the biased exponent given. The highest 1 of digits is bit 29,
// and bit 0 is set if any lower one would be. The format has fraction bits, and top is the exponent of its infinity.
fn nearestFloat(digits: u32, biased: i32, fraction: u32, top: i32) -> u32 {
  let dropped = min(29 - fraction + u32(max(1 - biased, 0)), 31u);
  let kept = (digits + (0x7fffffffu >> (32 - dropped)) + ((digits >> dropped) & 1)) >> dropped;
  return min((u32(clamp(biased, 1, top) - 1) << fraction) + kept, u32(top) << fraction);
}

fn nearest32(digits: u32, biased: i32) -> u32 { return nearestFloat(digits, biased, 23, 255); }

// x * 2^k for a positive normal x. The result may be subnormal or infinite.
fn timesTwoTo(x: f32, k: i32) -> u32 { return nearest32(significand32(asBits(x)) << 6, i32(asBits(x) >> 23) + k); }

fn isNan32(x: u32) -> bool { return abs32(x) > INFINITY32; }

fn eitherIsNan32(x: u32, y: u32) -> bool { return max(abs32(x), abs32(y)) > INFINITY32; }

fn isNan64(x: vec2u) -> bool { return (abs32(x.y) | u32(x.x != 0)) > 0x7ff00000; }

// Floats are in the order of their keys, and both zeros have the key 0.
fn key32(x: u32) -> i32 { return select(i32(x), i32(SIGN32 - x), x >= SIGN32); }

fn key64(x: vec2u) -> vec3u { return withSign(vec3u(abs64(x), 0), x.y >= SIGN32); }

fn less32(x: u32, y: u32) -> bool { return !eitherIsNan32(x, y) & (key32(x) < key32(y)); }

fn less64(x: vec2u, y: vec2u) -> bool { return !(isNan64(x) | isNan64(y)) & int64Less(key64(x).xy, key64(y).xy); }

fn atMost32(x: u32, y: u32) -> bool { return !eitherIsNan32(x, y) & (key32(x) <= key32(y)); }

fn atMost64(x: vec2u, y: vec2u) -> bool { return !(isNan64(x) | isNan64(y) | int64Less(key64(y).xy, key64(x).xy)); }

fn equal32(x: u32, y: u32) -> bool { return ((x == y) & !isNan32(x)) | (abs32(x | y) == 0); }

fn equal64(x: vec2u, y: vec2u) -> bool { return (all(x == y) & !isNan64(x)) | ((x.x | y.x | abs32(x.y | y.y)) == 0); }

// An order of all bit patterns, in which -0 is below 0.
fn rank32(x: u32) -> i32 { return i32(x) ^ i32(abs32(u32(i32(x) >> 31))); }

fn min32(x: u32, y: u32) -> u32 { return select(y, x, isNan32(x) | (!isNan32(y) & (rank32(x) < rank32(y)))); }

fn max32(x: u32, y: u32) -> u32 { return select(y, x, isNan32(x) | (!isNan32(y) & (rank32(y) < rank32(x)))); }

fn min64(x: vec2u, y: vec2u) -> vec2u { return select(select(y, x, isNan64(x) | less64(x, y)), x | y, equal64(x, y)); }

fn max64(x: vec2u, y: vec2u) -> vec2u { return select(select(y, x, isNan64(x) | less64(y, x)), x & y, equal64(x, y)); }
`;
