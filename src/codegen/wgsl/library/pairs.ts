/**
 * WGSL for numbers with about 34 bits of precision. A pair is the sum of a head of 12 bits and a much smaller tail.
 * The product of two heads is exact, so nothing here depends on whether the device fuses a multiply-add.
 */

export const PAIRS = `
// The compiler has to work x out as it is written, and cannot reorder it with what follows.
fn asWritten(x: f32) -> f32 { return asFloat(opaque(x)); }

fn headOf(x: f32) -> f32 { return asFloat(asBits(x) & 0xfffff000); }

fn pairOf(x: f32) -> vec2f { return vec2f(headOf(x), asWritten(x - headOf(x))); }

// The sum of three numbers. Each is smaller than the one before it, unless that is 0.
fn pairSum(x: f32, y: f32, z: f32) -> vec2f {
  let head = headOf(x + y + z);
  return vec2f(head, asWritten(asWritten(asWritten(x - head) + y) + z));
}

fn pairProduct(x: vec2f, y: vec2f) -> vec2f {
  let heads = x.x * y.x;
  let rest = asWritten(x.x * y.y) + x.y * (y.x + y.y);
  let head = headOf(heads + rest);
  return vec2f(head, asWritten(asWritten(heads - head) + rest));
}
`;
