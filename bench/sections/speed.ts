/** ndidx beside NumPy and the JavaScript libraries. */
import { turnOf, type Turn } from "../measure.js";
import type { Session } from "../session.js";
import { startNode } from "../sides/processes.js";
import { summarize, type Table } from "../table.js";
import { CALLS, WORKLOADS, type Workload } from "../workloads.js";

const PEERS = ["tfjs cpu", "tfjs wasm", "numpy-ts", "scijs"] as const;

/** Past this, a peer's warming up no longer changes the picture. */
const PATIENCE_MS = 500;

export async function numpy(session: Session): Promise<Table> {
  const memcpy = ({ write }: Workload, bytes: number): Turn => {
    if (write) return () => NaN;
    const [from, to] = [1, 2].map((value) => new Uint8Array(bytes).fill(value));
    return turnOf(() => to.set(from), session.settings.turnMs);
  };
  const timings = await session.compare(WORKLOADS, [session.numpy, startNode("ndidx")], { beside: memcpy });
  const rows = timings.map(({ workload, times: [theirs, ours, limit] }) => [
    workload.name,
    `\`${workload.numpy}\``,
    ...[limit, theirs, ours].map((ms) => 1000 * ms),
    theirs / ours,
  ]);
  const head = ["workload", "expression", "memcpy µs", "NumPy µs", "ndidx µs", "ratio"];
  return summarize({ caption: "The ratio is NumPy's time over ndidx's.", head, rows }, 1);
}

export async function calls(session: Session): Promise<Table> {
  const timings = await session.compare(CALLS, [session.numpy, startNode("ndidx")]);
  const rows = timings.map(({ workload, times: [theirs, ours] }) => [
    workload.name,
    `\`${workload.numpy}\``,
    1e6 * theirs,
    1e6 * ours,
    theirs / ours,
  ]);
  const head = ["call", "expression", "NumPy ns", "ndidx ns", "ratio"];
  return {
    caption: "One call. `t` is 8 × 5 × 4, and `u` and `v` have 100 elements. The ratio is NumPy's time over ndidx's.",
    head,
    rows,
  };
}

export async function libraries(session: Session): Promise<Table> {
  const sides = (["ndidx", ...PEERS] as const).map((name) => startNode(name));
  const timings = await session.compare(WORKLOADS, sides, { patienceMs: PATIENCE_MS });
  const rows = timings.map(({ workload, times: [ours, ...theirs] }) => [
    workload.name,
    1000 * ours,
    ...theirs.map((ms) => ms / ours),
  ]);
  const caption = "Each library's time over ndidx's. A dash is a workload that the library cannot do.";
  return summarize({ caption, head: ["workload", "ndidx µs", ...PEERS], rows }, PEERS.length);
}
