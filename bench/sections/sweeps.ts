/** The workloads on other data: a column for each kind, each in a fresh process. */
import type { Session, Timing } from "../session.js";
import { startNode } from "../sides/processes.js";
import type { Data } from "../sides/protocol.js";
import { summarize, type Table } from "../table.js";
import { namesOf, WORKLOADS } from "../workloads.js";

type Columns = readonly (readonly [label: string, data: Partial<Data>])[];

interface Scope {
  /** Only the workloads that have one of these names are run. */
  readonly names?: readonly string[];
  /** Whether to take fewer and shorter turns. */
  readonly isBrief?: boolean;
}

function sweep(
  by: string,
  columns: Columns,
  { names, isBrief = true }: Scope = {},
): (session: Session) => Promise<Table> {
  return async (session) => {
    const workloads = session
      .select(WORKLOADS)
      .filter((workload) => names?.some((name) => namesOf(workload).includes(name)) ?? true);
    const { turns, turnMs } = session.settings;
    const pace = isBrief ? { turns: Math.ceil(turns / 2), turnMs: turnMs / 2 } : {};
    const timings: Timing[][] = [];
    for (const [, data] of columns)
      timings.push(await session.with(data, pace).compare(workloads, [session.numpy, startNode("ndidx")]));
    const rows = workloads.map(({ name }, k) => [
      name,
      ...timings.map((column) => column[k].times[0] / column[k].times[1]),
    ]);
    const head = ["workload", ...columns.map(([label]) => label)];
    return summarize({ caption: `NumPy's time over ndidx's, by ${by}.`, head, rows }, columns.length);
  };
}

export const dtypes = sweep(
  "the dtype of every array of values",
  ["uint8", "int16", "float32", "float64"].map((dtype) => [dtype, { dtype, pixels: dtype }]),
);

export const masks = sweep(
  "how much of the mask is true",
  [1, 10, 50, 90, 99].map((percent) => [`${percent}%`, { density: percent / 100 }]),
  { names: ["m", "keep", "x"] },
);

export const layouts = sweep(
  "the layout of `a`",
  [
    ["C order", { transposed: false }],
    ["transposed", { transposed: true }],
  ],
  { names: ["a"] },
);

export const indices = sweep(
  "the dtype of the indices",
  ["int32", "int64"].map((dtype) => [dtype, { indices: dtype }]),
  { names: ["ids", "cols", "r", "at"] },
);

const BY_SIZE = "the number of elements in `a`";

/** Small calls need whole turns, for the engine to optimise them. */
export const sizes = sweep(
  BY_SIZE,
  [
    ["100", { side: 10 }],
    ["10k", { side: 100 }],
    ["1M", { side: 1000 }],
  ],
  { isBrief: false },
);

export const huge = sweep(BY_SIZE, [["100M", { side: 10_000 }]]);
