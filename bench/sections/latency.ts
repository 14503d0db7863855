/** What is paid once. */
import { execFileSync } from "node:child_process";
import { alternate, median, type Turn } from "../measure.js";
import { withSides, type Session } from "../session.js";
import { startNode } from "../sides/processes.js";
import type { Table } from "../table.js";
import { NOVEL, WORKLOADS } from "../workloads.js";

/** So small that the work itself does not count. */
const SMALL_SIDE = 16;

const FIRST_RESULT = `
import { arange } from "ndidx";
const result = arange(24).reshape([2, 3, 4]).idx\`[0, :, \${[3, 0]}]\`;
if (result.toArray().join() !== "3,7,11,0,4,8") throw new Error("the first result is wrong");`;

function firstCalls(session: Session): Promise<number[]> {
  return withSides([startNode("ndidx")], async (sides) => {
    const times: number[] = [];
    for (const workload of [...WORKLOADS, ...NOVEL]) times.push(...(await session.check(workload, sides)).firstMs);
    return times.slice(WORKLOADS.length);
  });
}

export async function firstCall(session: Session): Promise<Table> {
  const runs: number[][] = [];
  for (let turn = 0; turn < session.settings.turns; turn++)
    runs.push(await firstCalls(session.with({ side: SMALL_SIDE })));
  const times = NOVEL.map((_, k) => median(runs.map((run) => run[k])));
  const worst = Math.max(...times);
  const rows = [
    ["median", median(times)],
    [`worst: \`${NOVEL[times.indexOf(worst)].numpy}\``, worst],
  ];
  const caption = `The first call of ${NOVEL.length} new expressions on small arrays, once each workload has run once. Each time is the median of ${runs.length} processes.`;
  return { caption, head: ["expression", "ms"], rows };
}

function startOf(...args: string[]): Turn {
  // Reading extra certificates can triple a bare start, which would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return () => {
    const start = performance.now();
    execFileSync(process.execPath, args, { cwd: new URL("../..", import.meta.url), env });
    return performance.now() - start;
  };
}

export async function start({ settings }: Session): Promise<Table> {
  const sides = [startOf("-e", "0"), startOf("--input-type=module", "-e", FIRST_RESULT)];
  const [bare, ours] = await alternate(sides, 3 * settings.turns);
  const rows = [
    ["bare `node`", bare, 1],
    ['`import "ndidx"` and a first gather', ours, ours / bare],
  ];
  return { caption: "From the start of a process to its end.", head: ["process", "ms", "bare starts"], rows };
}
