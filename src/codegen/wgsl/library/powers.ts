/** WGSL for powers of float32. They work on pairs, so that a power that is a float, such as 10 ** 3, comes out exact. */

export const POWERS = `
fn twoToPair(x: vec2f) -> u32 {
  let head = clamp(x.x, -200, 200);
  let tail = select(0f, x.y, head == x.x);
  let k = round(head + tail);
  let r = pairProduct(pairSum(asWritten(head - k), tail, 0), LN2_PAIR);
  let sum = pairSum(1, r.x, r.y + expTail(r.x + r.y));
  return timesTwoTo(sum.x + sum.y, i32(k));
}

fn cbrt32(x: u32) -> u32 {
  let size = twoToPair(pairProduct(log2Pair(x), vec2f(0.333251953125, 8.138021e-5)));
  return select(size | (x & SIGN32), x, (abs32(x) == 0) | (abs32(x) >= INFINITY32));
}

// It has the special cases of C's pow. An exponent of 2^40 is as good as an infinite one.
fn power32(x: u32, y: u32) -> u32 {
  let ordinary = twoToPair(pairProduct(log2Pair(x), pairOf(valueUpTo(y, 0x1p40f))));
  let isExtreme = (abs32(x) == 0) | (abs32(x) == INFINITY32);
  let size = select(ordinary, select(0u, INFINITY32, (abs32(x) == 0) == (y >= SIGN32)), isExtreme);
  let sign = x & (u32(intOfSingle(y)) << 31) & select(SIGN32, 0u, hasFraction32(y));
  let isUndefined = eitherIsNan32(x, y) | ((x >= SIGN32) & !isExtreme & hasFraction32(y));
  return select(select(size | sign, NAN32, isUndefined), ONE32, (x == ONE32) | (abs32(y) == 0));
}
`;
