/** Scalars as the words that a shader reads. */
import { IndexingError } from "../errors/error.js";
import type { Int } from "../scalar/math.js";
import { tooWide } from "./faults.js";
import { WIDE_BITS, type Encoding } from "./program.js";

export function encode(value: Int, encoding: Encoding): number[] {
  switch (encoding) {
    case "bool":
      return [value ? 1 : 0];
    case "i32":
      if (value >= -(2 ** 31) && value < 2 ** 31) return [Number(value) >>> 0];
      throw new IndexingError("limit", `a size or a stride of ${value} is past the limit of 2^31 on a device`);
    case "wide":
      if (Math.abs(Number(value)) >= 2 ** WIDE_BITS) throw tooWide();
      return [0n, 32n, 64n].map((shift) => Number(BigInt.asUintN(32, BigInt(value) >> shift)));
    case "f32":
      return [...new Uint32Array(Float32Array.of(Number(value)).buffer)];
    case "f64":
      return [...new Uint32Array(Float64Array.of(Number(value)).buffer)];
  }
}
