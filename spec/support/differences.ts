/** Gradients by finite differences. */
import type { Strided } from "../../runtime/array/strided.js";
import { itemsOf } from "./expect.js";
import { range, sum } from "./grid.js";

/** The gradient of `dy · f(x)` for an `x` of `size` elements. With whole numbers and an affine `f` it is exact. */
export function differences(size: number, dy: readonly number[], f: (x: Float64Array) => Strided): number[] {
  const loss = (x: Float64Array): number => sum(itemsOf(f(x)).map((y, n) => (y as number) * dy[n]));
  const x = Float64Array.from(range(size));
  return range(size).map((n) => loss(x.with(n, n + 1)) - loss(x));
}
