/** WGSL that rounds floats to whole numbers, on their bits. Infinities and NaN have no fraction, so they stay. */

export const ROUNDING = `
// The bits of x that stand for less than 1.
fn fractionMask32(x: u32) -> u32 {
  return select(0x7fffffu >> min((abs32(x) >> 23) - 127, 31u), 0x7fffffffu, abs32(x) < ONE32);
}

fn hasFraction32(x: u32) -> bool { return (x & fractionMask32(x)) != 0; }

fn isWhole32(x: u32) -> bool { return !hasFraction32(x) & (abs32(x) < INFINITY32); }

fn trunc32(x: u32) -> u32 { return x & ~fractionMask32(x); }

// Rounds towards 0, or else away from it. A carry runs on into the exponent.
fn whole32(x: u32, isAway: bool) -> u32 {
  return trunc32(x) + select(0u, min(fractionMask32(x) + 1, ONE32), isAway);
}

fn floor32(x: u32) -> u32 { return whole32(x, hasFraction32(x) & (x >= SIGN32)); }

fn ceil32(x: u32) -> u32 { return whole32(x, hasFraction32(x) & (x < SIGN32)); }

fn rint32(x: u32) -> u32 {
  let unit = fractionMask32(x) + 1;
  let isPastHalf = 2 * (x & (unit - 1)) + u32((x & unit) != 0) > unit;
  return whole32(x, select(isPastHalf, abs32(x) > asBits(0.5), abs32(x) < ONE32));
}

// The high word of 1.
const ONE64 = 0x3ff00000u;

fn fractionMask64(x: vec2u) -> vec2u {
  let exponent = (abs32(x.y) >> 20) - 1023;
  let mask = vec2u(wordShiftRight(0xffffffffu, max(exponent, 20u) - 20), 0xfffffu >> min(exponent, 31u));
  return select(mask, vec2u(0xffffffff, 0x7fffffff), abs32(x.y) < ONE64);
}

fn hasFraction64(x: vec2u) -> bool { return any((x & fractionMask64(x)) != vec2u()); }

fn isWhole64(x: vec2u) -> bool { return !hasFraction64(x) & (abs32(x.y) < 0x7ff00000); }

fn trunc64(x: vec2u) -> vec2u { return x & ~fractionMask64(x); }

fn whole64(x: vec2u, isAway: bool) -> vec2u {
  let filled = x | fractionMask64(x);
  let next = filled + vec2u(1, u32(filled.x == 0xffffffff));
  return select(trunc64(x), select(next, vec2u(0, (x.y & SIGN32) | ONE64), abs32(x.y) < ONE64), isAway);
}

fn floor64(x: vec2u) -> vec2u { return whole64(x, hasFraction64(x) & (x.y >= SIGN32)); }

fn ceil64(x: vec2u) -> vec2u { return whole64(x, hasFraction64(x) & (x.y < SIGN32)); }

fn rint64(x: vec2u) -> vec2u {
  let mask = fractionMask64(x);
  let unit = mask + vec2u(1, u32(mask.x == 0xffffffff));
  let rest = x & mask;
  let doubled = vec2u((rest.x << 1) | u32(any((x & unit) != vec2u())), (rest.y << 1) | (rest.x >> 31));
  let isAboveHalf = int64Less(vec2u(0, 0x3fe00000), abs64(x));
  return whole64(x, select(int64Less(unit, doubled), isAboveHalf, abs32(x.y) < ONE64));
}
`;
