/** ndidx in a workspace: beside NumPy, PyTorch and XLA, and in Chromium beside Node. */
import { geometricMean } from "../measure.js";
import type { Session, Timing } from "../session.js";
import { startPeers } from "../sides/optional.js";
import { startNode } from "../sides/processes.js";
import { summarize, type Cell, type Table } from "../table.js";
import { WORKLOADS, type Workload } from "../workloads.js";
import { statementsOf } from "./drawn.js";

const STAYING = ["1 thread", "2 threads"] as const;
const OURS = [...STAYING, "1 copied out", "2 copied out"] as const;

/** As many as ndidx has at most. */
const PEER_THREADS = 2;

async function besidePython(session: Session, workloads: readonly Workload[]): Promise<Table> {
  const peers = await startPeers(PEER_THREADS, session.settings.peers);
  const sides = [session.numpy, ...OURS.map((name) => startNode(name)), ...peers.map(({ side }) => side)];
  const timings = await session.compare(workloads, sides);
  const rows = timings.map(({ workload, times: [numpy, ...others] }) => {
    const ours = others.slice(0, OURS.length);
    const theirs = [numpy, ...others.slice(OURS.length)];
    const best = Math.min(...theirs.filter((ms) => !Number.isNaN(ms)));
    return [
      workload.name,
      ...[...theirs, best].map((ms) => 1000 * ms),
      ...ours.map((ms) => numpy / ms),
      best / ours[OURS.indexOf("2 threads")],
    ];
  });
  const timed = ["NumPy", ...peers.map(({ side }) => side.name), "best"];
  const head = ["workload", ...timed.map((name) => `${name} µs`), ...OURS, "best / 2 threads"];
  const caption = [
    `"Best" is the least of the three times before it. The next four columns are NumPy's time over ndidx's,`,
    "with the result left in the scope or copied out of it. The last is the best time over ndidx's.",
    ...peers.map(({ side, version }) =>
      version ? `${side.name} is ${version} on ${PEER_THREADS} threads.` : `${side.name} was left out.`,
    ),
  ].join(" ");
  return summarize({ caption, head, rows }, OURS.length + 1);
}

export function workspace(session: Session): Promise<Table> {
  return besidePython(session, WORKLOADS);
}

export function workspaceStatements(session: Session): Promise<Table> {
  return besidePython(session, statementsOf(session));
}

/** The geometric mean of Node's time over Chromium's, the least, and the workload that has it. */
function summaryOf(timings: readonly Timing[]): Cell[] {
  const ratios = timings.map(({ times: [node, chromium] }) => node / chromium);
  const least = Math.min(...ratios);
  return [geometricMean(ratios), least, timings[ratios.indexOf(least)].workload.name];
}

export async function chromiumWorkspace(session: Session): Promise<Table> {
  const { startChromium } = await import("../sides/chromium.js");
  const rows: Cell[][] = [];
  let browser = "Chromium";
  for (const [label, workloads] of Object.entries({
    "fixed workloads": WORKLOADS,
    statements: statementsOf(session),
  })) {
    if (session.select(workloads).length === 0) continue;
    for (const [index, name] of STAYING.entries()) {
      const threads = index + 1;
      const chromium = await startChromium(session.folder, threads);
      browser = `Chromium ${await chromium.ask("version")}`;
      const timings = await session.compare(workloads, [startNode(name), chromium]);
      rows.push([label, String(threads), ...summaryOf(timings)]);
    }
  }
  const caption = `Node's time over that of headless ${browser}, on a cross-origin isolated page. Results stay in the scope.`;
  return { caption, head: ["table", "threads", "geometric mean", "least", "the least is on"], rows };
}
