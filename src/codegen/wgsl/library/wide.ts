/** WGSL for integers past 32 bits: three words in two's complement, the lowest first. */
import { WIDE_BITS } from "../../../../runtime/gpu/program.js";

export const WIDE = `
fn widen(x: i32) -> vec3u { return vec3u(u32(x), u32(x >> 31), u32(x >> 31)); }

fn signed64(x: vec2u) -> vec3u { return vec3u(x, u32(i32(x.y) >> 31)); }

fn isNegative(x: vec3u) -> bool { return i32(x.z) < 0; }

fn isZero(x: vec3u) -> bool { return all(x == vec3u()); }

fn wideLess(x: vec3u, y: vec3u) -> bool {
  return select(i32(x.z) < i32(y.z), select(x.y < y.y, x.x < y.x, x.y == y.y), x.z == y.z);
}

fn wideAdd(x: vec3u, y: vec3u) -> vec3u {
  let sum = x + y;
  let middle = sum.y + u32(sum.x < x.x);
  return vec3u(sum.x, middle, sum.z + u32(sum.y < x.y || middle < sum.y));
}

fn wideNegate(x: vec3u) -> vec3u { return wideAdd(~x, vec3u(1, 0, 0)); }

fn wideSubtract(x: vec3u, y: vec3u) -> vec3u { return wideAdd(x, wideNegate(y)); }

fn withSign(x: vec3u, negative: bool) -> vec3u { return select(x, wideNegate(x), negative); }

fn wideAbs(x: vec3u) -> vec3u { return withSign(x, isNegative(x)); }

fn wideMin(x: vec3u, y: vec3u) -> vec3u { return select(y, x, wideLess(x, y)); }

fn wideMax(x: vec3u, y: vec3u) -> vec3u { return select(x, y, wideLess(x, y)); }

fn bitLength(x: vec3u) -> i32 {
  let zeros = countLeadingZeros(x);
  return 96 - i32(select(zeros.z, 32 + select(zeros.y, 32 + zeros.x, x.y == 0), x.z == 0));
}

// Left by a positive count, and right with zeros coming in by a negative one.
fn shifted(x: vec3u, count: i32) -> vec3u {
  let size = u32(abs(count));
  let bits = vec3u(size % 32);
  if (size >= 96) { return vec3u(); }
  if (count >= 0) {
    let w = select(select(x, vec3u(0, x.xy), size >= 32), vec3u(0, 0, x.x), size >= 64);
    return (w << bits) | ((vec3u(0, w.xy) >> vec3u(1)) >> (vec3u(31) - bits));
  }
  let w = select(select(x, vec3u(x.yz, 0), size >= 32), vec3u(x.z, 0, 0), size >= 64);
  return (w >> bits) | ((vec3u(w.yz, 0) << vec3u(1)) << (vec3u(31) - bits));
}

fn wordProduct(x: u32, y: u32) -> vec2u {
  let low = (x & 0xffff) * (y & 0xffff);
  let middle = (x >> 16) * (y & 0xffff) + (low >> 16);
  let crossed = (x & 0xffff) * (y >> 16) + (middle & 0xffff);
  return vec2u(x * y, (x >> 16) * (y >> 16) + (middle >> 16) + (crossed >> 16));
}

fn wideMultiply(x: vec3u, y: vec3u) -> vec3u {
  let outer = vec3u(wordProduct(x.x, y.x), x.x * y.z + x.y * y.y + x.z * y.x);
  return wideAdd(outer, wideAdd(vec3u(0, wordProduct(x.x, y.y)), vec3u(0, wordProduct(x.y, y.x))));
}

fn checked(x: vec3u) -> vec3u {
  if (bitLength(wideAbs(x)) > ${WIDE_BITS}) { report(1, overflowFault, 0, vec3u()); }
  return x;
}

fn checkedMultiply(x: vec3u, y: vec3u) -> vec3u {
  if (bitLength(wideAbs(x)) + bitLength(wideAbs(y)) > ${WIDE_BITS + 1}) { report(1, overflowFault, 0, vec3u()); }
  return checked(wideMultiply(x, y));
}

// Rounds towards 0. A divisor of 0 gives 0.
fn wideQuotient(x: vec3u, y: vec3u) -> vec3u {
  var rest = wideAbs(x);
  let divisor = wideAbs(y);
  var quotient = vec3u();
  if (isZero(y)) { return quotient; }
  if (all((rest | divisor).yz == vec2u())) {
    quotient.x = rest.x / divisor.x;
  } else {
    for (var bit = bitLength(rest) - bitLength(divisor); bit >= 0; bit--) {
      let less = wideSubtract(rest, shifted(divisor, bit));
      quotient = shifted(quotient, 1) | vec3u(u32(!isNegative(less)), 0, 0);
      rest = select(less, rest, isNegative(less));
    }
  }
  return withSign(quotient, isNegative(x) != isNegative(y));
}

fn wideFloorDivide(x: vec3u, y: vec3u) -> vec3u {
  let quotient = wideQuotient(x, y);
  let isAbove = isNegative(x) != isNegative(y) && !isZero(y) && any(wideMultiply(quotient, y) != x);
  return wideAdd(quotient, widen(-i32(isAbove)));
}

fn wideModulo(x: vec3u, y: vec3u) -> vec3u {
  return select(wideSubtract(x, wideMultiply(wideFloorDivide(x, y), y)), vec3u(), isZero(y));
}

fn quotientOf(x: i32, y: i32) -> i32 { return select(x / y, 0, y == 0); }

// WGSL's own % is not defined on negative numbers on every driver.
fn floorDivide(x: i32, y: i32) -> i32 {
  let quotient = x / y;
  return select(quotient - i32((x < 0) != (y < 0) && quotient * y != x), 0, y == 0);
}

fn modulo(x: i32, y: i32) -> i32 { return select(x - floorDivide(x, y) * y, 0, y == 0); }
`;
