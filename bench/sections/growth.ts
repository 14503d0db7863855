/** Memory, and how the costs follow the data. */
import type * as Api from "../../src/api/index.js";
import { built } from "../built.js";
import { alternate, turnOf } from "../measure.js";
import { checkSame, withSides, type Session } from "../session.js";
import { startNode } from "../sides/processes.js";
import type { Memory } from "../sides/protocol.js";
import type { Table } from "../table.js";
import { READS, WORKLOADS, type Workload } from "../workloads.js";

/** Buffers have to be freed during a collection, not after it, to be counted. */
const WEIGHING = ["--expose-gc", "--no-concurrent-array-buffer-sweeping"];

function weighAll(session: Session, workloads: readonly Workload[]): Promise<Memory[]> {
  return withSides([startNode("ndidx", WEIGHING)], async ([side]) => {
    const all: Memory[] = [];
    for (const workload of workloads) {
      const { job, expected } = await session.pose(workload);
      const memory = await side.ask("weigh", job);
      checkSame(job, side, memory.fingerprint, expected);
      all.push(memory);
    }
    return all;
  });
}

export async function memory(session: Session): Promise<Table> {
  const reads = session.select(READS);
  const rows = (await weighAll(session, reads)).map(({ allocated, kept, fingerprint: { bytes } }, k) => [
    reads[k].name,
    bytes / 1024,
    (allocated - bytes) / 1024,
    kept / bytes,
  ]);
  const caption = "The buffers that a first call allocates, and those that its result keeps alive.";
  return { caption, head: ["workload", "result KiB", "extra KiB", "kept / result"], rows };
}

export async function tenfold(session: Session): Promise<Table> {
  const workloads = session.select(WORKLOADS);
  const measure = async (each: Session): Promise<number[][]> => {
    const timings = await each.compare(workloads, [session.numpy, startNode("ndidx")]);
    const weights = await weighAll(each, session.select(READS));
    return timings.map(({ times }, k) => [...times, weights[k]?.allocated ?? NaN]);
  };
  const side = Math.round(session.settings.data.side * Math.sqrt(10));
  const small = await measure(session);
  const large = await measure(session.with({ side }, { turns: Math.ceil(session.settings.turns / 2) }));
  const rows = workloads.map(({ name }, k) => [name, ...large[k].map((figure, column) => figure / small[k][column])]);
  const caption = `The cost with ten times the data (a side of ${side}) over the usual cost.`;
  return { caption, head: ["workload", "NumPy's time", "ndidx's time", "ndidx's memory"], rows };
}

/** The cost of a view or an update has to follow the selection, not the tensor. */
export async function selection({ settings }: Session): Promise<Table> {
  const { tensor, zeros } = (await built("index")) as typeof Api;
  const viewOf = (length: number): (() => unknown) => {
    const t = zeros([length, 64, 4], "float32");
    return () => t.idx`[:, 1:, None]`;
  };
  const addTo = (length: number): (() => unknown) => {
    const [table, dy] = [length, 100].map((rows) => zeros([rows, 256], "float32"));
    const ids = tensor(Int32Array.from({ length: 100 }, (_, k) => (k * length) / 100));
    return () => table.at`[${ids}]`.assignAdd(dy);
  };
  const rows = [];
  for (const [name, callOn] of Object.entries({ "a view": viewOf, "adding to 100 rows in place": addTo })) {
    const sides = [1e3, 1e6].map((length) => turnOf(callOn(length), settings.turnMs));
    rows.push([name, ...(await alternate(sides, settings.turns)).map((ms) => 1000 * ms)]);
  }
  return {
    caption: "The same selection of a small tensor and of a large one.",
    head: ["call", "µs of 1 MB", "µs of 1 GB"],
    rows,
  };
}
