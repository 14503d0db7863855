/**
 * WGSL for the arithmetic of float32. A sum or a product is the hardware's. A quotient or a root starts from the
 * hardware's estimate, which an integer remainder corrects, so it is correctly rounded on every device.
 */

export const ARITHMETIC = `
// The compiler cannot know that this changes nothing, so it cannot fuse or reorder the operations around it.
fn opaque(x: f32) -> u32 { return bitcast<u32>(x) ^ unknownZero; }

fn add32(x: u32, y: u32) -> u32 { return opaque(asFloat(x) + asFloat(y)); }

fn subtract32(x: u32, y: u32) -> u32 { return add32(x, y ^ SIGN32); }

fn multiply32(x: u32, y: u32) -> u32 { return opaque(asFloat(x) * asFloat(y)); }

fn divide32(x: u32, y: u32) -> u32 {
  let a = normalised32(x);
  let b = normalised32(y);
  let divisor = i32(significand32(u32(b)));
  let isBelow = i32(significand32(u32(a))) < divisor;
  let dividend = i32(significand32(u32(a)) << u32(isBelow));
  // The quotient has 25 bits. The products wrap around, but the remainders are small enough to come out right.
  let inverse = 1 / f32(divisor);
  let estimate = i32(f32(dividend) * 0x1p24f * inverse);
  let near = estimate + i32(round(f32((dividend << 24) - estimate * divisor) * inverse));
  let rest = (dividend << 24) - near * divisor;
  let size = nearest32((u32(near + (rest >> 31)) << 5) | u32(rest != 0), (a >> 23) - (b >> 23) + 127 - i32(isBelow));
  let vanishes = (abs32(x) == 0) | (abs32(y) == INFINITY32);
  let isInfinite = (abs32(x) == INFINITY32) | (abs32(y) == 0);
  let result = select(select(size, INFINITY32, isInfinite), 0u, vanishes) | ((x ^ y) & SIGN32);
  return select(result, NAN32, eitherIsNan32(x, y) | (vanishes & isInfinite));
}

fn sqrt32(x: u32) -> u32 {
  let bits = normalised32(x);
  let exponent = (bits >> 23) - 127;
  let digits = i32(significand32(u32(bits)) << u32(exponent & 1));
  // The root has 25 bits, and never lies halfway between two floats.
  let square = f32(digits) * 0x1p25f;
  let inverse = inverseSqrt(square);
  let estimate = i32(square * inverse);
  let near = estimate + i32(round(f32((digits << 25) - estimate * estimate) * 0.5 * inverse));
  let root = near + (((digits << 25) - near * near) >> 31);
  let result = u32((((exponent >> 1) + 126) << 23) + ((root + 1) >> 1));
  return select(select(result, NAN32, x > INFINITY32), x, (abs32(x) == 0) | (x == INFINITY32));
}

fn hypot32(x: u32, y: u32) -> u32 {
  let larger = normalised32(max(abs32(x), abs32(y)));
  let smaller = normalised32(min(abs32(x), abs32(y)));
  // Both are scaled so that the larger lies between 1 and 2.
  let a = asFloat(u32(larger & 0x7fffff) | ONE32);
  let b = asFloat(u32((smaller & 0x7fffff) | (max((smaller >> 23) - (larger >> 23) + 127, 100) << 23)));
  let result = timesTwoTo(asFloat(sqrt32(asBits(a * a + b * b))), (larger >> 23) - 127);
  return select(select(result, NAN32, eitherIsNan32(x, y)), INFINITY32, (abs32(x) == INFINITY32) | (abs32(y) == INFINITY32));
}

// C's fmod: exact, with the dividend's sign. The loop takes 8 bits of the distance between the exponents at a time.
fn remainder32(x: u32, y: u32) -> u32 {
  let sizes = vec2u(abs32(x), abs32(y));
  let exponents = max(sizes >> vec2u(23), vec2u(1));
  let digits = sizes - ((exponents - 1) << vec2u(23));
  var rest = digits.x;
  var left = i32(exponents.x) - i32(exponents.y);
  for (var k = 0; (k < 32) & (left >= 0); k++) {
    rest = (rest << u32(min(left, 8))) % digits.y;
    left -= 8;
  }
  let size = select(timesTwoTo(f32(i32(rest)), i32(exponents.y) - 150), 0u, rest == 0);
  let result = select(size | (x & SIGN32), x, sizes.x < sizes.y);
  return select(result, NAN32, (sizes.x >= INFINITY32) | isNan32(y) | (sizes.y == 0));
}

fn modulo32(x: u32, y: u32) -> u32 {
  let rest = remainder32(x, y);
  return select(select(rest, add32(rest, y), (rest ^ y) >= SIGN32), y & SIGN32, abs32(rest) == 0);
}

fn floorDivide32(x: u32, y: u32) -> u32 {
  let rest = remainder32(x, y);
  let ratio = divide32(select(subtract32(x, rest), x, abs32(y) == 0), y);
  let quotient = subtract32(ratio, select(0u, ONE32, (abs32(rest) != 0) & ((rest ^ y) >= SIGN32)));
  let below = asFloat(floor32(quotient));
  let whole = opaque(below + f32(asFloat(quotient) - below > 0.5));
  let result = select(select(whole, (x ^ y) & SIGN32, abs32(quotient) == 0), NAN32, isNan32(rest));
  return select(result, ratio, abs32(ratio) >= INFINITY32);
}
`;
