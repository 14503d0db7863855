/** Finds the kernel for a layout. A job has a bounded number of specialised ones, and one for every layout. */
import { LONG_FROM, SHORT, SMALL_SIZE, SMALL_STRIDE, type Job, type Layout } from "./job.js";

const MAX_VARIANTS = 24;

/** A job's kernels by their layouts. One that could not be made is not tried again. */
export type Kernels<Kernel> = Map<string, Kernel | undefined>;

/** `sizes` has Infinity for an axis whose size differs from tile to tile. `strides` has a row for each access. */
export function layoutOf({ loops }: Job, sizes: readonly number[], strides: readonly (readonly number[])[]): Layout {
  return [
    ...sizes.map((size, axis) => (size <= SMALL_SIZE ? size : size < LONG_FROM && axis >= loops ? SHORT : null)),
    ...strides.flat().map((stride) => (Math.abs(stride) <= SMALL_STRIDE ? stride : null)),
  ];
}

function decode(text: string): Uint8Array {
  return Uint8Array.from(text.match(/../g) ?? [], (digits) => parseInt(digits, 16));
}

export function kernelFor<Kernel>(
  { compile, variants = [] }: Job,
  kernels: Kernels<Kernel>,
  wanted: Layout,
  make: (bytes: Uint8Array) => Kernel | undefined,
): Kernel | undefined {
  const ready = variants.find(([own]) => own.every((known, k) => known === null || known === wanted[k]));
  const hasRoom = kernels.size < MAX_VARIANTS || kernels.has(wanted.join());
  const layout = ready ? ready[0] : hasRoom ? wanted : wanted.map(() => null);
  const key = layout.join();
  if (!kernels.has(key)) {
    const bytes = ready ? decode(ready[1]) : compile?.(layout);
    kernels.set(key, bytes && make(bytes));
  }
  return kernels.get(key);
}
