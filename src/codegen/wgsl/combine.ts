/** Stores that stay correct when several threads write to the same word of a buffer. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import { orderOf, type Order } from "../../../runtime/gpu/scatter.js";
import type { Kernel } from "../../ir/program.js";
import { combinationOf } from "../../ir/walk.js";
import { loadCell, wordsIn } from "./cells.js";

/** The order that threads have to keep when the kernel stores to one position more than once. */
export function orderFor(kernel: Kernel): Order {
  return kernel.old.length === 0 ? "last" : orderOf(combinationOf(kernel)?.operator, kernel.place.cell as DType);
}

/**
 * `update(at, n)` stores `combined(old, n)`. On a dtype of up to 32 bits it is atomic; on a wider one, threads must not
 * share a position.
 */
export function updateFunction(kernel: Kernel): string {
  const dtype = kernel.place.cell as DType;
  const { kind, bytes } = DTYPES[dtype];
  const header = "fn update(at: i32, n: i32)";
  // Integers wrap around, so `old ± value` equals `old + (0 ± value)`, which one `atomicAdd` does.
  const isSum = kind !== "float" && ["+", "-"].includes(combinationOf(kernel)?.operator ?? "");
  if (bytes === 4 && (isSum || kernel.old.length === 0)) {
    return `${header} { ${isSum ? "atomicAdd" : "atomicStore"}(&cells[at], combined(0, n)); }`;
  }
  if (bytes > 4) {
    const words = wordsIn(dtype);
    return `${header} {
  let cell = combined(${loadCell(dtype, (k) => `atomicLoad(&cells[${k}])`, "at")}, n);
  for (var k = 0; k < ${words}; k++) { atomicStore(&cells[${words} * at + k], cell[k]); }
}`;
  }
  const [packed, bits] = [4 / bytes, 8 * bytes];
  return `${header} {
  let shift = u32(at) % ${packed} * ${bits};
  var word = atomicLoad(&cells[at / ${packed}]);
  loop {
    let cell = combined(extractBits(word, shift, ${bits}), n);
    let swap = atomicCompareExchangeWeak(&cells[at / ${packed}], word, insertBits(word, cell, shift, ${bits}));
    if (swap.exchanged) { return; }
    word = swap.old_value;
  }
}`;
}
