/** Sets used memory to zero. A kernel does it, since `TypedArray.fill` has one thread and is slow on shared memory. */
import { Strided } from "../../runtime/array/strided.js";
import { cpuKernel } from "../engine/kernels.js";
import { constant, field, TRUE } from "../ir/build.js";
import { fill, loopsOver } from "../ir/stages.js";
import { SOURCE } from "../ir/term.js";

/** Fewer words are not worth a kernel. */
const MANY = 2 ** 14;

let kernel: ((words: Strided, operands: readonly never[]) => unknown) | undefined;

export function clear(words: Int32Array): void {
  if (words.length < MANY) return void words.fill(0);
  kernel ??= cpuKernel(
    {
      source: "",
      operands: [],
      parameters: [],
      stages: [
        fill(SOURCE, "int32", loopsOver([field(SOURCE, "shape", 0)]), [constant(0, "int32")]),
        { kind: "return", when: TRUE, result: TRUE },
      ],
      freeSlot: 0,
    },
    Strided,
  );
  kernel?.(new Strided(words, "int32", [words.length], [1], 0), []);
}
