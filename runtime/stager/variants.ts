/** Finds the kernel for a layout. A job has a bounded number of specialised ones, and one for every layout. */
import type { Job, Layout } from "./job.js";
import { instantiate, type TileKernel } from "./scratch.js";

const MAX_VARIANTS = 24;

/** A job's kernels by their layouts. One that could not be made is not tried again. */
export type Kernels = Map<string, TileKernel | undefined>;

function decode(text: string): Uint8Array {
  return Uint8Array.from(text.match(/../g) ?? [], (digits) => parseInt(digits, 16));
}

export function kernelFor({ compile, variants = [] }: Job, kernels: Kernels, wanted: Layout): TileKernel | undefined {
  const ready = variants.find(([own]) => own.every((known, k) => known === null || known === wanted[k]));
  const hasRoom = kernels.size < MAX_VARIANTS || kernels.has(wanted.join());
  const layout = ready ? ready[0] : hasRoom ? wanted : wanted.map(() => null);
  const key = layout.join();
  if (!kernels.has(key)) {
    const bytes = ready ? decode(ready[1]) : compile?.(layout);
    kernels.set(key, bytes && instantiate(bytes));
  }
  return kernels.get(key);
}
