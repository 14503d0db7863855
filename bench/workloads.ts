/** What is measured: each row says the same thing to NumPy and to ndidx. */
import type * as Api from "../src/api/index.js";
import { built } from "./built.js";
import type { Drawn } from "./drawn/draw.js";

type Tensor = Api.Tensor;

const { nd } = (await built("index")) as typeof Api;

/** The arrays that `sides/operands.py` draws. */
export type Arrays = Record<
  | "a"
  | "img"
  | "table"
  | "ids"
  | "cols"
  | "r"
  | "c"
  | "m"
  | "keep"
  | "t"
  | "three"
  | "bins"
  | "at"
  | "w"
  | "dy"
  | "u"
  | "v",
  Tensor
>;

/** The crop's margin, and the bounds of the condition. */
export type Numbers = Record<"k" | "x" | "y", number>;

export interface Write {
  readonly selection: string;
  readonly op: "set" | "add";
  readonly value: keyof Arrays | number;
}

export type Operands = Arrays & Numbers;

export interface Workload {
  readonly name: string;
  readonly numpy: string;
  readonly ndidx: (operands: Operands) => Tensor;
  /** If there is one, the workload changes its root in place, and returns it. */
  readonly write?: Write;
  /** Of one that has operands of its own. */
  readonly drawn?: Drawn;
}

function row(name: string, numpy: string, ndidx: Workload["ndidx"], write?: Write): Workload {
  return { name, numpy, ndidx, write };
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

const WRITES: readonly Workload[] = [
  row("zero through a mask", "a[m] = 0", ({ a, m }) => a.at`[${m}]`.assign(0), {
    selection: "a[m]",
    op: "set",
    value: 0,
  }),
  row("histogram", "np.add.at(bins, at, w)", ({ bins, at, w }) => bins.at`[${at}]`.assignAdd(w), {
    selection: "bins[at]",
    op: "add",
    value: "w",
  }),
  row("row-wise add", "np.add.at(table, ids, dy)", ({ table, ids, dy }) => table.at`[${ids}]`.assignAdd(dy), {
    selection: "table[ids]",
    op: "add",
    value: "dy",
  }),
];

export const WORKLOADS: readonly Workload[] = [...READS, ...WRITES];

export const VIEW: Workload = row("view", "t[:, 1:, None]", ({ t }) => t.idx`[:, 1:, None]`);

/** On an 8 × 5 × 4 tensor or on 100 elements, where the call is nearly all the cost. */
export const CALLS: readonly Workload[] = [
  VIEW,
  row("three indices", "t[three]", ({ t, three }) => t.idx`[${three}]`),
  row("three operators", "(u - v) * 2 + v", ({ u, v }) => nd`(${u} - ${v}) * 2 + ${v}`),
];

/** Each differs in structure from the others and from all above, so none finds its kernel in a cache. */
export const NOVEL: readonly Workload[] = [
  "t[:, three]",
  "t[1:-1:2, ..., None, three]",
  "t[three, :, three]",
  "t[three[:, None], three]",
  "t[0, ::-1, [3, 0]]",
  "t[t[:, 0, 0] > 0.5]",
  "t[..., three[::-1]][1:, three]",
  "a[keep, ::2]",
  "a[:, ~keep]",
  "a[m & (a >= x)]",
  "a[(a < x) | (a > y) | m]",
  "a[r // 2, (c + 1) % k]",
  "a[np.ix_(cols, cols)]",
  "a[np.where(r > c, r, c), 0]",
  "a[np.arange(len(cols)), cols]",
  "a[abs(r - c)][:, :3][::2]",
  "img[img[..., 0] > 127]",
  "img[::-1, 1:, [2, 1, 0]]",
  "table[ids[:k], None, ::-2]",
  "bins[at[w > x]]",
].map((text) => row(text, text, (operands) => operands[text.split("[")[0] as keyof Arrays].idx(text, operands)));

export function workloadOf(drawn: Drawn): Workload {
  const { name, numpy, arrays, call, index = "", value = 0, isWrite } = drawn;
  const [root] = Object.keys(arrays) as (keyof Arrays)[];
  const calls: Record<Drawn["call"], Workload["ndidx"]> = {
    program: (operands) => (isWrite ? (nd(numpy, operands), operands[root]) : nd<Tensor>(numpy, operands)),
    read: (operands) => operands[root].idx(index, operands),
    copy: (operands) => operands[root].idx(index, operands).copy(),
    assign: (operands) => operands[root].at(index, operands).assign(valueIn(operands)),
    assignAdd: (operands) => operands[root].at(index, operands).assignAdd(valueIn(operands)),
  };
  const valueIn = (operands: Operands): Tensor | number =>
    typeof value === "number" ? value : operands[value as keyof Arrays];
  return { name, numpy, ndidx: calls[call], drawn };
}

export function workloadNamed(name: string): Workload {
  const found = [...WORKLOADS, ...CALLS, ...NOVEL].find((workload) => workload.name === name);
  if (!found) throw new Error(`there is no workload "${name}"`);
  return found;
}

/** The names in a workload, the root first. */
export function namesOf({ numpy }: Workload): string[] {
  return [...new Set(numpy.replace(/np\.[\w.]+/g, "").match(/[a-z]+/g))];
}
