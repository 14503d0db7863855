/** What is measured: each row says the same thing to NumPy and to ndidx. */
import type { Tensor } from "../src/api/index.js";

/** The arrays that `peer.py` draws. */
export type Arrays = Record<
  "a" | "img" | "table" | "ids" | "cols" | "r" | "c" | "m" | "keep" | "t" | "three" | "bins" | "at" | "w" | "dy",
  Tensor
>;

/** The crop's margin, and the bounds of the condition. */
export type Numbers = Record<"k" | "x" | "y", number>;

export interface Workload {
  readonly name: string;
  readonly numpy: string;
  readonly ndidx: (operands: Arrays & Numbers) => Tensor;
}

function row(name: string, numpy: string, ndidx: Workload["ndidx"]): Workload {
  return { name, numpy, ndidx };
}

/** Each of these allocates its result. */
export const READS: readonly Workload[] = [
  row("crop", "a[k:-k, k:-k].copy()", ({ a, k }) => a.idx`[${k}:${-k}, ${k}:${-k}]`.copy()),
  row("every second row and column", "a[::2, ::2].copy()", ({ a }) => a.idx`[::2, ::2]`.copy()),
  row("RGB to BGR", "img[..., ::-1].copy()", ({ img }) => img.idx`[..., ::-1]`.copy()),
  row("one channel", "img[..., 2].copy()", ({ img }) => img.idx`[..., 2]`.copy()),
  row("rows by id", "table[ids]", ({ table, ids }) => table.idx`[${ids}]`),
  row("columns by id", "a[:, cols]", ({ a, cols }) => a.idx`[:, ${cols}]`),
  row("points", "a[r, c]", ({ a, r, c }) => a.idx`[${r}, ${c}]`),
  row("mask", "a[m]", ({ a, m }) => a.idx`[${m}]`),
  row("condition", "a[(a > x) & (a < y)]", ({ a, x, y }) => a.idx`a[(a > ${x}) & (a < ${y})]`),
  row("chain", "a[::-1][:, cols][keep]", ({ a, cols, keep }) => a.idx`[::-1][:, ${cols}][${keep}]`),
];

/** A workload that changes the array `target` in place, and returns it. */
export interface Write extends Workload {
  readonly target: keyof Arrays;
}

function write(name: string, target: Write["target"], numpy: string, ndidx: Workload["ndidx"]): Write {
  return { name, target, numpy, ndidx };
}

export const WRITES: readonly Write[] = [
  write("zero through a mask", "a", "a[m] = 0", ({ a, m }) => a.at`[${m}]`.assign(0)),
  write("histogram", "bins", "np.add.at(bins, at, w)", ({ bins, at, w }) => bins.at`[${at}]`.assignAdd(w)),
  write("row-wise add", "table", "np.add.at(table, ids, dy)", ({ table, ids, dy }) => table.at`[${ids}]`.assignAdd(dy)),
];

export const VIEW: Workload = row("view", "t[:, 1:, None]", ({ t }) => t.idx`[:, 1:, None]`);

/** On an 8 × 5 × 4 tensor, where the call is all the cost. */
export const CALLS: readonly Workload[] = [VIEW, row("three indices", "t[three]", ({ t, three }) => t.idx`[${three}]`)];
