/** WGSL for the circular functions of float32 and their inverses. */

export const TRIGONOMETRY = `
const HALF_PI = 1.5707964f;

const HALF_PI_PAIR = vec2f(1.5703125, 0.0004838268);

// An angle as a number of quarter turns, and a rest of at most π/4 either way.
struct Angle { quarters: u32, rest: f32 }

// 96 bits of 2/π, the highest word first. The 32 bits before the point are places 0 to 31.
fn twoOverPiFrom(place: u32) -> vec3u {
  var words = vec4u(0, 0xa2f9836e, 0x4e441529, 0xfc2757d1);
  words = select(words, vec4u(0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0), place >= 32);
  words = select(words, vec4u(0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599), place >= 64);
  words = select(words, vec4u(0xfc2757d1, 0xf534ddc0, 0xdb629599, 0x3c439041), place >= 96);
  words = select(words, vec4u(0xf534ddc0, 0xdb629599, 0x3c439041, 0xfe5163ab), place >= 128);
  return (words.xyz << vec3u(place & 31)) | ((words.yzw >> vec3u(1)) >> vec3u(31 - (place & 31)));
}

// Multiplies |x| by 2/π in integers, without the bits that would only give whole turns. The two words of the product
// hold the quarters and 62 bits of a fraction, which is enough for the float that is closest to a multiple of π/2.
fn angleOf(x: u32) -> Angle {
  let digits = significand32(x);
  let factor = twoOverPiFrom((abs32(x) >> 23) - 120);
  let middle = wordProduct(digits, factor.y);
  let low = middle.x + wordProduct(digits, factor.z).y;
  let high = digits * factor.x + middle.y + u32(low < middle.x);
  // A fraction past a half counts back from the next quarter.
  let back = u32(i32(high << 2) >> 31);
  let upper = (high ^ back) & 0x1fffffff;
  let lower = low ^ back;
  let fraction = pairSum(
    f32(i32(upper >> 6)) * 0x1p-24f,
    f32(i32(((upper & 63) << 18) | (lower >> 14))) * 0x1p-48f,
    f32(i32(lower & 0x3fff)) * 0x1p-62f,
  );
  let size = fraction.x * HALF_PI_PAIR.x + asWritten(fraction.x * HALF_PI_PAIR.y + fraction.y * HALF_PI);
  let isSmall = abs32(x) < asBits(0.785);
  return Angle(select((high >> 30) - back, 0u, isSmall), asFloat(select(asBits(size) ^ (back & SIGN32), abs32(x), isSmall)));
}

// The sine and the cosine, for |r| up to π/4.
fn sineAndCosine(r: f32) -> vec2f {
  let z = r * r;
  return vec2f(
    r + r * z * (-0.16666667 + z * (0.008333332 + z * (-0.00019840086 + z * 2.724985e-6))),
    1 + z * (-0.5 + z * (0.041666664 + z * (-0.0013888302 + z * 2.454788e-5))),
  );
}

fn sineOf(quarters: u32, rest: f32) -> u32 {
  let both = sineAndCosine(rest);
  return opaque(select(both.x, both.y, (quarters & 1) == 1)) ^ ((quarters << 30) & SIGN32);
}

fn sin32(x: u32) -> u32 {
  let angle = angleOf(x);
  return unlessTiny(x, select(sineOf(angle.quarters, angle.rest) ^ (x & SIGN32), NAN32, abs32(x) == INFINITY32));
}

fn cos32(x: u32) -> u32 {
  let angle = angleOf(x);
  return select(sineOf(angle.quarters + 1, angle.rest), NAN32, abs32(x) >= INFINITY32);
}

fn tan32(x: u32) -> u32 {
  let angle = angleOf(x);
  let both = sineAndCosine(angle.rest);
  let sides = select(both, vec2f(-both.y, both.x), (angle.quarters & 1) == 1);
  return unlessTiny(x, select(opaque(sides.x / sides.y) ^ (x & SIGN32), NAN32, abs32(x) == INFINITY32));
}

// So many quarter turns, and then the angle. The second constant is what HALF_PI lacks.
fn quartersPlus(quarters: f32, angle: f32) -> f32 { return quarters * HALF_PI + asWritten(angle - quarters * 4.371139e-8); }

// For t from 0 to 1.
fn arcTangent(t: f32) -> f32 {
  let z = t * t;
  let last = -0.0865688 + z * (0.06250169 + z * (-0.03587154 + z * (0.013507771 + z * -0.0023869972)));
  return t + t * z * (-0.3333333 + z * (0.1999974 + z * (-0.14278568 + z * (0.110337645 + z * last))));
}

fn atan32(x: u32) -> u32 {
  let a = sizeUpTo(x, 0x1p30f);
  let angle = arcTangent(select(a, 1 / max(a, 1), a > 1));
  return oddResult(x, asBits(select(angle, quartersPlus(1, -angle), a > 1)));
}

fn atan2_32(y: u32, x: u32) -> u32 {
  let quotient = divide32(min(abs32(x), abs32(y)), max(abs32(x), abs32(y)));
  let ratio = select(quotient, select(ONE32, 0u, abs32(x) == 0), abs32(x) == abs32(y));
  let angle = unlessTiny(ratio, asBits(arcTangent(sizeUpTo(ratio, 1))));
  let isSteep = abs32(y) > abs32(x);
  let isLeft = x >= SIGN32;
  let turned = quartersPlus(select(2f, 1f, isSteep), asFloat(angle ^ select(0u, SIGN32, isSteep != isLeft)));
  return select(select(angle, opaque(turned), isSteep | isLeft) | (y & SIGN32), NAN32, eitherIsNan32(x, y));
}

// asin(a) for a up to a half. Past that it is acos(a), which is 2 asin(√((1 - a) / 2)).
fn arcSineOrCosine(a: f32) -> f32 {
  let z = select(a * a, 0.5 - 0.5 * a, a > 0.5);
  let s = select(a, 2 * sqrt(z), a > 0.5);
  return s + s * z * (0.16666666 + z * (0.07500094 + z * (0.044599403 + z * (0.031100662 + z * (0.017149238 + z * 0.033690847)))));
}

fn asin32(x: u32) -> u32 {
  let a = sizeUpTo(x, 1);
  let angle = arcSineOrCosine(a);
  return oddResult(x, select(asBits(select(angle, quartersPlus(1, -angle), a > 0.5)), NAN32, abs32(x) > ONE32));
}

fn acos32(x: u32) -> u32 {
  let a = sizeUpTo(x, 1);
  let angle = asFloat(asBits(arcSineOrCosine(a)) ^ (x & SIGN32));
  let result = select(quartersPlus(1, -angle), quartersPlus(select(0f, 2f, x >= SIGN32), angle), a > 0.5);
  return select(opaque(result), NAN32, abs32(x) > ONE32);
}
`;
