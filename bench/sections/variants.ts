/** The workloads in the other ways that ndidx runs, each beside NumPy and generated kernels in a fresh Node. */
import type { Session } from "../session.js";
import { startNode } from "../sides/processes.js";
import type { Side } from "../sides/protocol.js";
import { summarize, type Table } from "../table.js";
import { WORKLOADS, type Workload } from "../workloads.js";
import { statementsOf } from "./drawn.js";

async function variant(
  session: Session,
  side: Side,
  what: string,
  workloads: readonly Workload[] = WORKLOADS,
): Promise<Table> {
  const timings = await session.compare(workloads, [session.numpy, startNode("ndidx"), side]);
  const rows = timings.map(({ workload, times }) => {
    const [numpy, usual, ours] = times.map((ms) => 1000 * ms);
    return [workload.name, numpy, usual, ours, numpy / ours, usual / ours];
  });
  const head = ["workload", "NumPy µs", "usual µs", `${side.name} µs`, `NumPy / ${side.name}`, `usual / ${side.name}`];
  return summarize({ caption: `${what} "Usual" is generated kernels in a fresh Node process.`, head, rows }, 2);
}

export function noEval(session: Session): Promise<Table> {
  const flag = "--disallow-code-generation-from-strings";
  return variant(session, startNode("ndidx", [flag], "no eval"), `Under \`node ${flag}\`.`);
}

export function compiled(session: Session): Promise<Table> {
  return variant(session, startNode("compiled"), "Modules compiled ahead of time.");
}

export function seasoned(session: Session): Promise<Table> {
  return variant(session, startNode("seasoned"), "After the process has used many dtypes and expressions.");
}

async function inChromium(session: Session, workloads: readonly Workload[]): Promise<Table> {
  const { startChromium } = await import("../sides/chromium.js");
  const side = await startChromium(session.folder);
  return variant(session, side, `In headless Chromium ${await side.ask("version")}.`, workloads);
}

export function chromium(session: Session): Promise<Table> {
  return inChromium(session, WORKLOADS);
}

export function chromiumStatements(session: Session): Promise<Table> {
  return inChromium(session, statementsOf(session));
}
