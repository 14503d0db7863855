/** WGSL for integers of one word. A divisor of 0 gives 0. */

export const ONE_WORD = `
fn signed8(x: u32) -> i32 { return i32(x << 24) >> 24; }

fn signed16(x: u32) -> i32 { return i32(x << 16) >> 16; }

// The place of the highest 1 in a word that is not 0. It is read from the exponent of a float that holds it exactly.
fn highestBit(x: u32) -> u32 {
  let dropped = select(0u, 8u, x > 0xffffff);
  return (bitcast<u32>(f32(i32(x >> dropped))) >> 23) + dropped - 127;
}

// Both words of a product, the lower first.
fn wordProduct(x: u32, y: u32) -> vec2u {
  let low = (x & 0xffff) * (y & 0xffff);
  let middle = (x >> 16) * (y & 0xffff) + (low >> 16);
  let crossed = (x & 0xffff) * (y >> 16) + (middle & 0xffff);
  return vec2u(x * y, (x >> 16) * (y >> 16) + (middle >> 16) + (crossed >> 16));
}

fn wordQuotient(x: u32, y: u32) -> u32 { return select(x / y, 0u, y == 0); }

fn wordRemainder(x: u32, y: u32) -> u32 { return x % y; }

fn quotientOf(x: i32, y: i32) -> i32 { return select(x / y, 0, y == 0); }

// WGSL's own % is not defined on negative numbers on every driver.
fn floorDivide(x: i32, y: i32) -> i32 {
  let quotient = x / y;
  return select(quotient - i32(((x ^ y) < 0) & (quotient * y != x)), 0, y == 0);
}

fn modulo(x: i32, y: i32) -> i32 { return select(x - floorDivide(x, y) * y, 0, y == 0); }

// For a negative x, the quotient is that of ~x, inverted.
fn floorDivideByPositive(x: i32, y: i32) -> i32 { return i32(u32(x ^ (x >> 31)) / u32(y)) ^ (x >> 31); }

fn moduloByPositive(x: i32, y: i32) -> i32 { return x - floorDivideByPositive(x, y) * y; }

// WGSL's own shifts look at only five bits of the count.
fn shiftLeft(x: i32, count: u32) -> i32 { return select(0, x << (count & 31), count < 32); }

fn shiftRight(x: i32, count: u32) -> i32 { return x >> min(count, 31u); }

fn wordShiftRight(x: u32, count: u32) -> u32 { return select(0u, x >> (count & 31), count < 32); }

fn wrappingPower(x: i32, exponent: u32) -> i32 {
  var result = 1;
  var base = x;
  for (var bit = 0u; (bit < 32) & ((exponent >> (bit & 31)) != 0); bit++) {
    result *= select(1, base, ((exponent >> bit) & 1) == 1);
    base *= base;
  }
  return result;
}
`;
