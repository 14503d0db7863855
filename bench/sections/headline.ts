/** The grid and the statements wherever ndidx runs on one thread: in Node and in Chromium, in a workspace and not. */
import { BANDS } from "../drawn/grid.js";
import { geometricMean } from "../measure.js";
import type { Session, Timing } from "../session.js";
import { startNode } from "../sides/processes.js";
import { summarize, type Table } from "../table.js";
import type { Workload } from "../workloads.js";
import { briefly, gridOf, labelOf, statementsOf } from "./drawn.js";

const PLACES = ["Node", "Chromium", "Node, workspace", "Chromium, workspace"];

interface Measured {
  readonly timings: readonly Timing[];
  readonly caption: string;
}

async function inEachPlace(session: Session, workloads: readonly Workload[]): Promise<Measured> {
  const { startChromium } = await import("../sides/chromium.js");
  const [page, isolatedPage] = [await startChromium(session.folder), await startChromium(session.folder, 1)];
  const caption = `NumPy's time over ndidx's. The browser is headless Chromium ${await page.ask("version")}.`;
  const sides = [session.numpy, startNode("ndidx"), page, startNode("1 thread"), isolatedPage];
  return { timings: await session.compare(workloads, sides), caption };
}

function ratiosOf({ times: [numpy, ...ours] }: Timing): number[] {
  return ours.map((ms) => numpy / ms);
}

/** One figure for each place, from its ratios on these workloads. */
function byPlace(timings: readonly Timing[], reduce: (ratios: number[]) => number): number[] {
  return PLACES.map((_, place) => reduce(timings.map((timing) => ratiosOf(timing)[place])));
}

export async function headlineGrid(session: Session): Promise<Table> {
  const { timings, caption } = await inEachPlace(briefly(session), gridOf(session));
  const bands = BANDS.map((band, position) => {
    const cells = timings.filter((_, cell) => cell % BANDS.length === position);
    return [`${labelOf(band)} elements`, ...byPlace(cells, geometricMean)];
  });
  const worst = byPlace(timings, (ratios) => ratios.indexOf(Math.min(...ratios))).map((cell, place) => {
    const { name, drawn } = timings[cell].workload;
    return `- ${PLACES[place]}: \`${name}\`, on ${drawn?.note}`;
  });
  return {
    caption: `${caption} A row of sizes is a geometric mean.`,
    head: ["cells", ...PLACES],
    rows: [
      ...bands,
      ["geometric mean", ...byPlace(timings, geometricMean)],
      ["least", ...byPlace(timings, (ratios) => Math.min(...ratios))],
    ],
    footer: ["The least is:", "", ...worst].join("\n"),
  };
}

export async function headlineStatements(session: Session): Promise<Table> {
  const { timings, caption } = await inEachPlace(session, statementsOf(session));
  const rows = timings.map((timing) => [timing.workload.name, ...ratiosOf(timing)]);
  return summarize({ caption, head: ["statement", ...PLACES], rows }, PLACES.length);
}
