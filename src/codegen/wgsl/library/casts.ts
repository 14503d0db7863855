/**
 * WGSL for casts. To a float they round to the nearest, ties to even, which WGSL's own conversions need not do. To an
 * integer they truncate and wrap around, and what is not finite gives 0.
 */

export const CASTS = `
// For an integer of magnitude up to 2^24, which every device converts exactly.
fn singleOfSmall(x: i32) -> u32 { return opaque(f32(x)); }

// The nearest float to digits * 2^(exponent - 31), or 0. Bit 31 of digits is set, and bit 0 if any lower one would be.
fn singleOfDigits(digits: u32, exponent: u32) -> u32 {
  let kept = digits >> 8;
  return select(((exponent + 126) << 23) + kept + u32((digits & 0xff) + (kept & 1) > 0x80), 0u, digits == 0);
}

fn singleOfWord(x: u32) -> u32 {
  let top = highestBit(x);
  return singleOfDigits(x << (31 - top), top);
}

fn singleOfInt(x: i32) -> u32 { return singleOfWord(u32(abs(x))) | (u32(x) & SIGN32); }

fn singleOfWide(x: vec3u) -> u32 {
  let size = wideAbs(x);
  let bits = bitLength(size);
  let digits = wideShiftLeft(size, 96 - bits);
  return singleOfDigits(digits.z | u32((digits.x | digits.y) != 0), bits - 1) | (x.z & SIGN32);
}

fn doubleOfWord(x: u32) -> vec2u {
  let top = highestBit(x);
  let digits = x << (31 - top);
  return vec2u(digits << 21, select(((top + 1022) << 20) + (digits >> 11), 0u, x == 0));
}

fn doubleOfInt(x: i32) -> vec2u { return doubleOfWord(u32(abs(x))) | vec2u(0, u32(x) & SIGN32); }

fn doubleOfWide(x: vec3u) -> vec2u {
  let size = wideAbs(x);
  let bits = bitLength(size);
  let digits = wideShiftLeft(size, 96 - bits);
  let kept = (digits.z << 21) | (digits.y >> 11);
  let low = kept + u32(((digits.y & 0x7ff) | u32(digits.x != 0)) + (kept & 1) > 0x400);
  let high = ((bits + 1021) << 20) + (digits.z >> 11) + u32(low < kept);
  return vec2u(low, select(high, 0u, bits == 0) | (x.z & SIGN32));
}

fn doubleOfSingle(x: u32) -> vec2u {
  let bits = normalised32(x);
  let finite = vec2u(u32(bits) << 29, select(u32((bits >> 3) + (896 << 20)), 0u, abs32(x) == 0));
  let other = vec2u(0, select(0x7ff00000u, 0x7ff80000u, isNan32(x)));
  return select(finite, other, abs32(x) >= INFINITY32) | vec2u(0, x & SIGN32);
}

// The significand as nearestFloat takes it.
fn digitsOfDouble(x: vec2u) -> u32 { return (((x.y & 0xfffff) | 0x100000) << 9) | (x.x >> 23) | u32((x.x << 9) != 0); }

fn singleOfDouble(x: vec2u) -> u32 {
  return select(nearest32(digitsOfDouble(x), i32(abs32(x.y) >> 20) - 896), NAN32, isNan64(x)) | (x.y & SIGN32);
}

fn halfOfDouble(x: vec2u) -> u32 {
  let size = nearestFloat(digitsOfDouble(x), i32(abs32(x.y) >> 20) - 1008, 10, 31);
  return select(size, 0x7e00u, isNan64(x)) | ((x.y >> 16) & 0x8000);
}

fn toHalf(x: u32) -> u32 {
  let size = nearestFloat(significand32(x) << 6, i32(abs32(x) >> 23) - 112, 10, 31);
  return select(size, 0x7e00u, isNan32(x)) | ((x >> 16) & 0x8000);
}

fn fromHalf(x: u32) -> u32 {
  let size = x & 0x7fff;
  let finite = select((size << 13) + (112u << 23), asBits(f32(i32(size)) * 0x1p-24f), size < 0x400);
  return select(finite, select(INFINITY32, NAN32, size > 0x7c00), size >= 0x7c00) | ((x & 0x8000) << 16);
}

fn intOfSingle(x: u32) -> i32 {
  let exponent = abs32(x) >> 23;
  let digits = i32(significand32(x));
  let size = select(shiftLeft(digits, exponent - 150), shiftRight(digits, 150 - exponent), exponent < 150);
  return select(size, -size, x >= SIGN32);
}

fn wideOfSingle(x: u32) -> vec3u {
  let exponent = abs32(x) >> 23;
  let digits = significand32(x) >> min(150 - min(exponent, 150u), 31u);
  return withSign(wideShiftLeft(vec3u(digits, 0, 0), max(exponent, 150u) - 150), x >= SIGN32);
}

fn wideOfDouble(x: vec2u) -> vec3u {
  let exponent = abs32(x.y) >> 20;
  let digits = vec3u(x.x, (x.y & 0xfffff) | 0x100000, 0);
  let size = select(wideShiftLeft(digits, exponent - 1075), wideShiftRight(digits, 1075 - exponent), exponent < 1075);
  return withSign(size, x.y >= SIGN32);
}
`;
