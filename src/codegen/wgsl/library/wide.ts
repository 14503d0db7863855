/** WGSL for integers past 32 bits: three words in two's complement, the lowest first. */
import { WIDE_BITS } from "../../../../runtime/gpu/program.js";

export const WIDE = `
fn widen(x: i32) -> vec3u { return vec3u(u32(x), u32(x >> 31), u32(x >> 31)); }

fn signed64(x: vec2u) -> vec3u { return vec3u(x, u32(i32(x.y) >> 31)); }

fn isNegative(x: vec3u) -> bool { return i32(x.z) < 0; }

fn isZero(x: vec3u) -> bool { return (x.x | x.y | x.z) == 0; }

fn wideLess(x: vec3u, y: vec3u) -> bool {
  return select(i32(x.z) < i32(y.z), select(x.y < y.y, x.x < y.x, x.y == y.y), x.z == y.z);
}

fn int64Less(x: vec2u, y: vec2u) -> bool { return select(i32(x.y) < i32(y.y), x.x < y.x, x.y == y.y); }

fn wideAdd(x: vec3u, y: vec3u) -> vec3u {
  let sum = x + y;
  let middle = sum.y + u32(sum.x < x.x);
  return vec3u(sum.x, middle, sum.z + u32((sum.y < x.y) | (middle < sum.y)));
}

fn wideSubtract(x: vec3u, y: vec3u) -> vec3u { return ~wideAdd(~x, y); }

fn wideNegate(x: vec3u) -> vec3u { return ~x + vec3u(1, u32(x.x == 0), u32((x.x | x.y) == 0)); }

fn withSign(x: vec3u, negative: bool) -> vec3u { return select(x, wideNegate(x), negative); }

fn wideAbs(x: vec3u) -> vec3u { return withSign(x, isNegative(x)); }

fn wideMin(x: vec3u, y: vec3u) -> vec3u { return select(y, x, wideLess(x, y)); }

fn wideMax(x: vec3u, y: vec3u) -> vec3u { return select(x, y, wideLess(x, y)); }

fn bitLength(x: vec3u) -> u32 {
  let top = select(select(vec2u(x.x, 1), vec2u(x.y, 33), x.y != 0), vec2u(x.z, 65), x.z != 0);
  return select(highestBit(top.x) + top.y, 0u, top.x == 0);
}

// A count of bits as one word. A negative count is as good as one that is too large.
fn shiftCount(x: vec3u) -> u32 { return select(0xffffffffu, x.x, (x.y | x.z) == 0); }

fn wideShiftLeft(x: vec3u, count: u32) -> vec3u {
  let near = select(x, vec3u(0, x.xy), count >= 32);
  let words = select(near, vec3u(0, 0, select(x.x, 0u, count >= 96)), count >= 64);
  let bits = count & 31;
  return (words << vec3u(bits)) | ((vec3u(0, words.xy) >> vec3u(1)) >> vec3u(31 - bits));
}

fn wideShiftRight(x: vec3u, count: u32) -> vec3u {
  let fill = u32(i32(x.z) >> 31);
  let near = select(x, vec3u(x.yz, fill), count >= 32);
  let words = select(near, vec3u(select(x.z, fill, count >= 96), fill, fill), count >= 64);
  let bits = count & 31;
  return (words >> vec3u(bits)) | ((vec3u(words.yz, fill) << vec3u(1)) << vec3u(31 - bits));
}

fn wideMultiply(x: vec3u, y: vec3u) -> vec3u {
  let outer = vec3u(wordProduct(x.x, y.x), x.x * y.z + x.y * y.y + x.z * y.x);
  return wideAdd(outer, wideAdd(vec3u(0, wordProduct(x.x, y.y)), vec3u(0, wordProduct(x.y, y.x))));
}

// Only the low 64 bits of the result are right. A negative exponent gives 1.
fn wideWrappingPower(x: vec3u, y: vec3u) -> vec3u {
  var result = vec3u(1, 0, 0);
  var base = x;
  var rest = select(y, vec3u(), isNegative(y));
  for (var bit = 0; (bit < 64) & !isZero(rest); bit++) {
    result = select(result, vec3u(wideMultiply(result, base).xy, 0), (rest.x & 1) == 1);
    base = vec3u(wideMultiply(base, base).xy, 0);
    rest = wideShiftRight(rest, 1);
  }
  return result;
}

// Rounds towards 0. A divisor of 0 gives 0.
fn wideQuotient(x: vec3u, y: vec3u) -> vec3u {
  var rest = wideAbs(x);
  let divisor = wideAbs(y);
  var quotient = vec3u(rest.x / divisor.x, 0, 0);
  if (!isZero(y) & ((rest.y | rest.z | divisor.y | divisor.z) != 0)) {
    let places = i32(bitLength(rest)) - i32(bitLength(divisor));
    var part = wideShiftLeft(divisor, u32(places));
    quotient = vec3u();
    for (var bit = min(places, 95); bit >= 0; bit--) {
      let less = wideSubtract(rest, part);
      quotient = wideShiftLeft(quotient, 1) | vec3u(u32(!isNegative(less)), 0, 0);
      rest = select(less, rest, isNegative(less));
      part = wideShiftRight(part, 1);
    }
  }
  return select(withSign(quotient, isNegative(x ^ y)), vec3u(), isZero(y));
}

fn wideFloorDivide(x: vec3u, y: vec3u) -> vec3u {
  let quotient = wideQuotient(x, y);
  let isAbove = isNegative(x ^ y) & !isZero(y) & any(wideMultiply(quotient, y) != x);
  return wideAdd(quotient, widen(-i32(isAbove)));
}

fn wideModulo(x: vec3u, y: vec3u) -> vec3u {
  return select(wideSubtract(x, wideMultiply(wideFloorDivide(x, y), y)), vec3u(), isZero(y));
}

fn isTooWide(x: vec3u) -> bool { return wideAbs(x).z >= ${2 ** (WIDE_BITS - 64)}; }

// The lengths tell if the product may have wrapped around. If it has not, the product itself tells.
fn isProductTooWide(x: vec3u, y: vec3u, product: vec3u) -> bool {
  return (bitLength(wideAbs(x)) + bitLength(wideAbs(y)) > ${WIDE_BITS + 1}) | isTooWide(product);
}

fn overflowIf(isOver: bool) {
  if (isOver) { report(1, overflowFault, 0, vec3u()); }
}

fn checked(x: vec3u) -> vec3u {
  overflowIf(isTooWide(x));
  return x;
}

fn checkedMultiply(x: vec3u, y: vec3u) -> vec3u {
  let product = wideMultiply(x, y);
  overflowIf(isProductTooWide(x, y, product));
  return product;
}

fn checkedShiftLeft(x: vec3u, y: vec3u) -> vec3u {
  let count = min(shiftCount(y), 96u);
  overflowIf(!isZero(x) & !isNegative(y) & (bitLength(wideAbs(x)) + count > ${WIDE_BITS}));
  return wideShiftLeft(x, count);
}

// A negative exponent gives 0. Past 127 only the powers of 0, 1 and -1 fit, so only the exponent's parity counts.
fn checkedPower(x: vec3u, y: vec3u) -> vec3u {
  var rest = select(select(y.x, 126 | (y.x & 1), shiftCount(y) > 127), 0u, isNegative(y));
  var result = vec3u(u32(!isNegative(y)), 0, 0);
  var base = x;
  var isOver = false;
  for (var bit = 0; (bit < 7) & (rest != 0); bit++) {
    let isUsed = (rest & 1) == 1;
    let product = wideMultiply(result, base);
    let square = wideMultiply(base, base);
    rest >>= 1;
    isOver = isOver | (isUsed & isProductTooWide(result, base, product)) | ((rest != 0) & isProductTooWide(base, base, square));
    result = select(result, product, isUsed);
    base = square;
  }
  overflowIf(isOver);
  return result;
}
`;
