/** The subscripts that are measured on a device: each row says the same thing to ndidx and to tfjs. */
import * as tf from "@tensorflow/tfjs-core";
import { namedIn, type Recipe } from "../drawn/draw.js";

export type Tensors = Readonly<Record<string, tf.Tensor>>;

export interface Workload {
  readonly name: string;
  /** A subscript of the first array, or with `isProgram` a whole line. */
  readonly text: string;
  readonly isProgram?: boolean;
  /** Whole numbers below the bound, so that their sums are exact in any order. */
  readonly arrays: Readonly<Record<string, Recipe>>;
  /** A view costs nothing, so it is copied through the `out` option. */
  readonly isView?: boolean;
  /** Present if a subscript changes its root in place. */
  readonly write?: { readonly method: "assign" | "assignAdd"; readonly value: string | number };
  readonly tfjs: (arrays: Tensors) => tf.Tensor | Promise<tf.Tensor>;
  /** What tfjs cannot do of it, and does instead. */
  readonly caveat?: string;
}

const MARGIN = 32;
const ROW = 64;
const BINS = 256;

function recipesOf(side: number): Record<string, Recipe> {
  const rows = Math.floor(side ** 2 / ROW);
  const [points, picked] = [(side ** 2) >> 2, rows >> 2];
  return {
    a: [[side, side], "float32", 100],
    m: [[side, side], "bool", 2],
    cols: [[side >> 1], "int32", side],
    r: [[points], "int32", side],
    c: [[points], "int32", side],
    table: [[rows, ROW], "float32", 100],
    ids: [[picked], "int32", rows],
    dy: [[picked, ROW], "float32", 100],
    bins: [[BINS], "float32", 100],
    at: [[points], "int32", BINS],
    w: [[points], "float32", 10],
  };
}

export const NOT_IN_PLACE = "tfjs cannot write in place, so it makes a new tensor";
export const NO_COMPACTION = "tfjs cannot compact on the device, so it finds the true elements of a mask on the host";

const SUBSCRIPTS: readonly Omit<Workload, "arrays">[] = [
  {
    name: "crop, copied",
    text: `a[${MARGIN}:-${MARGIN}, ${MARGIN}:-${MARGIN}]`,
    isView: true,
    tfjs: ({ a }) => tf.slice(a, [MARGIN, MARGIN], [a.shape[0] - 2 * MARGIN, a.shape[0] - 2 * MARGIN]),
  },
  { name: "rows by id", text: "table[ids]", tfjs: ({ table, ids }) => tf.gather(table, ids) },
  { name: "columns by id", text: "a[:, cols]", tfjs: ({ a, cols }) => tf.gather(a, cols, 1) },
  {
    name: "points",
    text: "a[r, c]",
    tfjs: ({ a, r, c }) => tf.tidy(() => tf.gatherND(a, tf.stack([r, c], 1))),
  },
  {
    name: "mask",
    text: "a[m]",
    tfjs: ({ a, m }) => tf.booleanMaskAsync(a, m),
    caveat: NO_COMPACTION,
  },
  {
    name: "zero through a mask",
    text: "a[m]",
    write: { method: "assign", value: 0 },
    tfjs: ({ a, m }) => tf.tidy(() => tf.where(m, 0, a)),
    caveat: NOT_IN_PLACE,
  },
  {
    name: "histogram",
    text: "bins[at]",
    write: { method: "assignAdd", value: "w" },
    tfjs: ({ bins, at, w }) => tf.tidy(() => tf.add(bins, tf.bincount(at as tf.Tensor1D, w as tf.Tensor1D, BINS))),
    caveat: NOT_IN_PLACE,
  },
  {
    name: "row-wise add",
    text: "table[ids]",
    write: { method: "assignAdd", value: "dy" },
    tfjs: ({ table, ids, dy }) => tf.tidy(() => tf.add(table, tf.scatterND(tf.expandDims(ids, 1), dy, table.shape))),
    caveat: NOT_IN_PLACE,
  },
];

export function subscriptsOf(side: number): Workload[] {
  return SUBSCRIPTS.map((own) => ({ ...own, arrays: namedIn(`${own.text} ${own.write?.value}`, recipesOf(side)) }));
}
