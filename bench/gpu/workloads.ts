/** What is measured on a device: each row says the same thing to ndidx and to tfjs. */
import * as tf from "@tensorflow/tfjs-core";

export type Name = "a" | "m" | "cols" | "r" | "c" | "table" | "ids" | "dy" | "bins" | "at" | "w";

export interface HostArray {
  readonly data: Float32Array | Int32Array | Uint8Array;
  readonly shape: number[];
  readonly dtype: "float32" | "int32" | "bool";
}

export interface Workload {
  readonly name: string;
  readonly root: Name;
  readonly index: string;
  /** A view costs nothing, so it is copied through the `out` option. */
  readonly isView?: boolean;
  /** Present if the root is changed in place. */
  readonly write?: { readonly method: "assign" | "assignAdd"; readonly value: Name | number };
  readonly tfjs: (arrays: Record<Name, tf.Tensor>) => tf.Tensor | Promise<tf.Tensor>;
  /** What tfjs cannot do of it, and does instead. */
  readonly caveat?: string;
}

const MARGIN = 32;
const ROW = 64;
const BINS = 256;

/** Elements are small whole numbers, so that their sums are exact in any order. */
export function createArrays(side: number): Record<Name, HostArray> {
  let state = 1;
  const draw = (dtype: HostArray["dtype"], shape: number[], below: number): HostArray => {
    const data = new { float32: Float32Array, int32: Int32Array, bool: Uint8Array }[dtype](
      tf.util.sizeFromShape(shape),
    );
    for (let k = 0; k < data.length; k++) data[k] = (state = (state * 48271) % (2 ** 31 - 1)) % below;
    return { data, shape, dtype };
  };
  const rows = Math.floor(side ** 2 / ROW);
  const [points, picked] = [(side ** 2) >> 2, rows >> 2];
  return {
    a: draw("float32", [side, side], 100),
    m: draw("bool", [side, side], 2),
    cols: draw("int32", [side >> 1], side),
    r: draw("int32", [points], side),
    c: draw("int32", [points], side),
    table: draw("float32", [rows, ROW], 100),
    ids: draw("int32", [picked], rows),
    dy: draw("float32", [picked, ROW], 100),
    bins: draw("float32", [BINS], 100),
    at: draw("int32", [points], BINS),
    w: draw("float32", [points], 10),
  };
}

const NOT_IN_PLACE = "tfjs cannot write in place, so it makes a new tensor";

export const WORKLOADS: readonly Workload[] = [
  {
    name: "crop, copied",
    root: "a",
    index: `[${MARGIN}:-${MARGIN}, ${MARGIN}:-${MARGIN}]`,
    isView: true,
    tfjs: ({ a }) => tf.slice(a, [MARGIN, MARGIN], [a.shape[0] - 2 * MARGIN, a.shape[0] - 2 * MARGIN]),
  },
  { name: "rows by id", root: "table", index: "[ids]", tfjs: ({ table, ids }) => tf.gather(table, ids) },
  { name: "columns by id", root: "a", index: "[:, cols]", tfjs: ({ a, cols }) => tf.gather(a, cols, 1) },
  {
    name: "points",
    root: "a",
    index: "[r, c]",
    tfjs: ({ a, r, c }) => tf.tidy(() => tf.gatherND(a, tf.stack([r, c], 1))),
  },
  {
    name: "mask",
    root: "a",
    index: "[m]",
    tfjs: ({ a, m }) => tf.booleanMaskAsync(a, m),
    caveat: "tfjs cannot compact on the device, so it finds the true elements in its host copy of the mask",
  },
  {
    name: "zero through a mask",
    root: "a",
    index: "[m]",
    write: { method: "assign", value: 0 },
    tfjs: ({ a, m }) => tf.tidy(() => tf.where(m, 0, a)),
    caveat: NOT_IN_PLACE,
  },
  {
    name: "histogram",
    root: "bins",
    index: "[at]",
    write: { method: "assignAdd", value: "w" },
    tfjs: ({ bins, at, w }) => tf.tidy(() => tf.add(bins, tf.bincount(at as tf.Tensor1D, w as tf.Tensor1D, BINS))),
    caveat: NOT_IN_PLACE,
  },
  {
    name: "row-wise add",
    root: "table",
    index: "[ids]",
    write: { method: "assignAdd", value: "dy" },
    tfjs: ({ table, ids, dy }) => tf.tidy(() => tf.add(table, tf.scatterND(tf.expandDims(ids, 1), dy, table.shape))),
    caveat: NOT_IN_PLACE,
  },
];
