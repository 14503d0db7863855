/** The main tables: the grid and the statements. */
import type { Drawn } from "../drawn/draw.js";
import { BANDS, FORMS, gridCase } from "../drawn/grid.js";
import { statementCase, STATEMENTS } from "../drawn/statements.js";
import { geometricMean } from "../measure.js";
import type { Session, Timing } from "../session.js";
import { startNode } from "../sides/processes.js";
import { format, summarize, type Table } from "../table.js";
import { workloadOf, type Workload } from "../workloads.js";

function ratioOf({ times: [theirs, ours] }: Timing): number {
  return theirs / ours;
}

export async function grid(session: Session): Promise<Table> {
  const { seed, turns } = session.settings;
  const cases = FORMS.flatMap((form) => BANDS.map((band) => workloadOf(gridCase(seed, form, band))));
  const brief = session.with({}, { turns: Math.ceil(turns / 2) });
  const timings = await brief.compare(cases, [session.numpy, startNode("ndidx")]);
  const forms = [...new Set(timings.map(({ workload }) => workload.name))];
  const rows = forms.map((form) => [
    `\`${form}\``,
    ...timings.filter(({ workload }) => workload.name === form).map(ratioOf),
  ]);
  const [worst] = timings.toSorted((a, b) => ratioOf(a) - ratioOf(b));
  const caption =
    `NumPy's time over ndidx's, by the number of elements. The geometric mean of all is ${format(geometricMean(timings.map(ratioOf)))}, ` +
    `and the least is ${format(ratioOf(worst))}, on ${(worst.workload.drawn as Drawn).note}.`;
  const head = ["NumPy", ...BANDS.map(([low, high]) => `10^${low} to 10^${high}`)];
  return summarize({ caption, head, rows }, BANDS.length);
}

export function statementsOf({ settings }: Session): Workload[] {
  return STATEMENTS.map((statement) => workloadOf(statementCase(settings.seed, statement)));
}

export async function statements(session: Session): Promise<Table> {
  const timings = await session.compare(statementsOf(session), [session.numpy, startNode("ndidx")]);
  const rows = timings.map((timing) => [
    timing.workload.name,
    `\`${timing.workload.numpy}\``,
    ...timing.times.map((ms) => 1000 * ms),
    ratioOf(timing),
  ]);
  const head = ["workload", "statement", "NumPy µs", "ndidx µs", "ratio"];
  return summarize({ caption: "The ratio is NumPy's time over ndidx's.", head, rows }, 1);
}
